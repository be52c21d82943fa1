package check

import (
	"strings"
	"testing"

	"isdc/lang/syntax"
)

func TestOnlyTheHeadOfADisjunctIsTakenForABoolean(t *testing.T) {
	for text, want := range map[string]bool{"rate = 1;": false, "disjunction d { when Y { } otherwise { } }": true} {
		tree, _ := syntax.Parse("m.isd", []byte(text))
		_, problems := Check(tree, nil)
		if got := problems.Error(); !strings.Contains(got, "unknown name") || strings.Contains(got, `"boolean"`) != want {
			t.Errorf("%s gave %s", text, got)
		}
	}
}

func TestAnUnknownSetIsOneErrorAlsoInAnExternalBlock(t *testing.T) {
	tree, _ := syntax.Parse("m.isd", []byte(`variable F(stream); external unit(Fin(stream)) -> (y) command "sim"; use u = unit(1);`))
	if _, problems := Check(tree, nil); len(problems) != 1 || problems[0].Message != `unknown name "stream"` {
		t.Errorf("got %v", problems)
	}
}
