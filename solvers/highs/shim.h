// The part of the HiGHS C API that isdc uses, reached through dlsym.
#ifndef ISD_HIGHS_SHIM_H
#define ISD_HIGHS_SHIM_H

#include <stddef.h>
#include <stdint.h>

typedef void (*isd_callback)(int, const char *, const void *, void *, void *);

// Each entry is X(result, name, arguments, parameters...).
#define ISD_FUNCTIONS(X)                                                                          \
  X(int, getSizeofHighsInt, (h), void *h)                                                         \
  X(int, addCols, (h, n, cost, lo, up, nz, start, index, value), void *h, int n, double *cost,    \
    double *lo, double *up, int nz, int *start, int *index, double *value)                        \
  X(int, addRows, (h, n, lo, up, nz, start, index, value), void *h, int n, double *lo,            \
    double *up, int nz, int *start, int *index, double *value)                                    \
  X(int, changeColsBoundsByRange, (h, from, to, lo, up), void *h, int from, int to, double *lo,   \
    double *up)                                                                                   \
  X(int, changeColsCostByRange, (h, from, to, cost), void *h, int from, int to, double *cost)     \
  X(int, changeColsIntegralityByRange, (h, from, to, kind), void *h, int from, int to, int *kind) \
  X(int, changeRowBounds, (h, row, lo, up), void *h, int row, double lo, double up)               \
  X(int, changeObjectiveOffset, (h, offset), void *h, double offset)                              \
  X(int, setBoolOptionValue, (h, name, value), void *h, char *name, int value)                    \
  X(int, setIntOptionValue, (h, name, value), void *h, char *name, int value)                     \
  X(int, setDoubleOptionValue, (h, name, value), void *h, char *name, double value)               \
  X(int, setStringOptionValue, (h, name, value), void *h, char *name, char *value)                \
  X(int, setSolution, (h, x, activity, reduced, dual), void *h, double *x, double *activity,      \
    double *reduced, double *dual)                                                                \
  X(int, getSolution, (h, x, reduced, activity, dual), void *h, double *x, double *reduced,       \
    double *activity, double *dual)                                                               \
  X(int, getDualRay, (h, found, ray), void *h, int *found, double *ray)                           \
  X(int, getBasis, (h, columns, rows), void *h, int *columns, int *rows)                          \
  X(int, setBasis, (h, columns, rows), void *h, int *columns, int *rows)                          \
  X(int, getIntInfoValue, (h, name, value), void *h, char *name, int *value)                      \
  X(int, getInt64InfoValue, (h, name, value), void *h, char *name, int64_t *value)                \
  X(int, getDoubleInfoValue, (h, name, value), void *h, char *name, double *value)                \
  X(int, getModelStatus, (h), void *h)                                                            \
  X(int, clearSolver, (h), void *h)                                                               \
  X(int, zeroAllClocks, (h), void *h)                                                             \
  X(int, run, (h), void *h)

// isd_library holds the entry points of one loaded copy of HiGHS.
typedef struct {
#define X(result, name, arguments, ...) result (*name)(__VA_ARGS__);
  ISD_FUNCTIONS(X)
#undef X
  int (*versionMajor)(void);
  int (*versionMinor)(void);
  int (*versionPatch)(void);
  void *(*create)(void);
  void (*destroy)(void *);
  int (*setCallback)(void *, isd_callback, void *);
  int (*startCallback)(void *, int);
  const void *(*getCallbackDataOutItem)(const void *, const char *);
  int version[3];
  const char *path; // of the file that was loaded
} isd_library;

// isd_solver is one HiGHS instance and what its callback needs.
typedef struct {
  const isd_library *library;
  void *highs;
  int crash;          // the cause of its crash, or 0. After one, every call returns -1
  uintptr_t listener; // the Go side's receiver of improving solutions
  int64_t most_iterations; // of a MILP's linear programs
  int64_t next_pause;      // in those iterations
  int out_of_work;         // the last run reached those
  int interrupt;      // read and written atomically
} isd_solver;

// isd_open returns NULL on failure, with the reason in fault.
isd_library *isd_open(const char *path, char *fault, size_t size);
isd_solver *isd_create(const isd_library *library);
void isd_destroy(isd_solver *solver);
void isd_interrupt(isd_solver *solver, int on);

// Go cannot call through a function pointer, so each entry point gets a wrapper, which also guards it.
#define X(result, name, arguments, ...) result isd_##name(isd_solver *solver, __VA_ARGS__);
ISD_FUNCTIONS(X)
#undef X

#endif
