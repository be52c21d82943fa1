package check

import (
	"errors"
	"math"
	"slices"

	"isdc/lang/diag"
	"isdc/lang/limit"
	"isdc/lang/syntax"
)

// Resolve says what each name refers to, in some files and in all that they import. It runs the checker, reports
// no errors, and leaves the trees whole. If files is nil, every import fails.
//
// The checker records the names of a statement before it checks that, so no error hides one. It does so when it
// first meets the statement, which for a block is at its declaration; the uses add only what the parameters stand for.
// Members and named arguments depend on that, so they are bound last.
func Resolve(files Files, trees ...*syntax.Tree) map[*syntax.Tree]*Resolution {
	if files == nil {
		files = noFiles{}
	}
	r := &recorder{files: map[*syntax.Tree]*Resolution{}, declarations: map[diag.Span]*Declaration{}}
	for _, tree := range trees {
		r.file(tree)
	}
	for i := 0; i < len(r.order); i++ { // it grows by the imports
		if f := r.order[i]; f.namespaces == nil {
			c := newChecker(f.Tree, files, limit.Values{})
			c.recorder, c.statements = r, slices.Clone(c.statements)
			c.recordFile()
			c.checkFile()
		}
	}
	r.adoptEarlyNames()
	for _, f := range r.order {
		f.bindMembers()
	}
	return r.files
}

type noFiles struct{}

func (noFiles) Load(*syntax.Tree, string) (*syntax.Tree, error) { return nil, errors.ErrUnsupported }

func (noFiles) Standard() []string { return nil }

// recorder holds what Resolve has found so far.
type recorder struct {
	files        map[*syntax.Tree]*Resolution
	declarations map[diag.Span]*Declaration // by the span of the name, which its symbols have too
	order        []*Resolution
	unknown      []unknownName
}

type unknownName struct {
	*Mention
	in *namespace
}

// file returns the resolution of a tree, which is empty until the checker has been there.
func (r *recorder) file(tree *syntax.Tree) *Resolution {
	if r.files[tree] == nil {
		f := &Resolution{Tree: tree, byRange: map[syntax.Range]*Mention{}}
		f.top = &namespace{file: f, extent: syntax.Range{End: math.MaxInt32}}
		r.files[tree], r.order = f, append(r.order, f)
	}
	return r.files[tree]
}

// adoptEarlyNames ties a name that is used too early to its declaration. It is an error, but plain what is meant.
func (r *recorder) adoptEarlyNames() {
	for _, m := range r.unknown {
		if d := m.in.lookUp(m.Text, math.MaxInt32); d != nil {
			m.Targets = []*Declaration{d}
		}
	}
}

// bindMembers binds members and named arguments. Each comes after its holder, so one pass is enough.
func (f *Resolution) bindMembers() {
	for _, m := range f.Mentions {
		switch {
		case m.holder == nil:
		case m.Kind == ArgumentName:
			m.Targets = Named(FormalsOf(m.holder.Targets), m.Text)
		default:
			m.Targets = MembersNamed(m.holder.Targets, m.Text, m.isDisplayed)
		}
	}
}
