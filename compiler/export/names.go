package export

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"isdc/compiler/model"
)

var unnamed = &model.Symbol{Name: "unnamed"}

// titled returns an origin whose symbol has a name. A bare relation takes that of its disjunction.
func titled(origin model.Origin) model.Origin {
	if origin.Symbol != nil && origin.Symbol.Name == "" {
		origin.Symbol = origin.Symbol.Disjunction
	}
	if origin.Symbol == nil || origin.Symbol.Name == "" {
		origin.Symbol = unnamed
	}
	return origin
}

// nameList holds names end to end.
type nameList struct {
	text []byte
	ends []int // with a 0 in front
}

func (n *nameList) at(i int) []byte { return n.text[n.ends[i]:n.ends[i+1]] }

// namer makes names that are distinct, and legal in both formats.
type namer struct {
	nameList
	written []byte // the origin at hand
}

// longestName leaves room for a number within the 100 characters that CBC takes.
const longestName = 90

func newNamer(count int) *namer {
	return &namer{nameList: nameList{make([]byte, 0, 16*count), make([]int, 1, count+1)}}
}

func (n *namer) add(prefix string, origin model.Origin) {
	start := len(n.text)
	n.written = titled(origin).AppendTo(n.written[:0])
	n.text = appendLegal(append(n.text, prefix...), n.written)
	if misread(n.text[start:]) {
		n.text = slices.Insert(n.text, start, '_')
	}
	n.text = n.text[:min(len(n.text), start+longestName)]
	n.ends = append(n.ends, len(n.text))
}

// distinct returns the names, each repeat with its number.
func (n *namer) distinct() nameList {
	ordinals, room := n.ordinals(), 0
	var digits [12]byte
	for _, ordinal := range ordinals {
		room += len(appendOrdinal(digits[:0], ordinal))
	}
	if room == 0 {
		return n.nameList
	}
	text, start := make([]byte, 0, len(n.text)+room), 0
	for i, ordinal := range ordinals {
		text = appendOrdinal(append(text, n.text[start:n.ends[i+1]]...), ordinal)
		start, n.ends[i+1] = n.ends[i+1], len(text)
	}
	return nameList{text, n.ends}
}

func appendOrdinal(text []byte, ordinal int32) []byte {
	if ordinal == 1 {
		return text
	}
	return strconv.AppendInt(append(text, '#'), int64(ordinal), 10) // no name has a # of its own
}

// ordinals says of each name how often it has come up so far. It deals the names into groups by their hash and
// counts within each, since one table for all would outgrow the processor's cache.
// Should two hashes collide, one name merely gets a number that it did not need.
func (n *nameList) ordinals() []int32 {
	const groups = 256
	count := len(n.ends) - 1
	group := func(hash uint64) uint64 { return hash % groups }
	var next [groups + 1]int
	for i := range count {
		next[group(hash(n.at(i)))+1]++
	}
	for k := range groups {
		next[k+1] += next[k]
	}
	hashes, names := make([]uint64, count), make([]int32, count)
	for i := range count {
		h := hash(n.at(i))
		at := next[group(h)]
		hashes[at], names[at], next[group(h)] = h, int32(i), at+1
	}
	ordinals, uses, at := make([]int32, count), map[uint64]int32{}, 0
	for _, end := range next[:groups] {
		for clear(uses); at < end; at++ {
			uses[hashes[at]]++
			ordinals[names[at]] = uses[hashes[at]]
		}
	}
	return ordinals
}

func appendLegal(text, name []byte) []byte {
	for _, c := range string(name) {
		switch {
		case 'a' <= c && c <= 'z', 'A' <= c && c <= 'Z', '0' <= c && c <= '9', c == '(', c == ')', c == ',', c == '.':
			text = append(text, byte(c))
		default:
			text = append(text, '_')
		}
	}
	return text
}

// hash is FNV-1a, which unlike the runtime's hash is the same in every run.
func hash(name []byte) uint64 {
	h := uint64(14695981039346656037)
	for _, c := range name {
		h = (h ^ uint64(c)) * 1099511628211
	}
	return h
}

var keywords = func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`min minimize minimise minimum max maximize maximise maximum
		subject such st s.t. st. bound bounds free bin binary binaries gen general generals int integer integers
		semi semis sos sos1 sos2 end lazy user
		name objsense objname rows columns rhs ranges endata marker bnd sets indicators gencons pwlobj pwlnam pwlcon
		qsection qmatrix quadobj qcmatrix csection delayedrows modelcuts usercuts lazycons`) {
		set[word] = true
	}
	return set
}()

// misread reports whether a reader could take a name for a keyword, or its start for part of a number.
func misread(name []byte) bool {
	var buffer [12]byte // longer than any keyword
	start := buffer[:copy(buffer[:], name)]
	for i, c := range start {
		if 'A' <= c && c <= 'Z' {
			start[i] += 'a' - 'A'
		}
	}
	exponent := len(start) > 1 && start[0] == 'e' && '0' <= start[1] && start[1] <= '9'
	return exponent || bytes.HasPrefix(start, []byte("inf")) || bytes.HasPrefix(start, []byte("nan")) || keywords[string(start)]
}
