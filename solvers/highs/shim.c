#define _GNU_SOURCE // for dladdr
#include "shim.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "_cgo_export.h"
#include "guard.h"

#ifdef __GLIBC__
#include <malloc.h>

// HiGHS allocates and frees much on each run. By default a thread's heap grows and shrinks a page at a time,
// and those system calls take longer than a small solve. This must precede the start of Go's threads.
__attribute__((constructor)) static void pad_heaps(void) {
  mallopt(M_TOP_PAD, 16 << 20);
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
}
#endif

enum { simplex_poll = 1, interior_poll = 2, improving_solution = 4, mip_poll = 6 };

#define X(result, name, arguments, ...)                                 \
  result isd_##name(isd_solver *solver, __VA_ARGS__) {                  \
    volatile result code = -1;                                          \
    ISD_GUARDED(solver->crash, code = solver->library->name arguments); \
    return code;                                                        \
  }
ISD_FUNCTIONS(X)
#undef X

isd_library *isd_open(const char *path, char *fault, size_t size) {
  void *object = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
  if (!object) {
    snprintf(fault, size, "%s", dlerror());
    return NULL;
  }
  isd_library *library = calloc(1, sizeof *library);
  const char *missing = NULL;
#define FIND(name) \
  if (!missing && !(*(void **)&library->name = dlsym(object, "Highs_" #name))) missing = "Highs_" #name;
  FIND(create)
  FIND(destroy)
  FIND(versionMajor)
  FIND(versionMinor)
  FIND(versionPatch)
  FIND(setCallback)
  FIND(startCallback)
  FIND(getCallbackDataOutItem)
#define X(result, name, arguments, ...) FIND(name)
  ISD_FUNCTIONS(X)
#undef X
  if (missing) {
    snprintf(fault, size, "it lacks %s, so it is not HiGHS 1.7.1 or later", missing);
    free(library);
    dlclose(object);
    return NULL;
  }
  isd_install_guard();
  Dl_info origin;
  library->path = dladdr(*(void **)&library->create, &origin) ? origin.dli_fname : "";
  library->version[0] = library->versionMajor();
  library->version[1] = library->versionMinor();
  library->version[2] = library->versionPatch();
  return library;
}

// A fault in Go is Go's to handle.
#define CALL_GO(statement)            \
  do {                                \
    isd_landing *landing = isd_armed; \
    isd_armed = NULL;                 \
    statement;                        \
    isd_armed = landing;              \
  } while (0)

static void count_iterations(isd_solver *solver, const void *out) {
  const int64_t *item = solver->library->getCallbackDataOutItem(out, "mip_total_lp_iterations");
  int64_t iterations = item ? *item : 0;
  solver->out_of_work |= iterations > solver->most_iterations;
  if (!solver->out_of_work && iterations > solver->next_pause) CALL_GO(solver->next_pause = isdPause(solver->listener, iterations));
}

// The layout of out differs between versions, so it is read by name. in always starts with the interrupt flag.
static void on_event(int type, const char *message, const void *out, void *in, void *data) {
  (void)message;
  isd_solver *solver = data;
  if (type == simplex_poll || type == interior_poll || type == mip_poll) {
    if (type == mip_poll) count_iterations(solver, out);
    // HiGHS keeps the flag between runs, so 0 must be written too.
    *(int *)in = __atomic_load_n(&solver->interrupt, __ATOMIC_RELAXED) || (type == mip_poll && solver->out_of_work);
  } else if (type == improving_solution) {
    const double *x = solver->library->getCallbackDataOutItem(out, "mip_solution");
    const double *bound = solver->library->getCallbackDataOutItem(out, "mip_dual_bound");
    if (!x) return;
    double known = bound ? *bound : -INFINITY;
    CALL_GO(isdImproved(solver->listener, (double *)x, known));
  }
}

static void set_up(isd_solver *solver) {
  const isd_library *library = solver->library;
  solver->highs = library->create();
  library->setCallback(solver->highs, on_event, solver);
  library->startCallback(solver->highs, simplex_poll);
  library->startCallback(solver->highs, interior_poll);
  library->startCallback(solver->highs, mip_poll);
  library->startCallback(solver->highs, improving_solution);
}

isd_solver *isd_create(const isd_library *library) {
  isd_solver *volatile solver = calloc(1, sizeof *solver);
  solver->library = library;
  ISD_GUARDED(solver->crash, set_up(solver));
  return solver;
}

void isd_destroy(isd_solver *solver) {
  ISD_GUARDED(solver->crash, solver->library->destroy(solver->highs));
  free(solver);
}

void isd_interrupt(isd_solver *solver, int on) { __atomic_store_n(&solver->interrupt, on, __ATOMIC_RELAXED); }
