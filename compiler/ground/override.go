package ground

import (
	"maps"
	"math"
	"slices"
	"strings"

	"isdc/lang/check"
	"isdc/lang/diag"
)

// WrongUsage reports whether a list from [Compile] blames Options.Set and not the model.
// Such a list holds only errors that point nowhere.
func WrongUsage(problems diag.List) bool { return len(problems) > 0 && problems[0].Span.File == nil }

func isScalar(s *check.Symbol) bool { return s.Kind == check.Parameter && len(s.Domain) == 0 }

// resolveOverrides finds the scalars that Options.Set names.
func resolveOverrides(program *check.Program, overrides map[string]float64) (resolved map[*check.Symbol]float64, wrong diag.List) {
	resolved = map[*check.Symbol]float64{}
	setAs := map[*check.Symbol]string{}
	for _, name := range slices.Sorted(maps.Keys(overrides)) {
		switch symbol := program.Find(name); {
		case symbol == nil && strings.Contains(name, "("):
			wrong = append(wrong, diag.Errorf(diag.Span{}, "cannot set %q: only a scalar can be set; give that entry a scalar of its own", name))
		case symbol == nil:
			wrong = append(wrong, diag.Errorf(diag.Span{}, "cannot set %q: the model has no such scalar%s",
				name, diag.Hint(name, scalarNames(program))))
		case !isScalar(symbol):
			wrong = append(wrong, diag.Errorf(diag.Span{}, "cannot set %q: it is %s, not a scalar", name, symbol.Noun()))
		case math.IsNaN(overrides[name]):
			wrong = append(wrong, diag.Errorf(diag.Span{}, "cannot set %q: the value is not a number", name))
		case setAs[symbol] != "":
			wrong = append(wrong, diag.Errorf(diag.Span{}, "cannot set %q: it is the same scalar as %q, which is set too", name, setAs[symbol]))
		default:
			resolved[symbol], setAs[symbol] = overrides[name], name
		}
	}
	return resolved, wrong
}

func scalarNames(program *check.Program) (names []string) {
	for _, symbol := range program.Declared() {
		if isScalar(symbol) {
			names = append(names, symbol.Name)
		}
	}
	slices.Sort(names)
	return names
}
