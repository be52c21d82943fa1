// Calls into HiGHS that survive its crashes.
#ifndef ISD_HIGHS_GUARD_H
#define ISD_HIGHS_GUARD_H

#include <setjmp.h>
#include <signal.h>

// isd_landing is where a thread goes on if HiGHS crashes in it.
typedef struct {
  sigjmp_buf jump;
  sigset_t mask; // the thread's blocked signals at the crash
  int cause;     // a signal, or isd_exited
} isd_landing;

enum { isd_exited = -1 };

// isd_armed is set while this thread runs the code of HiGHS, and no other.
extern __thread isd_landing *volatile isd_armed;

// isd_damage is the cause of a crash after which HiGHS must not be called again, or else 0. Access is atomic.
extern int isd_damage;

void isd_install_guard(void);

// isd_landed tidies up after a crash, and returns its cause.
int isd_landed(isd_landing *landing);

// ISD_GUARDED runs a statement unless the int crash is set, and sets that if the statement crashes.
#define ISD_GUARDED(crash, statement)                                         \
  do {                                                                        \
    isd_landing landing;                                                      \
    if (!(crash)) (crash) = __atomic_load_n(&isd_damage, __ATOMIC_RELAXED);   \
    if (crash) break;                                                         \
    if (sigsetjmp(landing.jump, 0)) {                                         \
      (crash) = isd_landed(&landing);                                         \
      break;                                                                  \
    }                                                                         \
    isd_armed = &landing;                                                     \
    statement;                                                                \
    isd_armed = NULL;                                                         \
  } while (0)

#endif
