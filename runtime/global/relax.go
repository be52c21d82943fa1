package global

import (
	"math"

	"isdc/compiler/ad"
	"isdc/compiler/interval"
	"isdc/compiler/model"
	"isdc/compiler/program"
	"isdc/compiler/relax"
)

// linearRow is an affine row of the factored program.
type linearRow struct {
	row
	disjunct model.DisjunctID
}

// shape is a compound expression of proved curvature, which is cut as a whole as well as atom by atom.
type shape struct {
	relax.Atom
	evaluator *ad.Evaluator
}

// state returns the bounds of a disjunct's indicator.
func (t *Tree) state(disjunct model.DisjunctID, box []interval.Interval) interval.Interval {
	if disjunct == model.Global {
		return interval.Point(1)
	}
	return box[t.factored.Disjuncts[disjunct].Indicator]
}

// relax builds the linear relaxation of a box. The rows of a disjunct that is still open get an M from that box.
func (w *worker) relax(box []interval.Interval, inherited []row) (*relaxation, error) {
	l, err := newRelaxation(box)
	if err != nil {
		return nil, err
	}
	for i, r := range w.linear {
		r.key = rowKey{source: int32(i)}
		switch state := w.state(r.disjunct, box); {
		case state.Lo == 1:
			l.add(r.row)
		case state.Up == 1:
			w.addWithM(l, r)
		}
	}
	for i := range w.atoms {
		if w.state(w.atoms[i].Disjunct, box).Lo == 1 {
			for k, r := range w.envelope(&w.atoms[i], box) {
				r.atom, r.key = i, rowKey{int32(i), firstPlane + int32(k)}
				l.add(r)
			}
		}
	}
	for _, s := range w.shapes {
		if w.state(s.Disjunct, box).Lo == 1 && len(s.evaluator.GradCol) == 1 {
			w.addChord(l, s)
		}
	}
	for _, r := range inherited {
		l.add(r)
	}
	return l, nil
}

func (w *worker) addWithM(l *relaxation, r linearRow) {
	var reach interval.Interval
	for _, e := range r.entries {
		reach = reach.Add(l.box[e.Column].Scale(e.Coef))
	}
	indicator := w.factored.Disjuncts[r.disjunct].Indicator
	for _, side := range [2]float64{1, -1} {
		highest, most := reach.Scale(side).Up, r.allowed.Scale(side).Up
		if m := highest - most; m > 0 && m < steepest {
			entries := append(make([]program.Entry, 0, len(r.entries)+1), program.Entry{Column: indicator, Coef: side * m})
			allowed := interval.Interval{Lo: math.Inf(-1), Up: highest + 1e-9*(math.Abs(highest)+m)}
			l.add(row{entries: program.Merged(append(entries, r.entries...)), allowed: allowed.Scale(side), atom: noAtom, key: rowKey{r.key.source, int32(side)}})
		}
	}
}

// addChord bounds a shape of one variable on the side that its tangents do not.
func (w *worker) addChord(l *relaxation, s shape) {
	v := int(s.evaluator.GradCol[0])
	u := l.box[v].Meet(w.Bounds.In(s.Disjunct, v))
	var ends [2]float64
	for i, at := range [2]float64{u.Lo, u.Up} {
		w.point[v] = at
		ends[i], _ = s.evaluator.Values(w.point, nil)
	}
	if line, ok := relax.Chord(relax.Operand{Plane: relax.Variable(v), Range: u}, ends[0], ends[1]); ok {
		r := rowOf(relax.Estimator{Plane: line, Side: -relax.SideOf(s.Curvature)}, s.Result)
		r.key = rowKey{int32(s.Result), chord}
		l.add(r)
	}
}

// separate adds the tangents that cut off a point, and returns how many.
func (w *worker) separate(l *relaxation, x []float64) int {
	before := len(l.rows)
	cut := func(r row) {
		var value, size float64
		for _, e := range r.entries {
			value, size = value+e.Coef*x[e.Column], max(size, math.Abs(e.Coef))
		}
		if r.allowed.Lo-value > 1e-6*max(size, 0.01*math.Abs(value)) {
			r.lasting, r.key = true, l.newCutKey()
			l.add(r)
		}
	}
	for i := range w.atoms {
		if a := &w.atoms[i]; len(a.operands) == 1 && w.state(a.Disjunct, l.box).Lo == 1 {
			if e, ok := w.cutAt(a, l.box, x[a.operands[0]]); ok {
				r := rowOf(e, a.Result)
				r.atom = i
				cut(r)
			}
		}
	}
	for _, s := range w.shapes {
		if w.state(s.Disjunct, l.box).Lo == 1 {
			cut(w.shapeTangent(s, l.box, x))
		}
	}
	return len(l.rows) - before
}

func (w *worker) shapeTangent(s shape, box []interval.Interval, x []float64) row {
	variables := s.evaluator.GradCol
	for _, step := range [...]float64{0, 1e-3, 0.1} {
		for _, v := range variables {
			near := box[v].Meet(interval.Interval{Lo: x[v] - 1, Up: x[v] + 1})
			w.point[v] = w.Bounds.In(s.Disjunct, int(v)).Clamp(x[v] + step*(near.Lo/2+near.Up/2-x[v]))
		}
		if tangent, ok := relax.Tangent(s.evaluator, w.point); ok {
			return rowOf(relax.Estimator{Plane: tangent, Side: relax.SideOf(s.Curvature)}, s.Result)
		}
	}
	return row{allowed: interval.Whole}
}
