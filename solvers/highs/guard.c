// Go ends the process on a fault in C code. These handlers stand in front of Go's, and jump out of the call if the fault
// is in HiGHS. No destructor runs, so the instance that crashed is never used or freed.
#include "guard.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/ucontext.h>

__thread isd_landing *volatile isd_armed;
int isd_damage;

static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};
static struct sigaction earlier[NSIG];

static void leave(int cause, const sigset_t *mask) {
  isd_landing *landing = isd_armed;
  isd_armed = NULL;
  landing->cause = cause;
  landing->mask = *mask;
  siglongjmp(landing->jump, 1);
}

static void on_signal(int number, siginfo_t *info, void *context) {
  const struct sigaction *next = &earlier[number];
  if (isd_armed) {
    leave(number, &((ucontext_t *)context)->uc_sigmask);
  } else if (next->sa_flags & SA_SIGINFO) {
    next->sa_sigaction(number, info, context);
  } else {
    sigaction(number, next, NULL);
    raise(number);
  }
}

static void on_exit_call(void) {
  sigset_t mask;
  if (isd_armed && pthread_sigmask(SIG_SETMASK, NULL, &mask) == 0) leave(isd_exited, &mask);
}

static void install(void) {
  // Go gives each thread a stack for signals, so the handler also runs when HiGHS has used up the ordinary one.
  struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
  sigfillset(&action.sa_mask);
  for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) sigaction(fatal[i], &action, &earlier[fatal[i]]);
  atexit(on_exit_call);
}

void isd_install_guard(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, install);
}

int isd_landed(isd_landing *landing) {
  pthread_sigmask(SIG_SETMASK, &landing->mask, NULL);
  // The allocator aborts when it finds its heap corrupt, and exit destroys static objects.
  if (landing->cause == SIGABRT || landing->cause == isd_exited) __atomic_store_n(&isd_damage, landing->cause, __ATOMIC_RELAXED);
  return landing->cause;
}
