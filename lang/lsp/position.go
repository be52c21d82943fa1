package lsp

import (
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"go.lsp.dev/protocol"
	"golang.org/x/text/unicode/norm"

	"isdc/lang/syntax"
)

const byteOrderMark = "\ufeff"

// positionEncoding is the unit in which the editor counts along a line.
type positionEncoding uint8

const (
	inUTF16 positionEncoding = iota
	inUTF8
	inUTF32
)

var encodingKinds = [...]protocol.PositionEncodingKind{
	inUTF16: protocol.PositionEncodingKindUTF16, inUTF8: protocol.PositionEncodingKindUTF8, inUTF32: protocol.PositionEncodingKindUTF32,
}

func (e positionEncoding) units(r rune) int {
	switch e {
	case inUTF8:
		return utf8.RuneLen(r)
	case inUTF32:
		return 1
	}
	return utf16.RuneLen(r)
}

// layout converts between the editor's positions and offsets in the text that the parser sees. [syntax.Decode] has
// dropped a byte-order mark, unified more kinds of line end than editors know, and composed accents.
type layout struct {
	raw      string
	encoding positionEncoding
	starts   []int    // of the editor's lines
	anchors  []anchor // after each place where decoding changed the length
}

type anchor struct{ raw, decoded int }

func newLayout(raw string, encoding positionEncoding) *layout {
	l := &layout{raw: raw, encoding: encoding, starts: []int{0}}
	for i := range len(raw) {
		if raw[i] == '\n' || raw[i] == '\r' && !strings.HasPrefix(raw[i+1:], "\n") {
			l.starts = append(l.starts, i+1)
		}
	}
	at := anchor{raw: len(raw) - len(strings.TrimPrefix(raw, byteOrderMark))}
	l.anchors = []anchor{at}
	for at.raw < len(raw) {
		before, after := nextPiece(raw[at.raw:])
		if at = (anchor{at.raw + before, at.decoded + after}); before != after {
			l.anchors = append(l.anchors, at)
		}
	}
	return l
}

// nextPiece returns the lengths, before and after decoding, of the first line end or character with its accents.
func nextPiece(text string) (before, after int) {
	if text[0] != '\r' && text[0] < 0x80 && (len(text) == 1 || text[1] < 0x80) {
		return 1, 1
	}
	for _, end := range []string{"\r\r\r\n", "\r\r\n", "\r\n", "\r", "\u2028", "\u2029"} {
		if strings.HasPrefix(text, end) {
			return len(end), 1
		}
	}
	before = max(1, norm.NFC.NextBoundaryInString(text, true))
	return before, len(norm.NFC.String(text[:before]))
}

// offset returns the place in the decoded text that a position means.
func (l *layout) offset(at protocol.Position) int {
	raw := l.rawOffset(at)
	i, _ := slices.BinarySearchFunc(l.anchors, raw+1, func(a anchor, raw int) int { return a.raw - raw })
	if i == 0 {
		return 0
	}
	decoded := l.anchors[i-1].decoded + raw - l.anchors[i-1].raw
	if i < len(l.anchors) {
		decoded = min(decoded, l.anchors[i].decoded)
	}
	return decoded
}

// rawOffset takes a position past the end of its line, or of the text, for that end.
func (l *layout) rawOffset(at protocol.Position) int {
	if int(at.Line) >= len(l.starts) {
		return len(l.raw)
	}
	start, units := l.starts[at.Line], 0
	for i, r := range l.raw[start:] {
		if units >= int(at.Character) || r == '\r' || r == '\n' {
			return start + i
		}
		units += l.encoding.units(r)
	}
	return len(l.raw)
}

func (l *layout) position(decoded int) protocol.Position {
	i, _ := slices.BinarySearchFunc(l.anchors, decoded+1, func(a anchor, decoded int) int { return a.decoded - decoded })
	return l.rawPosition(min(len(l.raw), l.anchors[i-1].raw+decoded-l.anchors[i-1].decoded))
}

func (l *layout) rawPosition(raw int) protocol.Position {
	line, _ := slices.BinarySearch(l.starts, raw+1)
	units := 0
	for _, r := range l.raw[l.starts[line-1]:raw] {
		units += l.encoding.units(r)
	}
	return protocol.Position{Line: uint32(line - 1), Character: uint32(units)}
}

func (l *layout) span(r syntax.Range) protocol.Range {
	return protocol.Range{Start: l.position(int(r.Start)), End: l.position(int(r.End))}
}

// apply carries out edits, which are in the order of the text.
func (l *layout) apply(edits []protocol.TextEdit) string {
	var out strings.Builder
	text, done := l.raw, 0
	for _, edit := range edits {
		start := max(done, l.rawOffset(edit.Range.Start))
		out.WriteString(text[done:start] + edit.NewText)
		done = max(start, l.rawOffset(edit.Range.End))
	}
	return out.String() + text[done:]
}
