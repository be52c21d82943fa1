package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// interruptible returns a context that ends at Ctrl-C, SIGTERM or a hang-up. A second Ctrl-C or SIGTERM kills.
// A second hang-up does not, since a terminal that closes sends two.
func interruptible() context.Context {
	ctx, interrupt := context.WithCancel(context.Background())
	received := make(chan os.Signal, 1)
	signal.Notify(received, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(received, syscall.SIGHUP)
	}
	go func() {
		<-received
		signal.Reset(os.Interrupt, syscall.SIGTERM)
		interrupt()
	}()
	return ctx
}

// surviveClosedPipes makes printing to a closed pipe an error, where it would end the process before it has saved.
func surviveClosedPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }
