package nl

import "math"

// suffix holds values by column. Those that a file leaves out are 0.
type suffix struct {
	values map[int]float64
	name   stretch // the bytes of its name, for messages
}

// readSuffix keeps the suffixes of special ordered sets. The others are hints, such as priorities.
func (r *reader) readSuffix() {
	const subject, ofVariables, holdsReals = 3, 0, 4 // a mask, a value under it, and a flag
	kind, count, name := r.integer(), r.count(), r.name()
	value := func() float64 {
		if r.order != nil && kind&holdsReals == 0 {
			return float64(r.integer())
		}
		return r.bound() // Pyomo declares the weights of a set whole, whatever they are
	}
	numbersSets := name == "sosno" || name == "sos"
	if kind&subject != ofVariables || !numbersSets && name != "ref" && name != "sosref" {
		r.lines(count, func(int) { r.integer(); value() })
		return
	}
	_, before := r.suffixes[name]
	r.once(before, "the suffix "+name)
	s := suffix{map[int]float64{}, stretch{r.start, r.at}}
	r.lines(count, func(int) {
		j := r.index("variable", r.variables)
		_, before := s.values[j]
		r.once(before, "the suffix "+name+" of "+r.columns[j].Symbol.Name)
		v := value()
		if numbersSets && (v != math.Trunc(v) || math.Abs(v) > math.MaxInt32) {
			r.fail("the suffix %s numbers sets, so it takes whole numbers of at most nine digits, not %v", name, v)
		}
		s.values[j] = v
	})
	r.suffixes[name] = s
}
