package ground

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"isdc/compiler/data"
	"isdc/lang/check"
	"isdc/lang/diag"
	"isdc/lang/syntax"
)

// dataFile is the outcome of opening a file, which is read once however many statements name it.
type dataFile struct {
	*data.File
	err error
}

func (f *files) loadData(file string) (*data.File, error) {
	if known, ok := f.data[file]; ok {
		return known.File, known.err
	}
	p, err := f.locateFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no such file%s", diag.Hint(path.Base(file), f.list(path.Dir(file))))
	} else if err != nil {
		return nil, err
	}
	content, err := p.read(&f.limits)
	if err != nil {
		return nil, err
	}
	f.record(file, content)
	opened, err := data.Open(content, f.limits)
	if f.data == nil {
		f.data = map[string]dataFile{}
	}
	f.data[file] = dataFile{opened, err}
	return opened, err
}

func (f *files) loadTable(file, sheet string) (*data.Table, error) {
	switch {
	case strings.Contains(file, `\`):
		return nil, errBackslash
	case !slices.Contains(data.Extensions, strings.ToLower(path.Ext(file))):
		return nil, fmt.Errorf("the name of a data file ends in one of %s; save it as CSV or .xlsx", strings.Join(data.Extensions, " "))
	case f.folder == "":
		return nil, errors.New("this model was compiled without a folder, so it can read no files")
	}
	opened, err := f.loadData(file)
	if err != nil {
		return nil, err
	}
	return opened.Table(sheet)
}

func textOf(label *syntax.Label) string {
	if label == nil {
		return ""
	}
	return label.Text
}

// readFrom visits the entries that a declaration's file holds, and abandons the statement if any is faulty.
func (g *grounder) readFrom(a *check.DefineData, domain []*check.Symbol, visit func(data.Entry) error) {
	at := spanIn(a.Symbol, a.From.Path.Range)
	file := g.files.below(at.File, a.From.Path.Text)
	table, err := g.files.loadTable(file, textOf(a.From.Sheet))
	if err != nil {
		problem, placed := errors.AsType[data.Problem](err)
		if !placed {
			problem.Message = err.Error()
		}
		g.reportOnce(diag.Errorf(at, "%s", problem.In(g.files.shown(file), "")))
		g.exhausted = g.limits.Exhausted()
		g.abandon()
	}
	request := data.Request{
		Name: a.Symbol.Name, IsSet: a.Symbol.Kind == check.Set, Column: textOf(a.From.Column), Description: a.Symbol.Description,
		IsParameter: func(name string) bool {
			other := g.program.Find(name)
			return other != nil && other.Kind == check.Parameter
		},
	}
	for _, set := range domain {
		index := data.Index{
			Name: set.Name, Headings: g.headingsOf(set, table),
			Unknown: func(label string) string { return g.notIn(set, fmt.Sprintf("%.200s", label), at).Message },
		}
		for _, p := range g.orderOf(set).members {
			index.Labels = append(index.Labels, g.labelOf(set, p))
		}
		request.Indices = append(request.Indices, index)
		g.work += len(index.Labels)
	}
	g.work += table.Size()
	g.spend(at)
	sound := true
	for _, problem := range table.Read(request, visit) {
		d := diag.Errorf(at, "%s", problem.In(g.files.shown(file), table.Sheet))
		if problem.Warning {
			d.Severity = diag.Warning
		}
		sound = sound && problem.Warning
		g.reportOnce(d)
	}
	if !sound {
		g.abandon()
	}
	if request.IsSet && len(domain) == 0 && request.Column != "" {
		g.content(a.Symbol).column = &column{table, request.Column}
	}
}

// column is where a root set was read from.
type column struct {
	table   *data.Table
	heading string
}

// headingsOf returns what may head the labels of a set in a table: the column that it was read from if that is there, its own
// name, those of the sets that it is an alias or a subset of, and its column in another table.
func (g *grounder) headingsOf(set *check.Symbol, table *data.Table) []string {
	headings := []string{set.Name}
	for outer := set; ; outer = outer.Domain[0] {
		if headings = append(headings, outer.Domain[0].Name); outer.IsRoot() {
			break
		}
	}
	if from := g.state(set.Root()).column; from != nil && from.table == table {
		headings = slices.Insert(headings, 0, from.heading)
	} else if from != nil {
		headings = append(headings, from.heading)
	}
	return slices.Compact(headings)
}

// reportOnce adds a diagnostic about a data file, unless another statement or instance has had the same.
func (g *grounder) reportOnce(d diag.Diagnostic) {
	if g.said == nil {
		g.said = map[string]bool{}
	}
	if !g.said[d.Message] {
		g.said[d.Message] = true
		g.problems = append(g.problems, g.trail().Place(d))
	}
}

func (g *grounder) readLabels(a *check.DefineData) (labels []string) {
	g.readFrom(a, nil, func(e data.Entry) error {
		labels = append(labels, strings.Clone(e.Labels[0])) // or it would keep the whole file in memory
		g.admitEntries(a.Symbol.Span, float64(g.entries+len(labels)))
		return nil
	})
	return labels
}

func (g *grounder) readFileEntries(a *check.DefineData) {
	t, indices := g.content(a.Symbol).table, keyOf(a.Loop)
	g.readFrom(a, a.Symbol.Domain, func(e data.Entry) error {
		for k, label := range e.Labels {
			g.env[a.Loop.Steps[k].Slot], _ = g.find(a.Symbol.Domain[k], label)
		}
		key, _ := g.key(t, indices)
		if a.Loop == nil || g.holds(a.Loop) {
			g.store(a.Symbol, key, e.Value, a.Symbol.Span)
		} else if e.Value != 0 {
			return fmt.Errorf("%s is outside the domain %s", g.tupleName(a.Symbol, key), a.Loop.Span.Brief())
		}
		return nil
	})
}
