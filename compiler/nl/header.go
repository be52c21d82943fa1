package nl

import (
	"encoding/binary"
	"unicode"

	"isdc/lang/limit"
)

// header is what the first ten lines declare. They are text in both forms of the file.
type header struct {
	variables, constraints, objectives, functions, defined int
	entries, objectiveEntries                              int

	nonlinear, nonlinearIntegers [classes]int // counts of columns
	binaries, linearIntegers     int

	discreteLine stretch // the bytes of the line that counts integers
}

const (
	mostOptions     = 9
	withTolerance   = 3 // as the second option, it says that a tolerance follows them
	wantsSuffixes   = 1 // among the flags
	littleEndian    = 1
	bigEndian       = 2
	mostHeaderItems = 8
	mostParts       = 3_000_000
)

func (r *reader) readHeader() {
	if r.left() == 0 {
		r.fail("the file is empty")
	}
	form := unicode.ToLower(rune(r.key()))
	if form != 'g' && form != 'b' {
		r.fail(`this is no .nl file that isdc reads: one starts with "g" if it is text, or "b" if it is binary`)
	}
	r.readOptions()
	sizes := r.headerLine(3)
	r.variables, r.constraints, r.objectives = sizes[0], sizes[1], sizes[2]
	r.headerLine(2)
	r.headerLine(2)
	nonlinear, system := r.headerLine(2), r.headerLine(2)
	r.nonlinear = [classes]int{inConstraints: nonlinear[0], inObjectives: nonlinear[1], inBoth: nonlinear[2]}
	r.discreteLine.first = r.at
	discrete := r.headerLine(2) // before 1993 there were no nonlinear integers, nor a count of the columns in both
	r.discreteLine.end = r.at - 1
	r.binaries, r.linearIntegers, r.nonlinearIntegers = discrete[0], discrete[1], [classes]int(discrete[2:])
	entries := r.headerLine(2)
	r.functions, r.entries, r.objectiveEntries = system[1], entries[0], entries[1]
	r.problem.TakesSuffixes = system[3]&wantsSuffixes != 0
	r.headerLine(2)
	for _, count := range r.headerLine(5) {
		r.defined += count
	}
	if r.variables+r.constraints+r.objectives+r.functions+r.defined > r.left() {
		r.fail("the file ends too early: it is too short for what its header declares")
	}
	if r.variables+r.constraints+r.objectives+r.functions+r.defined > mostParts {
		r.fail("the header declares more than %s variables, constraints and definitions, the most that isdc reads", limit.Grouped(mostParts))
	}
	switch arithmetic := system[2]; {
	case form == 'g':
	case arithmetic == bigEndian:
		r.order = binary.BigEndian
	case arithmetic <= littleEndian:
		r.order = binary.LittleEndian
	default:
		r.fail("this binary file's numbers are not IEEE doubles; write it as text")
	}
}

func (r *reader) readOptions() {
	if r.moreOnLine() {
		count := r.integer()
		if count < 0 || count > mostOptions {
			r.fail("a header has at most %d options, not %d", mostOptions, count)
		}
		r.problem.Options = make([]int, count) // those that the line leaves out are 0
		for i := 0; i < count && r.moreOnLine(); i++ {
			r.problem.Options[i] = r.integer()
		}
	}
	if options := r.problem.Options; len(options) > 1 && options[1] == withTolerance {
		if r.problem.Tolerance = new(0.0); r.moreOnLine() {
			*r.problem.Tolerance = r.number()
		}
	}
	for r.moreOnLine() { // AMPL's own reader ignores the rest too
		r.word("")
	}
	r.finishLine()
}

// headerLine reads a line of counts. Those that it leaves out are 0.
func (r *reader) headerLine(least int) (counts [mostHeaderItems]int) {
	for i := 0; i < least || i < len(counts) && r.moreOnLine(); i++ {
		if counts[i] = r.integer(); counts[i] < 0 {
			r.fail("a count cannot be negative")
		}
	}
	r.finishLine()
	return counts
}
