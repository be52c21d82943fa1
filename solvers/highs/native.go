package highs

/*
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include "shim.h"
*/
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/cgo"
	"unsafe"
)

// entryPoints is a loaded copy of HiGHS. It is never unloaded.
type entryPoints struct{ c *C.isd_library }

// dlopen loads the library at path, or by name if path has no slash.
func dlopen(path string) (entryPoints, error) {
	var fault [1024]C.char
	c := C.isd_open(text(path), &fault[0], C.size_t(len(fault)))
	if c == nil {
		return entryPoints{}, errors.New(C.GoString(&fault[0]))
	}
	return entryPoints{c}, nil
}

func (e entryPoints) version() string {
	return fmt.Sprintf("%d.%d.%d", e.c.version[0], e.c.version[1], e.c.version[2])
}

func (e entryPoints) path() string { return C.GoString(e.c.path) }

// instance is one HiGHS solver. Only interrupt may be called while another of its methods runs.
type instance struct {
	c   *C.isd_solver
	h   unsafe.Pointer
	err error // the first call that HiGHS refused
}

func (e entryPoints) create() *instance {
	c := C.isd_create(e.c)
	return &instance{c: c, h: c.highs}
}

func (in *instance) destroy() { C.isd_destroy(in.c) }

// crash is the cause of the instance's crash, or 0.
func (in *instance) crash() int { return int(in.c.crash) }

func (in *instance) integerBytes() int { return int(C.isd_getSizeofHighsInt(in.c, in.h)) }

func (in *instance) check(code C.int, what string) {
	if code < 0 {
		in.err = cmp.Or(in.err, fmt.Errorf("HiGHS refused %s", what))
	}
}

func (in *instance) addColumns(cost, lo, up []float64) {
	code := C.isd_addCols(in.c, in.h, C.int(len(cost)), doubles(cost), doubles(lo), doubles(up), 0, nil, nil, nil)
	in.check(code, "the variables")
}

func (in *instance) addRows(lo, up []float64, start, index []int32, value []float64) {
	code := C.isd_addRows(in.c, in.h, C.int(len(lo)), doubles(lo), doubles(up),
		C.int(len(index)), ints(start), ints(index), doubles(value))
	in.check(code, "the constraints")
}

func (in *instance) setBounds(lo, up []float64) {
	in.check(C.isd_changeColsBoundsByRange(in.c, in.h, 0, C.int(len(lo)-1), doubles(lo), doubles(up)), "the bounds")
}

func (in *instance) setCosts(cost []float64) {
	in.check(C.isd_changeColsCostByRange(in.c, in.h, 0, C.int(len(cost)-1), doubles(cost)), "the objective")
}

func (in *instance) setIntegrality(kind []int32) {
	in.check(C.isd_changeColsIntegralityByRange(in.c, in.h, 0, C.int(len(kind)-1), ints(kind)), "the integers")
}

func (in *instance) setRowBounds(row int, lo, up float64) {
	in.check(C.isd_changeRowBounds(in.c, in.h, C.int(row), C.double(lo), C.double(up)), "a right-hand side")
}

func (in *instance) setOffset(offset float64) {
	in.check(C.isd_changeObjectiveOffset(in.c, in.h, C.double(offset)), "the objective's constant")
}

// setStart offers a point to the next run. It is only a hint, so a refusal does not matter.
func (in *instance) setStart(x []float64) {
	C.isd_setSolution(in.c, in.h, doubles(x), nil, nil, nil)
}

func (in *instance) basis(columns, rows []int32) {
	C.isd_getBasis(in.c, in.h, ints(columns), ints(rows))
}

// setBasis is only a hint too.
func (in *instance) setBasis(columns, rows []int32) {
	C.isd_setBasis(in.c, in.h, ints(columns), ints(rows))
}

// setSwitch sets a Boolean option, if this version of HiGHS has it.
func (in *instance) setSwitch(name string, on bool) {
	C.isd_setBoolOptionValue(in.c, in.h, text(name), flag(on))
}

