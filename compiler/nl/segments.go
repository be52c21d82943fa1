package nl

import (
	"fmt"
	"math"

	"isdc/compiler/expr"
	"isdc/compiler/interval"
	"isdc/compiler/model"
)

// function is a constraint or an objective, as far as it has been read.
type function struct {
	name      string
	nonlinear expr.ID
	linear    []expr.Term
	stated    bool // its expression has been read
	bounds    interval.Interval
	sense     model.Sense
}

// definition is a defined variable. Its depth is 0 until it has been read.
type definition struct {
	node  expr.ID
	depth int
}

func (r *reader) segment() {
	key := r.key()
	if key == 'r' || key == 'b' {
		r.once(r.seen[key], fmt.Sprintf("the segment %c", key))
	}
	r.seen[key] = true
	switch key {
	case 'C':
		r.body(&r.rows[r.index("constraint", r.constraints)])
	case 'O':
		f := &r.goals[r.index("objective", r.objectives)]
		if f.sense = model.Minimize; r.integer() != 0 {
			f.sense = model.Maximize
		}
		r.body(f)
	case 'J':
		r.entries -= r.linearPart(&r.rows[r.index("constraint", r.constraints)])
	case 'G':
		r.objectiveEntries -= r.linearPart(&r.goals[r.index("objective", r.objectives)])
	case 'V':
		r.define()
	case 'F':
		i := r.index("function", r.functions)
		r.integer() // whether it takes strings
		r.integer() // how many arguments it takes
		r.imported[i] = r.name()
		r.endLine()
	case 'L':
		name := r.rowName(r.constraints+r.index("logical constraint", math.MaxInt32), "")
		r.fail("the model has a logical constraint%s, which isdc does not take from an .nl file; write the model in .isd", aside(name))
	case 'S':
		r.readSuffix()
	case 'r':
		r.lines(r.constraints, func(i int) { r.rows[i].bounds = r.readBounds(r.rows[i].name) })
	case 'b':
		r.lines(r.variables, func(j int) {
			v := &r.columns[j]
			b := r.readBounds(v.Symbol.Name)
			v.Lo, v.Up = b.Lo, b.Up
		})
	case 'x':
		r.lines(r.count(), func(int) { r.columns[r.index("variable", r.variables)].Start = r.number() })
	case 'd': // starting duals, which no method takes
		r.lines(r.count(), func(int) { r.integer(); r.bound() })
	case 'k', 'K': // the lengths of columns, which the J segments imply
		r.lines(r.count(), func(int) { r.integer() })
	default:
		r.fail("expected a segment such as C, O, r or b, not %q", key)
	}
}

func aside(name string) string {
	if name == "" {
		return ""
	}
	return " (" + name + ")"
}

func (r *reader) once(before bool, what string) {
	if before {
		r.fail("%s is given twice", what)
	}
}

// lines ends a segment's first line, and reads those that follow.
func (r *reader) lines(count int, read func(i int)) {
	r.endLine()
	for i := range count {
		read(i)
		r.endLine()
	}
}

func (r *reader) body(f *function) {
	r.once(f.stated, f.name)
	r.endLine()
	r.subject = f.name
	f.nonlinear, f.stated = r.expression(1), true
}

func (r *reader) linearPart(f *function) int {
	r.once(f.linear != nil, "the linear part of "+f.name)
	r.lines(r.count(), func(int) {
		node := r.graph.Var(r.index("variable", r.variables))
		f.linear = append(f.linear, expr.Term{Coef: r.number(), Node: node})
	})
	return len(f.linear)
}

func (r *reader) define() {
	j := r.index("variable", r.variables+r.defined)
	if j < r.variables {
		r.fail("%s is a variable of the model, and cannot be defined", r.columns[j].Symbol.Name)
	}
	r.subject, r.depthReached = fmt.Sprintf("the defined variable %d%s", j, aside(nameAt(r.names.Columns, j))), 0
	d := &r.definitions[j-r.variables]
	r.once(d.depth > 0, r.subject)
	count := r.count()
	r.integer() // where it is used
	var terms []expr.Term
	r.lines(count, func(int) {
		node := r.variable(1)
		terms = append(terms, expr.Term{Coef: r.number(), Node: node})
	})
	d.node = r.graph.Sum(0, append(terms, expr.Term{Coef: 1, Node: r.expression(1)})...)
	d.depth = r.depthReached
}

func (r *reader) readBounds(name string) interval.Interval {
	b := interval.Whole
	switch kind := r.key(); kind {
	case '0':
		b.Lo, b.Up = r.bound(), r.bound()
	case '1':
		b.Up = r.bound()
	case '2':
		b.Lo = r.bound()
	case '3':
	case '4':
		b.Lo = r.number()
		b.Up = b.Lo
	case '5':
		r.fail("%s is a complementarity condition, which isdc does not take from an .nl file; write it as a disjunction in .isd", name)
	default:
		r.fail("expected the kind of bounds on %s, from 0 to 4, not %q", name, kind)
	}
	return b
}
