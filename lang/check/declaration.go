package check

import (
	"slices"

	"isdc/lang/syntax"
)

// Declaration is a name where it is declared. A name in a block has a [Symbol] for each use, but one Declaration,
// which keeps its kind and its parts even if it has an error.
type Declaration struct {
	syntax.Name
	File        *Resolution
	Kind        Kind // Unknown if it is a guess from a broken statement
	Statement   syntax.Statement
	Owner       *Declaration // the block or function that it belongs to, if any
	Description string
	Indices     []syntax.Expr
	Origin      syntax.Expr    // the set of an alias, or the call of a use
	Default     syntax.Expr    // of an Argument
	Formals     []*Declaration // of a block or function

	visibleFrom int32
	body        *namespace     // of a block, function or library
	standsFor   []*Declaration // what is passed for an Argument, or the blocks of a use
}

// Refers returns what a part of the declaration, such as an index or its Origin, refers to; or nil.
func (d *Declaration) Refers(x syntax.Expr) *Declaration { return d.File.Mention(x).Target() }

// Named returns those of the declarations that have a name.
func Named(list []*Declaration, name string) (found []*Declaration) {
	for _, d := range list {
		if d.Text == name {
			found = append(found, d)
		}
	}
	return found
}

// FormalsOf returns the parameters of blocks and functions, and of those that are passed for arguments.
func FormalsOf(callees []*Declaration) (formals []*Declaration) {
	for _, callee := range meanings(callees) {
		formals = append(formals, callee.Formals...)
	}
	return formals
}

// MembersOf returns what the uses and libraries among the holders declare, private names included.
func MembersOf(holders []*Declaration) (members []*Declaration) {
	for _, body := range bodiesOf(holders) {
		members = append(members, body.declared...)
	}
	return slices.DeleteFunc(members, func(d *Declaration) bool { return d.Kind == Argument })
}

// MembersNamed returns those of the members that have a name, and if asked the uses of that name in their disjuncts.
func MembersNamed(holders []*Declaration, name string, inDisjuncts bool) (found []*Declaration) {
	for _, body := range bodiesOf(holders) {
		if d := body.byName[name]; d != nil && d.Kind != Argument {
			found = append(found, d)
		}
		if inDisjuncts {
			found = append(found, Named(body.inDisjuncts, name)...)
		}
	}
	return found
}

// meanings returns the declarations, and all that is passed for the arguments among them.
func meanings(list []*Declaration) []*Declaration {
	all := slices.Clone(list)
	for _, d := range list {
		if d.Kind == Argument {
			all = append(all, d.standsFor...)
		}
	}
	return all
}

// bodiesOf returns the namespaces that hold the members of uses and libraries, each once.
func bodiesOf(holders []*Declaration) (bodies []*namespace) {
	add := func(d *Declaration, kind Kind) {
		if d != nil && d.Kind == kind && d.body != nil && !slices.Contains(bodies, d.body) {
			bodies = append(bodies, d.body)
		}
	}
	for _, holder := range meanings(holders) {
		if add(holder, Library); holder.Kind == Instances {
			add(holder.Refers(holder.Origin), Block) // the checker does not know a block that is declared too late
			for _, block := range holder.standsFor {
				add(block, Block)
			}
		}
	}
	return bodies
}
