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
	"isdc/runtime/global"
	"isdc/runtime/loa"
	"isdc/runtime/nlp"
	"isdc/runtime/search"
)

// methods are by the name that a result reports. Only auto chooses lp and milp.
var methods = map[string]search.Method{
	"lp":        search.Continuous,
	"milp":      loa.Solve,
	"sqp":       continuous,
	"loa":       loa.Solve,
	"enumerate": search.Enumerate,
	"global":    searchGlobally,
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

// continuous runs the SQP. If that finds no point, a linear relaxation may yet prove that there is none.
func continuous(ctx context.Context, s *search.State) error {
	if err := search.Continuous(ctx, s); err != nil || s.Done(ctx) || s.Best.Feasible() {
		return err
	}
	return loa.BoundByRelaxation(ctx, s)
}

// searchGlobally finds a good design by the usual means, and then branches until it is proved the best.
func searchGlobally(ctx context.Context, s *search.State) error {
	first := loa.Solve
	if !s.HasChoices() {
		first = continuous
	}
	if err := first(ctx, s); err != nil || !awaitsProof(ctx, s) {
		return err
	}
	return global.Solve(ctx, s)
}

// awaitsProof reports whether a search has ended unproved, but a global one could settle it.
func awaitsProof(ctx context.Context, s *search.State) bool {
	return !s.Done(ctx) && !s.Best.Runaway && !s.Refuted && !s.Program.Simulated()
}

// attemptProof gives the global search a limited try at what another method left unproved.
func (r *run) attemptProof(ctx context.Context, s *search.State) error {
	if !awaitsProof(ctx, s) {
		return nil
	}
	toBeat := s.Cutoff()
	err := global.Attempt(ctx, s)
	if s.Proves(s.Bound) || s.Best.Objective < toBeat {
		r.method = "global"
	}
	return err
}

// flattened is the method that writes the terms as plain rows, and solves that MINLP by outer approximation.
func flattened(formulation reform.Formulation) search.Method {
	return func(ctx context.Context, s *search.State) error {
		p, err := reform.Flatten(ctx, s.Program, formulation)
		if err != nil {
			return err
		}
		s.Tracef("%s: %d variables, %d rows", formulation, len(p.Variables), len(p.Rows))
		flat := search.New(ctx, p, s.Options)
		if !flat.Bounds.Infeasible {
			if err := loa.Solve(ctx, flat); err != nil {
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
		// The formulation's multipliers are not those of the model's rows, so solve once more in the terms found.
		s.Best = flat.Best
		s.Best.X, s.Best.Multipliers, s.Best.Converged = flat.Best.X[:len(s.Program.Variables)], nil, false
		best := s.NewVisit(s.Best.X)
		err = s.Solve(ctx, []*search.Visit{best}, func(v *search.Visit) []nlp.Start { return []nlp.Start{{Point: v.Config, Warm: true}} })
		if err == nil && !best.Converged && !flat.Best.Converged && !s.Program.Simulated() {
			err = s.Restart(ctx, best, search.Effort{Starts: 6, Work: 1e7})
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
