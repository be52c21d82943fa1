package nl

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"isdc/lang/diag"
)

// scanner reads the items of either form of the file. At the first fault it panics with a [failure].
type scanner struct {
	file      *diag.File
	start, at int              // of the last item, and of the next
	order     binary.ByteOrder // nil for text
}

// failure carries an error up to [Read].
type failure struct{ diag.Diagnostic }

func (s *scanner) fail(format string, args ...any) {
	if s.order != nil {
		panic(failure{diag.Errorf(diag.Span{}, "%s, at byte %d: %s", s.file.Name, s.start, fmt.Sprintf(format, args...))})
	}
	panic(failure{diag.Errorf(diag.Span{File: s.file, Start: int32(s.start), End: int32(s.at)}, format, args...)})
}

// failAt fails at bytes that were read earlier.
func (s *scanner) failAt(place stretch, format string, args ...any) {
	s.start, s.at = place.first, place.end
	s.fail(format, args...)
}

func (s *scanner) left() int { return len(s.file.Text) - s.at }

func (s *scanner) take(count int) string {
	if s.start = s.at; count > s.left() {
		s.fail("the file ends too early")
	}
	s.at += count
	return s.file.Text[s.start:s.at]
}

func (s *scanner) skip(characters string) {
	for s.left() > 0 && strings.IndexByte(characters, s.file.Text[s.at]) >= 0 {
		s.at++
	}
}

func (s *scanner) atBreak(characters string) bool {
	return s.left() == 0 || strings.IndexByte(characters, s.file.Text[s.at]) >= 0
}

// moreOnLine reports whether a line of text has another item.
func (s *scanner) moreOnLine() bool {
	s.skip(" \t\r")
	return !s.atBreak("#\n")
}

func (s *scanner) word(what string) string {
	s.skip(" \t")
	for s.start = s.at; !s.atBreak(" \t\r\n#"); {
		s.at++
	}
	switch {
	case s.start < s.at:
	case s.left() == 0:
		s.fail("the file ends too early")
	default:
		s.fail("%s is missing here", what)
	}
	return s.file.Text[s.start:s.at]
}

// finishLine passes the rest of a line of text, which may hold only a comment.
func (s *scanner) finishLine() {
	if s.moreOnLine() {
		s.fail("expected the end of the line, not %.20q", s.word(""))
	}
	for !s.atBreak("\n") {
		s.at++
	}
	s.at += min(1, s.left())
}

// endLine also passes the empty lines that follow. The binary form has no lines.
func (s *scanner) endLine() {
	if s.order != nil {
		return
	}
	for s.finishLine(); s.left() > 0 && !s.moreOnLine(); {
		s.finishLine()
	}
}

func (s *scanner) key() byte { return s.take(1)[0] }

func (s *scanner) integer() int {
	if s.order != nil {
		return int(int32(s.order.Uint32([]byte(s.take(4)))))
	}
	text := s.word("a whole number")
	v, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		s.fail("expected a whole number of at most nine digits, not %.20q", text)
	}
	return int(v)
}

// count reads how many items follow. Each takes a byte at least, which keeps a short file from claiming much memory.
func (s *scanner) count() int {
	v := s.integer()
	if v < 0 || v > s.left() {
		s.fail("the rest of the file cannot hold %d items", v)
	}
	return v
}

func (s *scanner) index(noun string, count int) int {
	v := s.integer()
	if v < 0 || v >= count {
		s.fail("there is no %s %d; the header declares %s, numbered from 0", noun, v, diag.Count(count, noun))
	}
	return v
}

// bound reads a number that may be infinite.
func (s *scanner) bound() (v float64) {
	if s.order != nil {
		v = math.Float64frombits(s.order.Uint64([]byte(s.take(8))))
	} else {
		text := s.word("a number")
		var err error
		if v, err = strconv.ParseFloat(text, 64); errors.Is(err, strconv.ErrSyntax) {
			s.fail("expected a number, not %.20q", text)
		}
	}
	if math.IsNaN(v) {
		s.fail("expected a number, not NaN")
	}
	return v
}

func (s *scanner) number() float64 {
	v := s.bound()
	if math.IsInf(v, 0) {
		s.fail("only a bound may be infinite")
	}
	return v
}

// constant reads the number after the key n, s (short) or l (long).
func (s *scanner) constant(key byte) float64 {
	switch {
	case key != 'n' && key != 's' && key != 'l':
		s.fail("expected an expression, not %q", key)
	case s.order != nil && key == 's':
		return float64(int16(s.order.Uint16([]byte(s.take(2)))))
	case s.order != nil && key == 'l':
		return float64(s.integer())
	}
	v := s.number()
	s.endLine()
	return v
}

func (s *scanner) name() string {
	if s.order != nil {
		return s.take(s.count())
	}
	return s.word("a name")
}
