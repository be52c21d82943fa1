// Command dump prints a model's first solve as JSON, from which the benchmark builds it for other solvers.
// "dump MODEL.isd" keeps the disjunctions, and "dump MODEL.isd bigm" writes them by big-M.
//
// This package is internal to isdc and may change in any release.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"isdc/compiler/expr"
	"isdc/compiler/ground"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

// description is a [program.Program]. A number that is missing or infinite is null.
type description struct {
	Variables    []variable
	Nodes        []node // operands first
	Rows         []row
	Indicators   []int // by disjunct
	Disjunctions []disjunction
	Objective    expr.ID // to be minimised
	Weight       float64 // the objective is the model's times this
}

type variable struct {
	Lo, Up, Start *float64
	Integer       bool
}

type node struct {
	ID     expr.ID
	Op     string
	Number *float64
	Args   []expr.Term
}

type row struct {
	Term   model.DisjunctID
	Body   expr.ID
	Lo, Up *float64
}

type disjunction struct {
	Parent    model.DisjunctID
	Inclusive bool
	Terms     []model.DisjunctID
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(args []string) error {
	flat := len(args) == 2 && args[1] == "bigm"
	if len(args) != 1 && !flat {
		return errors.New("usage: dump MODEL.isd [bigm]")
	}
	p, err := load(args[0], flat)
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(describe(p))
}

func load(path string, flat bool) (*program.Program, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	m, problems := ground.Compile(path, text, ground.Options{Folder: filepath.Dir(path)})
	switch {
	case problems.HasErrors():
		return nil, problems
	case len(m.Solves) != 1 || len(m.Solves[0].Epsilons) > 0 || len(m.Externals) > 0:
		return nil, errors.New("only a model with one solve, no sweep and no simulator can be compared")
	}
	p := reform.Lower(m, m.Solves[0])
	if flat && len(p.Disjuncts) > 0 {
		return reform.Flatten(context.Background(), p, reform.BigM)
	}
	return p, nil
}

func finite(v float64) *float64 {
	if !expr.Finite(v) {
		return nil
	}
	return &v
}

func describe(p *program.Program) description {
	out := description{Objective: p.Objective, Weight: p.Goals[0].Weight,
		Variables: []variable{}, Rows: []row{}, Indicators: []int{}, Disjunctions: []disjunction{}}
	for _, v := range p.Variables {
		out.Variables = append(out.Variables, variable{finite(v.Bounds.Lo), finite(v.Bounds.Up), finite(v.Start), v.Integer})
	}
	roots := []expr.ID{p.Objective}
	for _, r := range p.Rows {
		out.Rows, roots = append(out.Rows, row{r.Disjunct, r.Body, finite(r.Range.Lo), finite(r.Range.Up)}), append(roots, r.Body)
	}
	for _, id := range expr.NewWalker(p.Graph).Nodes(roots...) {
		out.Nodes = append(out.Nodes, node{id, p.Graph.Op(id).String(), finite(p.Graph.Number(id)), append([]expr.Term{}, p.Graph.Args(id)...)})
	}
	for _, t := range p.Disjuncts {
		out.Indicators = append(out.Indicators, t.Indicator)
	}
	for _, d := range p.Disjunctions {
		out.Disjunctions = append(out.Disjunctions, disjunction{d.Parent, d.Inclusive, append([]model.DisjunctID{}, d.Disjuncts...)})
	}
	return out
}
