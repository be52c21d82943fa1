package ampl

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"isdc/compiler/model"
	"isdc/lang/diag"
	"isdc/runtime/job"
)

// Options are the caller's settings.
type Options struct {
	job.Options
	Objective *int // from 1, or 0 for none; nil for the first, if there is one
	Wanted    Wanted
}

// Wanted is the option wantsol: a sum of what to do with the answer.
type Wanted int

// The parts of wantsol.
const (
	SolFile Wanted = 1 << iota
	Values
	Duals
	NoMessage
)

// option is a setting that the caller may give. set reports whether the value is one that it takes.
type option struct {
	name, takes, does string
	set               func(o *Options, value string) bool
}

const aWholeNumber = "a whole number of 0 or more"

var options = []option{
	{"gap", "a number", "the relative gap at which a search stops", func(o *Options, value string) (ok bool) {
		o.Gap, ok = number(value)
		return ok
	}},
	{"jobs", aWholeNumber, "how many subproblems are solved at once", func(o *Options, value string) (ok bool) {
		o.Jobs, ok = whole(value)
		return ok
	}},
	{"method", "the name of a method", "one of " + strings.Join(model.Methods, ", "), func(o *Options, value string) bool {
		o.Method = value
		return value != ""
	}},
	{"objno", aWholeNumber, "which objective to optimise, from 1; 0 asks for any feasible point", func(o *Options, value string) bool {
		objective, ok := whole(value)
		o.Objective = &objective
		return ok
	}},
	{"time_limit", "a number", "the seconds after which the best point so far is returned", func(o *Options, value string) (ok bool) {
		o.TimeLimit, ok = number(value)
		return ok
	}},
	{"wantsol", "a whole number from 0 to 15", "without -AMPL, the sum of 1 (write STUB.sol), 2 (print values), 4 (print duals), 8 (print no message)",
		func(o *Options, value string) bool {
			sum, ok := whole(value)
			o.Wanted = Wanted(sum)
			return ok && o.Wanted < 2*NoMessage
		}},
}

func number(text string) (*float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	return &v, err == nil
}

func whole(text string) (int, bool) {
	v, err := strconv.ParseUint(text, 10, 31)
	return int(v), err == nil
}

// ListOptions gives each option a line.
func ListOptions() (list string) {
	for _, o := range options {
		list += fmt.Sprintf("%-12s%s\n", o.name, o.does)
	}
	return list
}

// ParseOptions reads settings such as "gap=0.01 method global". Of two for one option, the later counts.
func ParseOptions(text string) (Options, error) {
	var o Options
	for pair := range slices.Chunk(strings.Fields(strings.ReplaceAll(text, "=", " ")), 2) {
		value := ""
		if len(pair) > 1 {
			value = strings.Trim(pair[1], `"'`)
		}
		if err := o.set(pair[0], value); err != nil {
			return o, err
		}
	}
	return o, o.Validate()
}

func (o *Options) set(name, value string) error {
	var names []string
	for _, known := range options {
		if !strings.EqualFold(name, known.name) {
			names = append(names, known.name)
			continue
		}
		if !known.set(o, value) {
			return fmt.Errorf("the option %s takes %s, not %q", name, known.takes, value)
		}
		return nil
	}
	return fmt.Errorf("there is no option %q%s", name, cmp.Or(diag.Hint(name, names), "; the options are "+strings.Join(names, ", ")))
}
