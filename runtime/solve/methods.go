package solve

import (
	"context"
	"fmt"
	"slices"

	"isdc/compiler/convexity"
	"isdc/compiler/model"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/reform"
	"isdc/lang/diag"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// methods are by the name that a result reports. Only auto chooses lp and milp.
var methods = map[string]func(*strategy, context.Context) error{
	"lp":        func(t *strategy, ctx context.Context) error { return search.Continuous(ctx, t.State) },
	"milp":      (*strategy).outerApproximation,
	"sqp":       (*strategy).continuous,
	"loa":       (*strategy).outerApproximation,
	"enumerate": func(t *strategy, ctx context.Context) error { return search.Enumerate(ctx, t.State) },
	"global":    (*strategy).locallyThenGlobally,
	"bigm":      flattened(reform.BigM),
	"hull":      flattened(reform.Hull),
}

// choose resolves auto, and refuses a method that cannot take the model.
func (r *run) choose(name string) (string, error) {
	p := r.program
	choice := slices.IndexFunc(p.Variables, func(v program.Variable) bool { return v.Integer && !v.Bounds.Fixed() })
	switch {
	case name == "sqp" && choice >= 0 && p.Declared(choice):
		v := p.Variables[choice]
		return "", diag.List{{Span: v.Symbol.Span, Message: fmt.Sprintf(
			"the method sqp takes continuous models only, but %s is a discrete choice; fix its value, or use the default method", v.Origin)}}
	case name == "global" && p.Simulated():
		return "", diag.List{diag.Errorf(r.model.Externals[0].Symbol.Span, "the method global cannot bound a simulator's outputs; use the default method")}
	case (name == "bigm" || name == "hull") && p.Simulated():
		return name, r.refuseToFlatten(name)
	case name != "auto" && name != "sqp":
		return name, nil
	case choice < 0 && name == "auto" && p.Linear() && !p.Simulated():
		return "lp", nil
	case choice < 0:
		return "sqp", nil
	case p.Linear() && len(p.Disjuncts) == 0:
		return "milp", nil
	}
	return "loa", nil // also for sqp, if an abs, min or max has become a disjunction
}

// locallyThenGlobally finds a good design by the usual means, and then branches until it is proved the best.
func (t *strategy) locallyThenGlobally(ctx context.Context) error {
	if err := t.locally(ctx); err != nil || !awaitsProof(ctx, t.State) {
		return err
	}
	return t.globally(ctx)
}

// attemptProof goes on with what another method left unproved: to the time limit if there is one, and otherwise briefly.
func (r *run) attemptProof(ctx context.Context, t *strategy) error {
	if !awaitsProof(ctx, t.State) {
		return nil
	}
	toBeat, attempt := t.Cutoff(), t.briefly
	if _, limited := ctx.Deadline(); limited && t.Explores {
		attempt = t.globally
	}
	err := attempt(ctx)
	if t.Proves(t.Bound) || t.Best.Objective < toBeat {
		r.method = "global"
	}
	return err
}

// flattened is the method that writes the disjuncts as plain rows, and solves that MINLP by outer approximation.
func flattened(formulation reform.Formulation) func(*strategy, context.Context) error {
	return func(t *strategy, ctx context.Context) error {
		s := t.State
		p, err := reform.Flatten(ctx, s.Program, formulation)
		if err != nil {
			return err
		}
		s.Tracef("%s: %d variables, %d rows", formulation, len(p.Variables), len(p.Rows))
		flat := search.New(ctx, p, s.Options)
		if !flat.Bounds.Infeasible {
			if err := newStrategy(flat).outerApproximation(ctx); err != nil {
				return err
			}
		}
		s.Stats, s.Unbounded, s.Refuted = flat.Stats, flat.Unbounded, flat.Refuted
		s.RaiseBound(flat.Bound)
		s.Work, s.History = flat.Work, flat.History
		if !flat.Best.Feasible() {
			s.Visits = flat.Visits // for the least infeasible point
		}
		if !flat.Best.Feasible() || flat.Best.Objective > s.Best.Objective {
			return nil
		}
		// The formulation's multipliers are not those of the model's rows, so solve once more in the disjuncts found.
		s.Best = flat.Best
		s.Best.X, s.Best.Multipliers, s.Best.Converged = flat.Best.X[:len(s.Program.Variables)], nil, false
		best := s.NewVisit(s.Best.X)
		err = s.Solve(ctx, []*search.Visit{best}, func(v *search.Visit) []nlp.Start { return []nlp.Start{{Point: v.Config, Warm: true}} })
		if err == nil && !best.Converged && !flat.Best.Converged && !s.Program.Simulated() {
			err = s.Multistart(ctx, best, search.Effort{Starts: 6, Work: 1e7})
		}
		s.Best.Converged = s.Best.Converged || flat.Best.Converged
		return err
	}
}

// Description classifies a model.
type Description struct {
	Class  string // LP, MILP, NLP, MINLP, linear GDP or nonlinear GDP
	Convex bool   // proved so, but for its discrete choices
}

// Describe classifies a model with all its objectives.
func Describe(m *model.Model) Description {
	statements := m.Solves
	if len(statements) == 0 {
		statements = []model.Solve{{}}
	}
	linear, convex, discrete := true, true, false
	for _, statement := range statements {
		p := reform.Lower(m, statement)
		linear, discrete = linear && p.Linear(), discrete || len(p.Integers()) > 0
		if !p.Linear() {
			bounds := presolve.Tighten(context.Background(), p)
			convex = convex && !bounds.Infeasible && convexInAllGoals(p, bounds.Provers())
		}
	}
	classes := [2]string{"NLP", "LP"}
	switch {
	case len(m.Disjunctions) > 0:
		classes = [2]string{"nonlinear GDP", "linear GDP"}
	case discrete:
		classes = [2]string{"MINLP", "MILP"}
	}
	if linear {
		return Description{classes[1], convex}
	}
	return Description{classes[0], convex}
}

func convexInAllGoals(p *program.Program, provers *presolve.Provers) bool {
	return provers.Convex() && !slices.ContainsFunc(p.Goals, func(goal program.Goal) bool {
		return !provers.In(model.Global).Of(goal.Node).Is(convexity.Convex)
	})
}
