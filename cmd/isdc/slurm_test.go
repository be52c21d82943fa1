//go:build cluster

package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// The node has its own name, localhost, so that the daemons listen on the loopback address whatever the machine is called.
const slurmConfiguration = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[2]d
SlurmdPort=%[3]d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=%[4]s
SlurmdUser=%[4]s
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket=%[1]s/munge.socket
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
SlurmctldLogFile=%[1]s/slurmctld.log
SlurmdLogFile=%[1]s/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=5
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
PartitionName=test Nodes=localhost Default=YES State=UP
PartitionName=hidden Nodes=localhost Hidden=YES State=UP
`

// startCluster runs a private Slurm of one node until the test ends, and points Slurm's commands at it.
func startCluster(t *testing.T) {
	t.Helper()
	requireLoopback(t)
	me, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	folder, err := os.MkdirTemp("", "slurm") // a socket's path must be short
	if err != nil {
		t.Fatal(err)
	}
	in := func(name string) string { return filepath.Join(folder, name) }
	t.Cleanup(func() {
		for _, log := range []string{"munge.log", "slurmctld.log", "slurmd.log"} {
			if text, _ := os.ReadFile(in(log)); t.Failed() {
				t.Logf("%s:\n%s", log, text)
			}
		}
		_ = os.RemoveAll(folder)
	})
	writeFile(t, in("slurm.conf"), fmt.Sprintf(slurmConfiguration, folder, freePort(t), freePort(t), me.Username))
	t.Setenv("SLURM_CONF", in("slurm.conf"))
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	if err := os.Chmod(folder, 0o755); err != nil { // munged wants its socket within everyone's reach
		t.Fatal(err)
	}
	slurmSays(t, "mkdir", in("state"), in("spool"))
	slurmSays(t, "mungekey", "--keyfile="+in("munge.key"))
	startDaemon(t, "munged", "--foreground", "--socket="+in("munge.socket"), "--key-file="+in("munge.key"),
		"--pid-file="+in("munge.pid"), "--log-file="+in("munge.log"), "--seed-file="+in("munge.seed"))
	await(t, "munged to start", func() bool { _, err := os.Stat(in("munge.socket")); return err == nil })
	startDaemon(t, "slurmctld", "-D")
	startDaemon(t, "slurmd", "-D", "-N", "localhost")
	await(t, "the node to be idle", func() bool {
		state, _ := exec.CommandContext(t.Context(), "sinfo", "--noheader", "--format=%T").Output()
		return strings.TrimSpace(string(state)) == "idle"
	})
	t.Cleanup(func() { _ = exec.Command("scancel", "--me").Run() })
}

// requireLoopback stops the test unless the machine's name, to which the daemons bind, is a loopback address.
func requireLoopback(t *testing.T) {
	t.Helper()
	host, _ := os.Hostname()
	addresses, err := net.LookupIP(host)
	for _, address := range addresses {
		if address.To4() != nil && !address.IsLoopback() {
			err = fmt.Errorf("it is %s", address)
		}
	}
	if err != nil {
		t.Fatalf("the test cluster needs the name %s to be a loopback address in /etc/hosts: %v", host, err)
	}
}

func freePort(t *testing.T) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().(*net.TCPAddr).Port
}

func startDaemon(t *testing.T, program string, args ...string) {
	t.Helper()
	command := exec.Command(program, args...)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = command.Process.Signal(syscall.SIGTERM)
		defer time.AfterFunc(20*time.Second, func() { _ = command.Process.Kill() }).Stop()
		_ = command.Wait()
	})
}

func slurmSays(t *testing.T, program string, args ...string) string {
	t.Helper()
	output, code := outcome(t, exec.CommandContext(t.Context(), program, args...))
	if code != 0 {
		t.Fatalf("%s %q ended with %d:\n%s", program, args, code, output)
	}
	return output
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !happened(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}
