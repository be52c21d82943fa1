package syntax

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Respace undoes [Decode] for a text in which only white space has changed since. All else keeps the bytes that it
// had in source, and every line gets the commonest line end. It fails if that cannot be done without loss.
func Respace(source []byte, text string) (result []byte, ok bool) {
	wide := wideEncoding(source)
	if wide == nil {
		return respace(source, text)
	}
	narrow := transcode(wide, source)
	if again, err := wide.NewEncoder().Bytes(narrow); err != nil || !bytes.Equal(again, source) {
		return nil, false
	}
	if narrow, ok = respace(narrow, text); !ok {
		return nil, false
	}
	result, err := wide.NewEncoder().Bytes(narrow)
	return result, err == nil
}

func respace(source []byte, text string) (result []byte, ok bool) {
	const byteOrderMark, endMark = "\ufeff", "\x1a"
	lineEnd := commonestLineEnd(source)
	source, marked := bytes.CutPrefix(source, []byte(byteOrderMark))
	source, ended := bytes.CutSuffix(unifyLineEnds(source), []byte(endMark))
	if marked {
		result = append(result, byteOrderMark...)
	}
	for isUTF8 := utf8.Valid(source); len(source) > 0; {
		size, character := firstCharacter(source, isUTF8)
		switch {
		case strings.HasPrefix(text, character):
			result, source, text = append(result, source[:size]...), source[size:], text[len(character):]
		case strings.TrimFunc(character, isWhite) == "":
			source = source[size:]
		case text != "" && isWhite(rune(text[0])) && text[0] < utf8.RuneSelf:
			result, text = append(result, text[0]), text[1:]
		default:
			return nil, false
		}
	}
	result = bytes.ReplaceAll(append(result, text...), []byte("\n"), []byte(lineEnd))
	if ended {
		result = append(result, endMark...)
	}
	return result, strings.TrimSpace(text) == ""
}

func isWhite(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// firstCharacter returns how many bytes the first character takes, with its accents, and what Decode makes of them.
func firstCharacter(source []byte, isUTF8 bool) (size int, decoded string) {
	if source[0] < utf8.RuneSelf && (len(source) == 1 || source[1] < utf8.RuneSelf || source[0] == '\n') {
		return 1, string(source[:1])
	}
	if isUTF8 {
		size = norm.NFC.NextBoundary(source, true)
		return size, string(norm.NFC.Bytes(source[:size]))
	}
	_, size = utf8.DecodeRune(source)
	decoded, _ = decodeStrayBytes(source[:size])
	return size, decoded
}

func commonestLineEnd(source []byte) string {
	both := bytes.Count(source, []byte("\r\n"))
	feeds, returns := bytes.Count(source, []byte("\n"))-both, bytes.Count(source, []byte("\r"))-both
	switch {
	case feeds >= max(both, returns):
		return "\n"
	case both >= returns:
		return "\r\n"
	}
	return "\r"
}
