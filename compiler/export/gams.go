package export

import (
	"io"
	"math"
	"slices"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/formula"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
)

// gamsFile is a program as GAMS wants it: with an objective variable, and no row that has two sides.
type gamsFile struct {
	*Algebraic
	*printer
	equations []model.Row
	goal      int      // the objective variable
	wanted    []string // the names of the variables, the equations and the model
	names     []string // as they are written
}

// WriteGAMS writes the program as a scalar GAMS model.
func (a *Algebraic) WriteGAMS(out io.Writer) error {
	own := *a
	own.graph, own.variables = a.graph.Clone(), slices.Clip(a.variables)
	f := &gamsFile{Algebraic: &own, printer: newPrinter(out)}
	f.arrange()
	f.text("$offdigit").endLine() // or GAMS refuses numbers of 17 digits
	f.declare("Variables", 0, len(f.variables), func(j int) bool { return !f.variables[j].Integer })
	f.declare("Binary Variables", 0, len(f.variables), f.isBinary)
	f.declare("Integer Variables", 0, len(f.variables), func(j int) bool { return f.variables[j].Integer && !f.isBinary(j) })
	f.declare("Equations", len(f.variables), len(f.names)-1, func(int) bool { return true })
	f.endLine()
	formulas := (&gamsWords{f.graph, f.names}).printer()
	for i, row := range f.equations {
		f.wrapped(f.names[len(f.variables)+i] + ".. " + gamsRelation(formulas, row) + ";")
	}
	f.endLine()
	for j := range f.variables {
		f.attributes(j)
	}
	name, sense := f.names[len(f.names)-1], " minimizing "
	if f.sense == model.Maximize {
		sense = " maximizing "
	}
	f.endLine()
	f.text("Model " + name + " / all /;").endLine()
	if slices.ContainsFunc(f.variables, scaled) {
		f.text(name + ".scaleopt = 1;").endLine()
	}
	return f.finish("Solve " + name + " using " + f.modelType() + sense + f.names[f.goal] + ";")
}

func (f *gamsFile) arrange() {
	for j := range f.variables {
		f.wanted = append(f.wanted, f.variableName(j))
	}
	for _, row := range f.rows {
		if row.Lo != row.Up && expr.Finite(row.Lo) && expr.Finite(row.Up) {
			lower := row
			lower.Up, row.Lo = math.Inf(1), math.Inf(-1)
			f.equations = append(f.equations, lower)
		}
		f.equations = append(f.equations, row)
	}
	// GAMS optimises a continuous variable that some equation reads.
	goal, isVariable := f.graph.Variable(f.objective.Body)
	if !isVariable || f.variables[goal].Integer || !slices.Contains(expr.NewWalker(f.graph).Nodes(bodies(f.rows)...), f.objective.Body) {
		goal = len(f.variables)
		f.variables, f.wanted = append(f.variables, program.Variable{Bounds: interval.Whole, Start: math.NaN()}), append(f.wanted, "objective")
		f.equations = append(f.equations, model.Row{Origin: model.Origin{Symbol: &model.Symbol{Name: "define_objective"}},
			Body: f.graph.Combine(0, expr.Term{Coef: 1, Node: f.graph.Var(goal)}, expr.Term{Coef: -1, Node: f.objective.Body})})
	}
	for _, row := range f.equations {
		f.wanted = append(f.wanted, titled(row.Origin).String())
	}
	f.goal, f.wanted = goal, append(f.wanted, "m")
	f.names = gamsNames(f.wanted)
}

func (f *gamsFile) isBinary(j int) bool {
	if j < len(f.declared) {
		return f.declared[j].Kind.ZeroOrOne()
	}
	return f.variables[j].Integer
}

func scaled(v program.Variable) bool { return v.Scale != 0 && !v.Integer }

