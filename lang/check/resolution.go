package check

import (
	"slices"

	"isdc/lang/syntax"
)

// Resolution is what the names in one file refer to.
type Resolution struct {
	Tree     *syntax.Tree
	Mentions []*Mention // in an order that does not depend on how the names are spelt
	Imports  []Import   // those whose file was found
	Broken   []syntax.Range

	byRange    map[syntax.Range]*Mention
	top        *namespace
	namespaces []*namespace // each after those around it
}

// Import is the path in an import, with the file that it means.
type Import struct {
	Path syntax.Range
	Tree *syntax.Tree
}

// MentionKind is the part that a name plays where it is written.
type MentionKind uint8

// The kinds of mention.
const (
	PlainName MentionKind = iota
	DeclaredName
	MemberName // or attribute
	ArgumentName
)

// Mention is a name where it is written.
type Mention struct {
	syntax.Name
	Kind MentionKind

	// Targets is empty for a name that is built in or unknown. It has several declarations if a block's parameter
	// stands for several things, or if uses in several disjuncts share the name.
	Targets []*Declaration

	holder      *Mention // what stands before the dot of a member, or is called with a named argument
	isDisplayed bool     // a display statement also sees the uses in disjuncts
}

// Target returns the first of the targets, or nil. The mention may be nil.
func (m *Mention) Target() *Declaration {
	if m == nil || len(m.Targets) == 0 {
		return nil
	}
	return m.Targets[0]
}

// Mention returns the last name of a path, such as F in comp(s).F(j), or nil if x is no path.
func (f *Resolution) Mention(x syntax.Expr) *Mention {
	switch x := syntax.Unwrap(x).(type) {
	case *syntax.Name:
		return f.byRange[x.Range]
	case *syntax.Member:
		return f.byRange[x.Field.Range]
	case *syntax.Call:
		return f.Mention(x.Callee)
	}
	return nil
}

// LookUp returns what a name would refer to at an offset, for text that has no tree. Like a display statement,
// it also finds the uses in the file's disjuncts.
func (f *Resolution) LookUp(name string, offset int32) []*Declaration {
	if d := f.namespaceAt(offset).lookUp(name, offset); d != nil {
		return []*Declaration{d}
	}
	return Named(f.top.inDisjuncts, name)
}

// Visible returns the declarations that are in scope at an offset. One that hides another comes before it.
func (f *Resolution) Visible(offset int32) (visible []*Declaration) {
	for n := f.namespaceAt(offset); n != nil; n = n.outer {
		for _, d := range n.declared {
			if d.visibleFrom <= offset {
				visible = append(visible, d)
			}
		}
	}
	return visible
}

func (f *Resolution) namespaceAt(offset int32) *namespace {
	for _, n := range slices.Backward(f.namespaces) {
		if n.extent.Start <= offset && offset <= n.extent.End {
			return n
		}
	}
	return f.top
}

// namespace is the record of one level of names: what a file, block, function or disjunct declares.
type namespace struct {
	file        *Resolution
	extent      syntax.Range
	outer       *namespace
	owner       *Declaration // the block or function that it is in, if any
	declared    []*Declaration
	byName      map[string]*Declaration
	inDisjuncts []*Declaration // the uses in the disjuncts of a file or block
}

// inner returns an empty namespace inside n.
func (n *namespace) inner(extent syntax.Range, owner *Declaration) *namespace {
	inner := &namespace{file: n.file, extent: extent, outer: n, owner: owner}
	n.file.namespaces = append(n.file.namespaces, inner)
	return inner
}

// body returns the namespace of the block, function or file that n is in.
func (n *namespace) body() *namespace {
	if n.owner != nil {
		return n.owner.body
	}
	return n.file.top
}

// add enters a declaration. Of two with one name the first counts, unless it is a guess.
func (n *namespace) add(d *Declaration) {
	if n.byName == nil {
		n.byName = map[string]*Declaration{}
	}
	if earlier := n.byName[d.Text]; earlier == nil || earlier.Kind == Unknown {
		n.byName[d.Text] = d
	}
	n.declared = append(n.declared, d)
	if body := n.body(); d.Kind == Instances && n != body {
		body.inDisjuncts = append(body.inDisjuncts, d)
	}
}

func (n *namespace) lookUp(name string, offset int32) *Declaration {
	for ; n != nil; n = n.outer {
		if d := n.byName[name]; d != nil && d.visibleFrom <= offset {
			return d
		}
	}
	return nil
}
