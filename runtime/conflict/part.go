package conflict

import (
	"math"
	"slices"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/runtime/result"
)

// part builds the model that has only some requirements. Its variables are those that they read.
type part struct {
	*subject
	out        *model.Model
	copier     *expr.Rewriter
	position   map[int]int                           // by the subject's variable
	disjunctAt map[model.DisjunctID]model.DisjunctID // by the subject's disjunct, if its disjunction is kept
}

// only returns the model with the listed requirements, and with a disjunct forced on unless that is Global.
// The list is in the order that statements and limits give.
func (s *subject) only(list []requirement, forced model.DisjunctID) *model.Model {
	p := &part{subject: s, out: &model.Model{Graph: expr.NewGraph()}, position: map[int]int{},
		disjunctAt: map[model.DisjunctID]model.DisjunctID{model.Global: model.Global}}
	g := p.out.Graph
	p.copier = expr.NewSubstitution(s.Graph, g, func(j int) expr.ID { return g.Var(p.variable(j)) })
	for _, r := range list {
		if r.kind == result.DisjunctionCause {
			p.addDisjunction(r.index)
		}
	}
	p.freeSharedHeads()
	for _, r := range list {
		if disjunct, applies := p.disjunctAt[s.disjunct(r)]; applies {
			p.add(r, disjunct)
		}
	}
	for t := forced; t != model.Global; t = s.Disjunctions[s.Disjuncts[t].Disjunction].Parent {
		p.force(t)
	}
	return p.out
}

func (p *part) variable(j int) int {
	at, known := p.position[j]
	if !known {
		at = len(p.out.Variables)
		v := unlimited(p.Variables[j])
		v.Disjunct = model.Global
		p.position[j], p.out.Variables = at, append(p.out.Variables, v)
		p.out.Graph.Var(at)
	}
	return at
}

// addDisjunction does nothing if the parent's disjunction has been left out.
func (p *part) addDisjunction(index int) {
	d := p.Disjunctions[index]
	parent, applies := p.disjunctAt[d.Parent]
	if !applies {
		return
	}
	var heads []int
	for k, t := range d.Disjuncts {
		p.disjunctAt[t], heads = model.DisjunctID(len(p.out.Disjuncts)+k), append(heads, p.Disjuncts[t].Head)
	}
	p.addChoice(d.Origin, parent, d.Inclusive, heads...)
}

func (p *part) addChoice(origin model.Origin, parent model.DisjunctID, inclusive bool, heads ...int) {
	d := model.Disjunction{Origin: origin, Parent: parent, Inclusive: inclusive}
	for _, head := range heads {
		if head != model.Otherwise {
			head = p.variable(head)
		}
		d.Disjuncts = append(d.Disjuncts, model.DisjunctID(len(p.out.Disjuncts)))
		p.out.Disjuncts = append(p.out.Disjuncts, model.Disjunct{Disjunction: len(p.out.Disjunctions), Head: head})
	}
	p.out.Disjunctions = append(p.out.Disjunctions, d)
}

// freeSharedHeads keeps a Boolean free to be true where a disjunction that has been left out allowed that.
// It would otherwise need the parent of one of its remaining disjuncts.
func (p *part) freeSharedHeads() {
	for t, disjunct := range p.Disjuncts {
		_, kept := p.disjunctAt[model.DisjunctID(t)]
		if _, shared := p.position[disjunct.Head]; kept || !shared {
			continue
		}
		d := p.Disjunctions[disjunct.Disjunction]
		parent, found := p.disjunctAt[d.Parent]
		for up := d.Parent; !found; parent, found = p.disjunctAt[up] {
			up = p.Disjunctions[p.Disjuncts[up].Disjunction].Parent
		}
		p.addChoice(d.Origin, parent, true, disjunct.Head, model.Otherwise)
	}
}

func (p *part) add(r requirement, disjunct model.DisjunctID) {
	switch r.kind {
	case result.ConstraintCause:
		row := p.Rows[r.index]
		row.Disjunct, row.Body = disjunct, p.copier.Rewrite(row.Body)
		p.out.Rows = append(p.out.Rows, row)
	case result.LogicCause:
		statement := p.Logic[r.index]
		statement.Disjunct, statement.Node = disjunct, p.copier.Rewrite(statement.Node)
		p.out.Logic = append(p.out.Logic, statement)
	case result.ObjectiveCause, result.RangeCause:
		row := model.Row{Origin: model.Origin{Symbol: &model.Symbol{Span: p.statement.Span}}, Disjunct: model.Global,
			Body: p.copier.Rewrite(p.goals[r.index].Objective), Lo: math.Inf(-1), Up: math.Inf(1)}
		if r.kind == result.RangeCause {
			row.Lo, row.Up = p.ranges[r.index][0], p.ranges[r.index][1]
		}
		p.out.Rows = append(p.out.Rows, row)
	case result.LowerCause:
		p.own(r.index).Lo = p.Variables[r.index].Lo
	case result.UpperCause:
		p.own(r.index).Up = p.Variables[r.index].Up
	case result.IntegerCause:
		p.own(r.index).Kind = model.Integer
	}
}

func (p *part) own(j int) *model.Variable {
	at := p.variable(j)
	return &p.out.Variables[at]
}

// force requires a disjunct's Boolean, or for an "otherwise" forbids the others.
func (p *part) force(t model.DisjunctID) {
	g, d := p.out.Graph, p.Disjunctions[p.Disjuncts[t].Disjunction]
	truth := func(t model.DisjunctID) expr.ID { return g.Var(p.variable(p.Disjuncts[t].Head)) }
	var node expr.ID
	if p.Disjuncts[t].Head != model.Otherwise {
		node = truth(t)
	} else {
		var others []expr.ID
		for _, other := range d.Disjuncts[:slices.Index(d.Disjuncts, t)] {
			others = append(others, truth(other))
		}
		node = g.Not(g.Or(others...))
	}
	p.out.Logic = append(p.out.Logic, model.Proposition{Origin: d.Origin, Disjunct: model.Global, Node: node})
}