func (in *instance) setInt(name string, value int) {
	in.check(C.isd_setIntOptionValue(in.c, in.h, text(name), C.int(value)), name)
}

func (in *instance) setFloat(name string, value float64) {
	in.check(C.isd_setDoubleOptionValue(in.c, in.h, text(name), C.double(value)), name)
}

func (in *instance) setString(name, value string) {
	in.check(C.isd_setStringOptionValue(in.c, in.h, text(name), text(value)), name)
}

// forget drops the basis and the solution of earlier runs.
func (in *instance) forget() { C.isd_clearSolver(in.c, in.h) }

// limitIterations interrupts the next MILP run at the first poll after so many simplex iterations.
func (in *instance) limitIterations(most int64) {
	in.c.most_iterations, in.c.out_of_work = C.int64_t(most), 0
}

func (in *instance) interrupt(on bool) { C.isd_interrupt(in.c, flag(on)) }

// run solves the model, tells found of each improving solution, and returns HiGHS's model status.
func (in *instance) run(found *incumbents) int {
	listener := cgo.NewHandle(found)
	defer listener.Delete()
	in.c.listener, in.c.next_pause = C.uintptr_t(listener), C.int64_t(found.pauseEvery)
	C.isd_zeroAllClocks(in.c, in.h) // or an LP's time limit would count the earlier runs too
	if C.isd_run(in.c, in.h) < 0 {
		return modelError // the stored status may be that of an earlier run
	}
	return int(C.isd_getModelStatus(in.c, in.h))
}

//export isdImproved
func isdImproved(listener C.uintptr_t, x *C.double, bound C.double) {
	found := cgo.Handle(listener).Value().(*incumbents)
	found.add(unsafe.Slice((*float64)(unsafe.Pointer(x)), found.columns), float64(bound))
}

//export isdPause
func isdPause(listener C.uintptr_t, iterations C.int64_t) (next C.int64_t) {
	found := cgo.Handle(listener).Value().(*incumbents)
	found.pause(int64(iterations))
	return iterations + C.int64_t(found.pauseEvery)
}

// solution fills x and the row duals, either of which may be nil.
func (in *instance) solution(x, duals []float64) {
	in.check(C.isd_getSolution(in.c, in.h, doubles(x), nil, nil, doubles(duals)), "to give its solution")
}

// dualRay fills in multipliers that show the last linear program to be infeasible, and reports whether HiGHS has any.
func (in *instance) dualRay(ray []float64) bool {
	var found C.int
	return C.isd_getDualRay(in.c, in.h, &found, doubles(ray)) == 0 && found != 0
}

// hasPoint reports whether the last run left a feasible point. If not, the values of solution are stale.
func (in *instance) hasPoint() bool {
	var status C.int
	code := C.isd_getIntInfoValue(in.c, in.h, text("primal_solution_status"), &status)
	return code == 0 && status == 2
}

// search returns the bound and the node count of a MILP run, if HiGHS has them.
func (in *instance) search() (bound float64, nodes int64, ok bool) {
	var b C.double
	var n C.int64_t
	ok = C.isd_getDoubleInfoValue(in.c, in.h, text("mip_dual_bound"), &b) == 0 &&
		C.isd_getInt64InfoValue(in.c, in.h, text("mip_node_count"), &n) == 0
	return float64(b), int64(n), ok
}

// iterations returns the simplex iterations of the last run, or 0 if HiGHS does not know.
func (in *instance) iterations() int {
	var n C.int
	if C.isd_getIntInfoValue(in.c, in.h, text("simplex_iteration_count"), &n) != 0 {
		return 0
	}
	return max(int(n), 0)
}

func text(s string) *C.char { return (*C.char)(unsafe.Pointer(unsafe.StringData(s + "\x00"))) }

func doubles(s []float64) *C.double { return (*C.double)(unsafe.Pointer(unsafe.SliceData(s))) }

func ints(s []int32) *C.int { return (*C.int)(unsafe.Pointer(unsafe.SliceData(s))) }

func flag(on bool) C.int {
	if on {
		return 1
	}
	return 0
}
