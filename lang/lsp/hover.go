package lsp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"isdc/lang/syntax"
)

const (
	labelsShown  = 12
	longestValue = 160 // characters
)

func (w *workspace) hover(params *protocol.HoverParams) (*protocol.Hover, error) {
	_, f, offset, err := w.visit(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	m := f.mentionAt(offset)
	if m == nil {
		return nil, nil
	}
	var paragraphs []string
	word, style := strings.ToLower(m.Text), w.client.hoverMarkup
	switch s := m.target(); {
	case s != nil:
		paragraphs = s.explain(style)
	case m.role == plainName && predefined[word].form != "":
		paragraphs = []string{style.codeBlock(predefined[word].form), style.prose(predefined[word].meaning)}
	case m.role != plainName && m.role != argumentName && attributes[word] != "":
		paragraphs = []string{style.codeBlock("." + word), style.prose(attributes[word])}
	default:
		return nil, nil
	}
	return &protocol.Hover{Contents: style.content(paragraphs), Range: new(f.layout.span(m.Range))}, nil
}

// explain returns a symbol's declaration, description and domain, as paragraphs.
func (s *symbol) explain(style markup) []string {
	paragraphs := []string{style.codeBlock(s.signature() + shortened(s.value()))}
	if text := s.summary(); text != "" {
		paragraphs = append(paragraphs, style.prose(text))
	}
	var lines []string
	if labels := s.labelList(); labels != "" {
		paragraphs = append(paragraphs, "Labels: "+style.prose(labels))
	}
	for _, set := range s.positions() {
		if set == nil {
			continue
		}
		about := slices.DeleteFunc([]string{style.prose(set.summary()), style.prose(set.labelList())}, func(part string) bool { return part == "" })
		if line := strings.TrimSpace("- " + style.name(set.Text) + " " + strings.Join(about, ": ")); !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	if lines != nil {
		paragraphs = append(paragraphs, strings.Join(lines, "\n"))
	}
	if s.owner != nil {
		paragraphs = append(paragraphs, fmt.Sprintf("In %s %s", s.owner.keyword, style.name(s.owner.Text)))
	}
	return paragraphs
}

// summary returns the description, or else that of an alias's set or a use's block.
func (s *symbol) summary() string {
	if origin := s.origin.target(); origin != nil {
		return cmp.Or(s.description, origin.unaliased().description)
	}
	return s.description
}

func (s *symbol) labelList() string {
	labels := s.labels(labelsShown + 1)
	if len(labels) > labelsShown {
		labels[labelsShown] = "..."
	}
	return strings.Join(labels, ", ")
}

// signature returns the keyword and the name, with its indices or parameters.
func (s *symbol) signature() string {
	switch statement := s.statement.(type) {
	case *syntax.Alias:
		return "alias " + s.file.source(syntax.Range{Start: statement.Start + int32(strings.IndexByte(s.file.text()[statement.Start:], '(')), End: statement.End})
	case *syntax.Import:
		return fmt.Sprintf("import %s as %s", s.file.source(statement.Path), s.Text)
	}
	return strings.TrimSpace(s.keyword + " " + s.heading())
}

func (s *symbol) heading() string {
	var parts []string
	for _, index := range s.indices {
		parts = append(parts, s.file.source(index))
	}
	for _, formal := range s.formals {
		parts = append(parts, formal.heading())
	}
	heading := s.Text
	if parts != nil {
		heading += "(" + strings.Join(parts, ", ") + ")"
	}
	if s.byDefault != nil {
		heading += " = " + s.file.source(s.byDefault)
	}
	return heading
}

// value returns what follows the description in a declaration, as far as it helps to see it.
func (s *symbol) value() string {
	clause := func(lead string, x syntax.Expr) string {
		if x == nil {
			return ""
		}
		return lead + s.file.source(x)
	}
	switch statement := s.statement.(type) {
	case *syntax.Data:
		if statement.Kind == syntax.Scalar && statement.List != nil {
			return clause(" ", statement.List)
		}
		return clause(" = ", statement.Value)
	case *syntax.Expression:
		return clause(" = ", statement.Value)
	case *syntax.Use:
		return clause(" = ", statement.Value)
	case *syntax.Variable:
		if statement.Lower != nil {
			return clause(" in [", statement.Lower) + clause(", ", statement.Upper) + "]" + clause(" start ", statement.Initial)
		}
		return clause(" start ", statement.Initial)
	}
	return ""
}

func shortened(text string) string {
	if runes := []rune(text); len(runes) > longestValue {
		return string(runes[:longestValue]) + "..."
	}
	return text
}
