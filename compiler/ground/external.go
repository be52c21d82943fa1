package ground

import (
	"math"
	"strings"

	"isdc/compiler/expr"
	"isdc/compiler/model"
	"isdc/lang/check"
)

const (
	defaultNoise   = 1e-8
	mostNoise      = 0.01
	defaultTimeout = 600 // seconds
)

// external is a declared external block, which enters the model with the first of its outputs.
type external struct {
	model.External
	number  int // among the model's; -1 while it is unused
	outputs map[outputKey]int
}

type outputKey struct {
	port   int32
	labels string // one to a line, since a label may hold a comma
}

func (g *grounder) declareExternal(a *check.DefineExternal) {
	e := model.External{Command: a.Command, CommandSpan: a.CommandSpan, Folder: g.files.folder, Noise: defaultNoise, Timeout: defaultTimeout}
	if a.Noise != nil {
		if e.Noise = g.eval(a.Noise).num; e.Noise < 0 || e.Noise > mostNoise {
			g.fail(a.Noise.Span, "the noise is the relative error of the outputs, from 0 to %s, but is %s", number(mostNoise), number(e.Noise))
		}
	}
	if a.Timeout != nil {
		if e.Timeout = g.eval(a.Timeout).num; e.Timeout <= 0 || math.IsInf(e.Timeout, 1) {
			g.fail(a.Timeout.Span, "the timeout must be a positive and finite number of seconds, but is %s", number(e.Timeout))
		}
	}
	g.content(a.Symbol).external = &external{External: e, number: -1, outputs: map[outputKey]int{}}
}

// defineExternal lists the ports in the second pass, when a set of tuples can no longer change.
func (g *grounder) defineExternal(a *check.DefineExternal) {
	e := g.state(a.Symbol).external
	e.Symbol = g.modelSymbol(a.Symbol)
	for _, port := range a.Inputs {
		e.Inputs = append(e.Inputs, g.port(a, port, func() {}))
	}
	for i, port := range a.Outputs {
		e.Outputs = append(e.Outputs, g.port(a, port, func() { e.outputs[g.outputKey(int32(i), port.Loop)] = len(e.outputs) }))
	}
}

// port lists the labels of an input or output, and calls visit at each of its values.
func (g *grounder) port(a *check.DefineExternal, declared check.Port, visit func()) model.Port {
	port := model.Port{Name: declared.Name.Text, Indexed: declared.Loop != nil}
	taken := map[string]bool{}
	g.admitEntries(a.Symbol.Span, float64(g.entries)+g.certainTuples(declared.Loop))
	g.each(declared.Loop, nil, func() {
		g.entries++
		g.admitEntries(a.Symbol.Span, float64(g.entries))
		if port.Indexed {
			label := strings.Join(g.ownLabels(declared.Loop), ",")
			if taken[label] {
				g.fail(a.Symbol.Span, "two values of %q would reach the simulator as %q, since it gets labels joined by commas; "+
					"write the labels without commas", port.Name, label)
			}
			port.Labels, taken[label] = append(port.Labels, label), true
		}
		visit()
	})
	return port
}

func (g *grounder) ownLabels(loop *check.Loop) []string {
	return g.instanceLabels(loop)[len(g.frame.labels):]
}

func (g *grounder) outputKey(port int32, loop *check.Loop) outputKey {
	return outputKey{port, strings.Join(g.ownLabels(loop), "\n")}
}

func (g *grounder) output(n *check.Node) value {
	e := g.state(n.Symbol).external
	var inputs []expr.ID
	for i := range n.Args {
		input := &n.Args[i].Args[0]
		g.each(n.Args[i].Loop, nil, func() {
			v := g.eval(input)
			if !v.varies && !expr.Finite(v.num) {
				g.fail(input.Symbol.Span, "the input %q must be finite, but is %s", input.Symbol.Name, number(v.num))
			}
			inputs = append(inputs, g.nodeOf(v))
		})
	}
	if e.number < 0 {
		e.number, g.model.Externals = len(g.model.Externals), append(g.model.Externals, e.External)
	}
	return g.valueOf(g.graph.Output(e.number, e.outputs[g.outputKey(n.Slot, n.Loop)], inputs...), n)
}
