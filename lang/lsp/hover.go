package lsp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"isdc/lang/check"
)

const labelsShown = 12

func (w *workspace) hover(params *protocol.HoverParams) (*protocol.Hover, error) {
	f, offset, err := w.visit(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	m := f.mentionAt(offset)
	if m == nil {
		return nil, nil
	}
	var paragraphs []string
	word, style := strings.ToLower(m.Text), w.client.hoverMarkup
	switch s := m.Target(); {
	case s != nil:
		paragraphs = w.explain(s, style)
	case m.Kind == check.PlainName && predefined[word].form != "":
		paragraphs = []string{style.codeBlock(predefined[word].form), style.prose(predefined[word].meaning)}
	case m.Kind != check.PlainName && m.Kind != check.ArgumentName && attributes[word] != "":
		paragraphs = []string{style.codeBlock("." + word), style.prose(attributes[word])}
	default:
		return nil, nil
	}
	return &protocol.Hover{Contents: style.content(paragraphs), Range: new(f.layout.span(m.Range))}, nil
}

// explain returns a symbol's declaration, description and domain, as paragraphs.
func (w *workspace) explain(s *check.Declaration, style markup) []string {
	paragraphs := []string{style.codeBlock(signature(s) + shortened(value(s)))}
	if text := summary(s); text != "" {
		paragraphs = append(paragraphs, style.prose(text))
	}
	var lines []string
	if labels := w.labelList(s); labels != "" {
		paragraphs = append(paragraphs, "Labels: "+style.prose(labels))
	}
	for _, set := range positions(s) {
		if set == nil {
			continue
		}
		about := slices.DeleteFunc([]string{style.prose(summary(set)), style.prose(w.labelList(set))}, func(part string) bool { return part == "" })
		if line := strings.TrimSpace("- " + style.name(set.Text) + " " + strings.Join(about, ": ")); !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	if lines != nil {
		paragraphs = append(paragraphs, strings.Join(lines, "\n"))
	}
	if s.Owner != nil {
		paragraphs = append(paragraphs, fmt.Sprintf("In %s %s", keyword(s.Owner), style.name(s.Owner.Text)))
	}
	return paragraphs
}

// summary returns the description, or else that of an alias's set or a use's block.
func summary(s *check.Declaration) string {
	if origin := s.Refers(s.Origin); origin != nil {
		return cmp.Or(s.Description, unaliased(origin).Description)
	}
	return s.Description
}

func (w *workspace) labelList(s *check.Declaration) string {
	labels := w.labels(s, labelsShown+1)
	if len(labels) > labelsShown {
		labels[labelsShown] = "..."
	}
	return strings.Join(labels, ", ")
}
