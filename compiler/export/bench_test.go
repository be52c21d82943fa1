package export

import (
	"io"
	"testing"

	"isdc/compiler/ground"
	"isdc/compiler/presolve"
	"isdc/compiler/program"
	"isdc/compiler/reform"
)

// jobShop has a disjunction for each pair of jobs on each machine.
const jobShop = `
	set job = range(1, 60), machine = range(1, 5);
	alias (job, other);
	parameter hours(job, machine) = 1 + mod(3 * ord(job) + ord(machine), 8);
	variable begin(job, machine) in [0, 2000], span in [0, 2000];
	boolean ahead(job, other, machine);
	equation route(job, machine)$(ord(machine) > 1).. begin(job, machine - 1) + hours(job, machine - 1) <= begin(job, machine);
	equation finish(job, machine).. begin(job, machine) + hours(job, machine) <= span;
	disjunction turn(job, other, machine)$(ord(job) < ord(other)) {
		when ahead(job, other, machine) { begin(job, machine) + hours(job, machine) <= begin(other, machine); }
		when ahead(other, job, machine) { begin(other, machine) + hours(other, machine) <= begin(job, machine); }
	}
	solve minimizing span;`

func BenchmarkStages(b *testing.B) {
	m, problems := ground.Compile("shop.isd", []byte(jobShop), ground.Options{})
	if problems.HasErrors() {
		b.Fatal(problems)
	}
	lower := func() *program.Program { return reform.Lower(m, m.Solves[0]) }
	flatten := func(formulation reform.Formulation) error {
		_, err := reform.Flatten(b.Context(), lower(), formulation)
		return err
	}
	lowered, linear := lower(), mustLinearise(b, jobShop, reform.BigM)
	for _, stage := range []struct {
		name string
		run  func() error
	}{
		{"lower", func() error { lower(); return nil }},
		{"tighten", func() error { presolve.Tighten(b.Context(), lowered); return nil }},
		{"lower-to-bigm", func() error { return flatten(reform.BigM) }},
		{"lower-to-hull", func() error { return flatten(reform.Hull) }},
		{"write-lp", func() error { return linear.WriteLP(io.Discard) }},
		{"write-mps", func() error { return linear.WriteMPS(io.Discard) }},
	} {
		b.Run(stage.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := stage.run(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
