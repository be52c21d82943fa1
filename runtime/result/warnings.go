package result

import (
	"fmt"
	"math"

	"isdc/compiler/model"
	"isdc/lang/diag"
)

// breach gathers the times that one quantity, at one place in the model, lies outside its valid range.
type breach struct {
	valid  *model.ValidRange // of the instance that lies farthest out
	value  float64           // there
	point  int               // where that is, from 1
	points map[int]bool
	ranges map[int]bool
}

// Warnings has one warning for each quantity and place at which the point, or any point of the front,
// lies outside a valid range.
func (s *Solve) Warnings(m *model.Model) diag.List {
	points := []FrontPoint{{Solve: *s}}
	if s.Front != nil {
		points = s.Front.Points
	}
	var found diag.List
	for _, b := range breaches(m, points) {
		text := b.valid.What + " is " + b.amount()
		if s.Front != nil {
			text = fmt.Sprintf("%s is out of range at %d of %s; at point %d it is %s",
				b.valid.What, len(b.points), diag.Count(len(points), "point"), b.point, b.amount())
		}
		if s.Name != "" {
			text = "in " + s.Name + ", " + text
		}
		found = append(found, diag.Warningf(b.valid.Span, "%s", text))
	}
	return found
}

func breaches(m *model.Model, points []FrontPoint) []*breach {
	type place struct {
		span diag.Span
		what string
	}
	var all []*breach
	known := make(map[place]*breach)
	for i := range points {
		for _, out := range points[i].OutOfRange {
			valid := &m.ValidRanges[out.Range]
			b := known[place{valid.Span, valid.What}]
			if b == nil {
				b = &breach{points: map[int]bool{}, ranges: map[int]bool{}}
				all, known[place{valid.Span, valid.What}] = append(all, b), b
			}
			if b.valid == nil || excess(valid, out.Value) > excess(b.valid, b.value) {
				b.valid, b.value, b.point = valid, out.Value, i+1
			}
			b.points[i], b.ranges[out.Range] = true, true
		}
	}
	return all
}

func excess(valid *model.ValidRange, value float64) float64 {
	return max(valid.Lo-value, value-valid.Up)
}

// amount gives the farthest value with its instance, and the range.
func (b *breach) amount() string {
	text := fmt.Sprintf("%.6g", b.value)
	if math.IsNaN(b.value) {
		text = "undefined"
	}
	if len(b.valid.Labels) > 0 {
		text += " for " + model.JoinLabels(b.valid.Labels)
	}
	if len(b.ranges) > 1 {
		text += fmt.Sprintf(" (the worst of %d instances)", len(b.ranges))
	}
	switch lo, up := b.valid.Lo, b.valid.Up; {
	case math.IsInf(lo, 0):
		return fmt.Sprintf("%s, but the valid range ends at %.6g", text, up)
	case math.IsInf(up, 0):
		return fmt.Sprintf("%s, but the valid range starts at %.6g", text, lo)
	}
	return fmt.Sprintf("%s, but the valid range is %.6g to %.6g", text, b.valid.Lo, b.valid.Up)
}
