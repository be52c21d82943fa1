package lsp

import (
	"strings"

	"go.lsp.dev/protocol"
)

// markup is a way to write text for the editor to show.
type markup uint8

const (
	plainText markup = iota
	markdown
)

var markupKinds = [...]protocol.MarkupKind{plainText: protocol.MarkupKindPlainText, markdown: protocol.MarkupKindMarkdown}

func (m markup) content(paragraphs []string) *protocol.MarkupContent {
	return &protocol.MarkupContent{Kind: markupKinds[m], Value: strings.Join(paragraphs, "\n\n")}
}

func (m markup) codeBlock(code string) string {
	if m == plainText {
		return code
	}
	return "```isd\n" + code + "\n```"
}

func (m markup) name(name string) string {
	if m == plainText {
		return name
	}
	return "`" + name + "`"
}

// prose keeps a description such as "m**3" or "$/h" from being read as Markdown.
func (m markup) prose(text string) string {
	if m == plainText {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		if strings.ContainsRune("\\`*_[]<>#$~&|", r) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}