// declare lists some of the names, each with its description, and with its own spelling if it lost that.
func (f *gamsFile) declare(heading string, from, to int, belongs func(int) bool) {
	started := false
	for i := from; i < to; i++ {
		if !belongs(i) {
			continue
		}
		if started {
			f.text(",").endLine()
		} else {
			f.endLine()
			f.text(heading).endLine()
		}
		started = true
		if f.text("    " + f.names[i]); f.remark(i) != "" {
			f.text(" " + gamsText(f.remark(i)))
		}
	}
	if started {
		f.text(";").endLine()
	}
}

func (f *gamsFile) remark(i int) string {
	var parts []string
	if f.names[i] != f.wanted[i] {
		parts = append(parts, f.wanted[i])
	}
	var symbol *model.Symbol
	if i < len(f.declared) {
		symbol = f.declared[i].Symbol
	} else if i >= len(f.variables) {
		symbol = f.equations[i-len(f.variables)].Symbol
	}
	if symbol != nil && symbol.Description != "" {
		parts = append(parts, symbol.Description)
	}
	return strings.Join(parts, ": ")
}

// gamsRelation keeps the body on the left, so that marginals keep their signs.
func gamsRelation(formulas formula.Printer, row model.Row) string {
	switch body := formulas.Node(row.Body); {
	case row.Lo == row.Up:
		return body + " =e= " + formula.Number(row.Up)
	case expr.Finite(row.Up):
		return body + " =l= " + formula.Number(row.Up)
	case expr.Finite(row.Lo):
		return body + " =g= " + formula.Number(row.Lo)
	default:
		return body + " =n= 0"
	}
}

// wrapped breaks a statement before a term, or failing that after a bracket, a comma or the sign of a product.
// It indents what follows, since a * in the first column starts a comment.
func (f *gamsFile) wrapped(statement string) {
	const width = 100
	for i := range len(statement) {
		rest := statement[i:]
		beforeTerm := strings.HasPrefix(rest, " + ") || strings.HasPrefix(rest, " - ")
		afterSign := i > 0 && strings.IndexByte("(),*/", statement[i-1]) >= 0 && rest[0] != '*'
		if f.width() > width && beforeTerm || f.width() > width+60 && afterSign {
			f.endLine()
			f.text("   ")
		}
		f.text(rest[:1])
	}
	f.endLine()
}

// attributes states both bounds of an integer, since the default for its upper one depends on the version of GAMS.
func (f *gamsFile) attributes(j int) {
	v, usual := f.variables[j], interval.Whole
	if f.isBinary(j) {
		usual = interval.Interval{Lo: 0, Up: 1}
	}
	assign := func(needed bool, attribute string, value float64) {
		if !needed {
			return
		}
		if f.width() > 0 {
			f.text(" ")
		}
		f.text(f.names[j] + attribute + " = " + formula.Number(value) + ";")
	}
	fixed, general := v.Bounds.Fixed(), v.Integer && !f.isBinary(j)
	assign(fixed, ".fx", v.Bounds.Lo)
	assign(!fixed && (general || v.Bounds.Lo != usual.Lo), ".lo", v.Bounds.Lo)
	assign(!fixed && (general || v.Bounds.Up != usual.Up), ".up", v.Bounds.Up)
	assign(expr.Finite(v.Start), ".l", v.Start)
	assign(scaled(v), ".scale", v.Scale)
	if f.width() > 0 {
		f.endLine()
	}
}

func (f *gamsFile) modelType() string {
	g := f.graph
	nodes := expr.NewWalker(g).Nodes(bodies(f.equations)...)
	discrete := slices.ContainsFunc(f.variables, func(v program.Variable) bool { return v.Integer })
	switch nonlinear := slices.ContainsFunc(nodes, func(id expr.ID) bool { return g.Op(id) > expr.Sum }); {
	case discrete && nonlinear:
		return "minlp"
	case discrete:
		return "mip"
	case slices.ContainsFunc(nodes, func(id expr.ID) bool { return g.Op(id).Kinked() }):
		return "dnlp"
	case nonlinear:
		return "nlp"
	}
	return "lp"
}
