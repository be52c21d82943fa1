package lsp

import (
	"slices"
	"strings"
	"unicode"

	"isdc/lang/check"
	"isdc/lang/syntax"
)

// A half-typed statement has no tree, so what stands before the cursor is read backwards from the text.

// The bounds on what is read backwards.
const (
	farthest    = 4000 // bytes
	longestPath = 50   // names
)

func inWord(r rune) bool {
	return r == '_' || unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) || '₀' <= r && r <= '₉'
}

func wordStart(text string, offset int) int { return len(strings.TrimRightFunc(text[:offset], inWord)) }

func wordEnd(text string, offset int) int {
	return len(text) - len(strings.TrimLeftFunc(text[offset:], inWord))
}

func lineStart(text string, offset int) int { return strings.LastIndexByte(text[:offset], '\n') + 1 }

// wordBefore returns, in lower case, the word that only spaces part from an offset.
func wordBefore(text string, offset int) string {
	end := len(strings.TrimRightFunc(text[:offset], unicode.IsSpace))
	return strings.ToLower(text[wordStart(text, end):end])
}

func (f *file) wordAt(offset int) syntax.Name {
	start, end := wordStart(f.text(), offset), wordEnd(f.text(), offset)
	return syntax.Name{Range: syntax.Range{Start: int32(start), End: int32(end)}, Text: f.text()[start:end]}
}

// isCode reports whether an offset lies outside comments and quotes.
func (f *file) isCode(offset int) bool {
	inComment, quotedFrom := syntax.Aside(f.text()[lineStart(f.text(), offset):offset])
	return !inComment && quotedFrom < 0
}

// enclosing returns the offset of the "(" that is open at an offset, or -1, and how many arguments lie between.
func (f *file) enclosing(offset int) (open, arguments int) {
	depth := 0
	for at := offset - 1; at >= max(0, offset-farthest); at-- {
		c := f.text()[at]
		if !strings.ContainsRune("(),;{}", rune(c)) || !f.isCode(at) {
			continue
		}
		switch {
		case c == ')':
			depth++
		case c == '(' && depth == 0:
			return at, arguments
		case c == '(':
			depth--
		case c != ',':
			return -1, 0
		case depth == 0:
			arguments++
		}
	}
	return -1, 0
}

// afterDot reports whether a single dot ends at an offset.
func (f *file) afterDot(offset int) bool {
	return strings.HasSuffix(f.text()[:offset], ".") && !strings.HasSuffix(f.text()[:offset], "..")
}

// pathEnding returns what the path that ends at an offset refers to, such as comp(s).F or comp(s).
func (f *file) pathEnding(end int) []*check.Declaration {
	var members []string // last first
	for range longestPath {
		if strings.HasSuffix(f.text()[:end], ")") {
			if end, _ = f.enclosing(end - 1); end < 0 {
				return nil
			}
		}
		start := wordStart(f.text(), end)
		if f.afterDot(start) {
			members, end = append(members, f.text()[start:end]), start-1
			continue
		}
		found := f.LookUp(f.text()[start:end], int32(start))
		for _, member := range slices.Backward(members) {
			found = check.MembersNamed(found, member, true)
		}
		return found
	}
	return nil
}
