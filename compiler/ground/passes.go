package ground

import "isdc/lang/check"

func (g *grounder) run(program *check.Program) {
	for slot := range program.LateLabels {
		g.env[slot] = lateLabel
	}
	g.executeAll(program.Statements)
	g.attempt(g.checkBounds)
	g.buildAll(program.Statements)
	g.attempt(g.checkBounds) // of the uses in disjuncts
	if !g.problems.HasErrors() {
		g.warnOfBlanks()
		g.settleClaims()
	}
}

func (g *grounder) executeAll(statements []check.Statement) {
	for _, s := range statements {
		for _, label := range s.Labels {
			g.env[label.Slot] = badLabel
			g.attempt(func() { g.env[label.Slot] = g.labelPosition(label) })
		}
		g.execute(s.Action)
	}
}

func (g *grounder) buildAll(statements []check.Statement) {
	for _, s := range statements {
		g.build(s.Action)
	}
}

// execute is the first pass over an action.
func (g *grounder) execute(action check.Action) {
	switch a := action.(type) {
	case *check.DefineData:
		g.change(a.Symbol, func() { g.defineData(a) })
	case *check.DefineVariable:
		g.change(a.Symbol, func() { g.defineVariable(a) })
		g.attempt(func() { g.boundVariable(a) })
	case *check.DefineExpression:
		g.change(a.Symbol, func() { g.declareExpression(a) })
	case *check.DefineCurve:
		g.change(a.Symbol, func() { g.defineCurve(a) })
	case *check.DefineExternal:
		g.change(a.Symbol, func() { g.declareExternal(a) })
	case *check.Use:
		g.change(a.Symbol, func() { g.defineUse(a) })
	case *check.Assign:
		if a.Field != check.NoField {
			g.attempt(func() { g.assignField(a) })
		} else {
			g.change(a.Target.Symbol, func() { g.assignData(a) })
		}
		g.early = nil
	case *check.Spoil:
		g.spoil(a.Symbol)
	case *check.Assert:
		g.attempt(func() { g.assert(a) })
	case *check.Option:
		g.attempt(func() { g.option(a) })
	}
}

// build is the second pass over an action.
func (g *grounder) build(action check.Action) {
	switch a := action.(type) {
	case *check.DefineExpression:
		g.change(a.Symbol, func() { g.defineExpression(a) })
	case *check.DefineExternal:
		g.change(a.Symbol, func() { g.defineExternal(a) })
	case *check.Solve:
		g.frame.inSolve = true
		g.attempt(func() { g.solve(a) })
		g.frame.inSolve = false
	case *check.Display:
		for _, symbol := range a.Symbols {
			g.attempt(func() { g.display(symbol) })
		}
	case *check.Use:
		g.attempt(func() { g.buildUse(a) })
	case *check.Constraint:
		g.attempt(func() { g.constraint(a) })
	case *check.Disjunction:
		g.attempt(func() { g.disjunctions(a) })
	}
}

// change spoils a symbol unless its change succeeds.
func (g *grounder) change(symbol *check.Symbol, do func()) {
	if !g.attempt(do) {
		g.spoil(symbol)
	}
}

func (g *grounder) spoil(symbol *check.Symbol) {
	g.attempt(func() { g.content(symbol).spoiled = true })
}
