package lsp

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"isdc/lang/check"
	"isdc/lang/syntax"
)

const mostLabels = 1000

var itemKinds = [...]protocol.CompletionItemKind{
	check.Unknown: protocol.CompletionItemKindText, check.Set: protocol.CompletionItemKindEnum,
	check.Parameter: protocol.CompletionItemKindConstant, check.Variable: protocol.CompletionItemKindVariable,
	check.Expression: protocol.CompletionItemKindValue, check.Function: protocol.CompletionItemKindFunction,
	check.Curve: protocol.CompletionItemKindFunction, check.Block: protocol.CompletionItemKindClass,
	check.Instances: protocol.CompletionItemKindStruct, check.Library: protocol.CompletionItemKindModule,
	check.Argument: protocol.CompletionItemKindVariable,
}

// menu collects completions, best first.
type menu struct {
	*file
	client   client
	replaces protocol.Range
	items    []protocol.CompletionItem
	offered  map[string]bool
}

func (w *workspace) complete(params *protocol.CompletionParams) ([]protocol.CompletionItem, error) {
	f, offset, err := w.visit(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	line, start := lineStart(f.text(), offset), wordStart(f.text(), offset)
	inComment, quotedFrom := syntax.Aside(f.text()[line:offset])
	if quotedFrom >= 0 {
		start = line + quotedFrom
	}
	m := &menu{file: f, client: w.client, items: []protocol.CompletionItem{}, offered: map[string]bool{}}
	m.replaces = f.layout.span(syntax.Range{Start: int32(start), End: int32(offset)})
	switch before := wordBefore(f.text(), start); {
	case inComment:
	case quotedFrom >= 0 && wordBefore(f.text(), start-1) == "import":
		m.words(protocol.CompletionItemKindModule, slices.Sorted(maps.Keys(w.Library)))
	case quotedFrom >= 0:
		m.labels(start)
	case f.afterDot(start):
		m.members(f.pathEnding(start - 1))
	case start == offset && offset > 0 && strings.ContainsRune(`.'"`, rune(f.text()[offset-1])):
		// The editor asks after each of these, also after ".." and a closing quote.
	case start < offset && '0' <= f.text()[start] && f.text()[start] <= '9':
	case before == "using":
		m.words(protocol.CompletionItemKindKeyword, w.Methods)
	case before == "option":
		m.words(protocol.CompletionItemKindProperty, []string{check.TimeLimit, check.Gap})
	default:
		m.argumentNames(start)
		m.names(start)
		m.language()
	}
	return m.items, nil
}

func (m *menu) add(label string, kind protocol.CompletionItemKind, detail, documentation string) {
	if m.offered[label] {
		return
	}
	m.offered[label] = true
	item := protocol.CompletionItem{
		Label: label, Kind: m.client.completionKind(kind), SortText: protocol.NewOptional(fmt.Sprintf("%07d", len(m.items))),
		TextEdit: &protocol.TextEdit{Range: m.replaces, NewText: label},
	}
	if detail != "" {
		item.Detail = protocol.NewOptional(detail)
	}
	if documentation != "" {
		item.Documentation = protocol.String(documentation)
	}
	m.items = append(m.items, item)
}

func (m *menu) words(kind protocol.CompletionItemKind, words []string) {
	for _, word := range words {
		m.add(word, kind, "", "")
	}
}

func (m *menu) symbol(s *check.Declaration) {
	m.add(s.Text, itemKinds[s.Kind], signature(s), summary(s))
}

// names offers what is in scope, the innermost first.
func (m *menu) names(offset int) {
	for _, s := range m.Visible(int32(offset)) {
		m.symbol(s)
	}
}

func (m *menu) language() {
	for _, word := range check.Builtins() {
		m.add(word, protocol.CompletionItemKindFunction, predefined[word].form, predefined[word].meaning)
	}
	m.words(protocol.CompletionItemKindConstant, []string{"pi", "true", "false"})
	statements := syntax.StatementWords()
	for _, word := range statements {
		if singular, isPlural := strings.CutSuffix(word, "s"); !isPlural || !slices.Contains(statements, singular) {
			m.add(word, protocol.CompletionItemKindKeyword, syntax.Form(word), "")
		}
	}
	m.words(protocol.CompletionItemKindKeyword, slices.Concat(syntax.ReservedWords(), syntax.ClauseWords()))
}

// argumentNames offers the parameters of the block or function in whose call an argument starts at offset.
func (m *menu) argumentNames(offset int) {
	before := strings.TrimRight(m.text()[:offset], " \t\n")
	if open, _ := m.enclosing(offset); open >= 0 && (len(before) == open+1 || strings.HasSuffix(before, ",")) {
		for _, formal := range check.FormalsOf(m.pathEnding(open)) {
			m.add(formal.Text+" = ", protocol.CompletionItemKindField, signature(formal), formal.Description)
		}
	}
}

func (m *menu) members(holders []*check.Declaration) {
	for _, s := range check.MembersOf(holders) {
		if !strings.HasPrefix(s.Text, "_") {
			m.symbol(s)
		}
	}
	for _, holder := range holders {
		var words []string
		switch {
		case keyword(holder) == variableKeywords[syntax.Boolean]:
			words = []string{"fx", "l"}
		case holder.Kind == check.Variable:
			words = check.VariableAttributes()
		case holder.Kind == check.Set:
			words = check.IndexAttributes()
		case holder.Kind == check.Argument && keyword(holder.Owner) == "block" && len(m.items) == 0:
			words = slices.Concat(check.VariableAttributes(), check.IndexAttributes())
		}
		for _, word := range words {
			m.add(word, protocol.CompletionItemKindProperty, attributes[word], "")
		}
	}
}

// labels offers those of the set at the index that is being typed in quotes.
func (m *menu) labels(offset int) {
	open, position := m.enclosing(offset)
	if open < 0 {
		return
	}
	var sets []*check.Declaration
	indexed := m.pathEnding(open)
	if start := wordStart(m.text(), open); len(indexed) == 0 && m.afterDot(start) {
		indexed = m.pathEnding(start - 1) // as in F.up('A')
	}
	switch {
	case len(indexed) > 0 && indexed[0].Kind == check.Set && len(unaliased(indexed[0]).Indices) == 0:
		sets = indexed[:1]
	case len(indexed) > 0:
		sets = positions(indexed[0])
	case wordBefore(m.text(), open) == "sameas":
		if comma := strings.IndexByte(m.text()[open:offset], ','); comma >= 0 {
			sets, position = m.pathEnding(open+comma), 0
		}
	}
	if position < len(sets) {
		m.words(protocol.CompletionItemKindEnumMember, m.project.possibleLabels(sets[position], mostLabels))
	}
}
