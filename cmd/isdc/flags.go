package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"isdc/lang/diag"
	"isdc/runtime/job"
)

// optionalNumber is a flag that leaves its target nil unless it is given.
type optionalNumber struct{ target **float64 }

func (optionalNumber) Type() string   { return "number" }
func (optionalNumber) String() string { return "" }

func (n optionalNumber) Set(text string) error {
	value, err := parseNumber(text)
	*n.target = &value
	return err
}

// refinement is the flag --refine, whose value is a count or "auto".
type refinement struct{ options *job.Options }

const autoRefine = "auto"

func (refinement) Type() string   { return "count" }
func (refinement) String() string { return "" }

func (r refinement) Set(text string) error {
	r.options.Refine, r.options.Double = 0, text == autoRefine
	if r.options.Double {
		return nil
	}
	count, err := strconv.ParseInt(text, 10, 32)
	if err != nil || count < 0 {
		return errors.New("give a whole number of further points, such as 10, or no value to double the points")
	}
	r.options.Refine = int(count)
	return nil
}

// completeRefine gives a bare --refine its value. The flag parser's own optional values would take
// the number in "--refine 5" for a file.
func completeRefine(args []string) []string {
	args = append([]string{}, args...) // never nil, for which cobra would read os.Args
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		next := ""
		if i+1 < len(args) {
			next = args[i+1]
		}
		if _, err := parseNumber(next); args[i] == "--refine" && err != nil && next != autoRefine {
			args[i] += "=" + autoRefine
		}
	}
	return args
}

// assignments is the flag --set NAME=VALUE, which may be repeated for different names.
type assignments map[string]float64

func (assignments) Type() string   { return "assignment" }
func (assignments) String() string { return "" }

func (a assignments) Set(text string) error {
	name, value, found := strings.Cut(text, "=")
	if name = strings.TrimSpace(name); !found || name == "" {
		return errors.New("write it as NAME=VALUE")
	}
	if earlier, repeated := a[name]; repeated && !isCompleting() {
		return fmt.Errorf("%s is already set to %v; a run takes one value, so run once for each", name, earlier)
	}
	var err error
	a[name], err = parseNumber(value)
	return err
}

func parseNumber(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, nil
}

// flagError words the flag parser's errors for users.
func flagError(command *cobra.Command, err error) error {
	help := fmt.Sprintf(`; see "%s --help"`, command.CommandPath())
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		command.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		typed := cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName())
		return fmt.Errorf("%w%s", err, cmp.Or(diag.Hint("--"+typed, names), help))
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		cause := invalid.Unwrap()
		if _, ok := errors.AsType[*strconv.NumError](cause); ok {
			cause = errors.New("this flag cannot take that value" + help)
		}
		return fmt.Errorf("--%s %s: %w", invalid.GetFlag().Name, invalid.GetValue(), cause)
	}
	return fmt.Errorf("%w%s", err, help)
}

// oneModel accepts exactly one argument.
func oneModel(command *cobra.Command, args []string) error {
	if len(args) == 1 {
		return nil
	}
	return fmt.Errorf(`%s takes one model file, or - for standard input, but got %d; try "%s plant.isd"`,
		command.Name(), len(args), command.CommandPath())
}
