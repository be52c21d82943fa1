package model

import "testing"

func TestKeys(t *testing.T) {
	for want, labels := range map[string][]string{
		`x(a,b)`:            {"a", "b"},
		`x(2" pipe,b)`:      {`2" pipe`, "b"},
		`x(1,2-diol)`:       {"1,2-diol"},
		`x("1,2-diol",top)`: {"1,2-diol", "top"},
		`x("a,b","2"" od")`: {"a,b", `2" od`},
	} {
		if got := (Origin{&Symbol{Name: "x"}, labels}).String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNoTwoInstancesShareAKey(t *testing.T) {
	labels := []string{"a", "a,a", `"a`, `a"`, `"a,a"`, ",", `"`, `","`}
	owners := map[string][]string{}
	for n := range 8 * 8 * 8 {
		tuple := []string{labels[n%8], labels[n/8%8], labels[n/64]}
		key := JoinLabels(tuple)
		if owners[key] != nil {
			t.Errorf("%q and %q share %s", owners[key], tuple, key)
		}
		owners[key] = tuple
	}
}
