package syntax

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"isdc/lang/limit"
)

// disagreement says how the tree or the diagnostics of a text depend on the shortcuts, or returns "".
func disagreement(source []byte) string {
	fast, fastProblems := parse("m.isd", source, limit.Values{}, true)
	slow, slowProblems := parse("m.isd", source, limit.Values{}, false)
	if !reflect.DeepEqual(slow.Statements, fast.Statements) {
		return cmp.Diff(slow.Statements, fast.Statements)
	}
	return cmp.Diff(slowProblems.Error(), fastProblems.Error())
}

func TestShortcutsAgreeWithTheGrammarOnDamagedStatements(t *testing.T) {
	statements := []string{
		"variable x ;", "positive variable x IN [ 0 , 2 * a ] Start 1 , y ;", "variable in start - 1 ;", "boolean Y , Z ;",
		"equation e .. x + 1 <= 2 ;", "logic l .. Y or Z ;", "solve maximizing x ;", "solve minimizing x using hull ;",
		"sweep minimizing x epsilon maximizing y ;", "disjunction d { when Y { x <= 1 ; } otherwise { } }",
	}
	words := append(strings.Fields(strings.Join(statements, " ")+" ( ) { } $ 'a' for"), "\n", "")
	rapid.Check(t, func(t *rapid.T) {
		tokens := strings.Fields(rapid.SampledFrom(statements).Draw(t, "statement"))
		for range rapid.IntRange(0, 2).Draw(t, "edits") {
			tokens[rapid.IntRange(0, len(tokens)-1).Draw(t, "at")] = rapid.SampledFrom(words).Draw(t, "word")
		}
		source := strings.Join(tokens, " ")
		if diff := disagreement([]byte(source)); diff != "" {
			t.Fatalf("%s: %s", source, diff)
		}
	})
}

// A clause that is added to a statement's tags gets a conformance case, which shows here if a shortcut misreads it.
func TestShortcutsAgreeWithTheGrammarOnEveryModel(t *testing.T) {
	for _, pattern := range []string{"../../spec/conformance/*.isd", "../../examples/*.isd"} {
		paths, err := filepath.Glob(pattern)
		if err != nil || paths == nil {
			t.Fatalf("%s gives no models: %v", pattern, err)
		}
		for _, path := range paths {
			source, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			if diff := disagreement(source); diff != "" {
				t.Errorf("%s: %s", path, diff)
			}
		}
	}
}
