package export

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"isdc/solvers/highs"
)

// design holds values by the name of their column.
type design map[string]float64

// solution is what another solver makes of a file.
type solution struct {
	optimum float64 // or infeasible
	design  design
}

// solvers fail the test on a file that they refuse, or neither solve nor find infeasible.
var solvers = map[string]func(t *testing.T, path string) solution{"HiGHS": byHiGHS, "CBC": byCBC, "GLPK": byGLPK}

func output(t *testing.T, program string, args ...string) string {
	t.Helper()
	text, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v (make test-tools installs the solvers)\n%s", program, args, err, text)
	}
	return string(text)
}

func contentOf(t *testing.T, path, log string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	return string(text)
}

// parseSolution finds the optimum by a pattern with one group, and the columns by one with a name and a value.
func parseSolution(t *testing.T, text, optimum, column string) solution {
	t.Helper()
	number := func(word string) float64 {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
	found := regexp.MustCompile(optimum).FindStringSubmatch(text)
	if found == nil {
		t.Fatalf("there is no optimum in\n%s", text)
	}
	s := solution{number(found[1]), design{}}
	for _, match := range regexp.MustCompile(column).FindAllStringSubmatch(text, -1) {
		s.design[match[1]] = number(match[2])
	}
	return s
}

func byHiGHS(t *testing.T, path string) solution {
	library, err := highs.Load()
	if err != nil {
		t.Fatal(err)
	}
	text := contentOf(t, path+".highs", output(t, "python3", "testdata/read_back.py", library.Path, path, path+".highs"))
	if strings.HasPrefix(text, "Model status\nInfeasible") {
		return solution{optimum: infeasible}
	}
	text, _, _ = strings.Cut(text, "# Rows")
	return parseSolution(t, strings.Replace(text, "Objective ", "Objective is ", 1), `(?s)^Model status\nOptimal.*Objective is (\S+)`, `(?m)^(\S+) ([-\d]\S*)$`)
}

func byCBC(t *testing.T, path string) solution {
	log := output(t, "cbc", path, "solve", "printingOptions", "all", "solution", path+".cbc")
	if strings.Contains(log, "###") {
		t.Errorf("CBC warns:\n%.1000s", log)
	}
	text := contentOf(t, path+".cbc", log)
	if strings.HasPrefix(text, "Infeasible") || strings.HasPrefix(text, "Integer infeasible") {
		return solution{optimum: infeasible}
	}
	// The rows come first, and then the columns, each numbered from 0.
	status, _, _ := strings.Cut(text, "\n")
	return parseSolution(t, status+text[strings.LastIndex(text, "\n      0 "):], `^Optimal - objective value (\S+)`, `(?m)^ +\d+ (\S+) +(\S+)`)
}

func byGLPK(t *testing.T, path string) solution {
	format := map[string]string{".lp": "--lp", ".mps": "--freemps"}[filepath.Ext(path)]
	log := output(t, "glpsol", format, path, "--output", path+".glpk")
	if regexp.MustCompile(`HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION`).MatchString(log) {
		return solution{optimum: infeasible}
	}
	status, columns, _ := strings.Cut(contentOf(t, path+".glpk", log), "Column name")
	status, _, _ = strings.Cut(status, "Row name")
	// A long name has a line of its own. A star or a basis status may stand before the value.
	return parseSolution(t, status+columns, `OPTIMAL\nObjective: +\S+ = (\S+)`, `(?m)^ +\d+ (\S+)\s+(?:[*A-Z]+ +)?(\S+)`)
}
