package model

import (
	"slices"
	"strings"
)

// String gives the instance as results name it: ship(a,b), or comp(s1).W.
func (o Origin) String() string { return string(o.AppendTo(make([]byte, 0, 64))) }

// AppendTo appends the text of [Origin.String].
func (o Origin) AppendTo(text []byte) []byte { return o.appendKey(text, appendLabels) }

// UnquotedKey is the key with no label quoted, as a stored result may have it. Instances can share it.
func (o Origin) UnquotedKey() string {
	return string(o.appendKey(nil, func(text []byte, labels []string) []byte { return append(text, strings.Join(labels, ",")...) }))
}

func (o Origin) appendKey(text []byte, list func([]byte, []string) []byte) []byte {
	labelled := func(name string, labels []string) {
		if text = append(text, name...); len(labels) > 0 {
			text = append(list(append(text, '('), labels), ')')
		}
	}
	name, done := o.Symbol.Name, 0
	for _, split := range o.Symbol.Splits {
		var use string
		use, name, _ = strings.Cut(name, ".")
		split = min(split, len(o.Labels))
		labelled(use, o.Labels[done:split])
		text, done = append(text, '.'), split
	}
	labelled(name, o.Labels[done:])
	return text
}

// JoinLabels lists labels as they stand between the brackets of a key. No two lists of one length give the same text.
func JoinLabels(labels []string) string { return string(appendLabels(nil, labels)) }

// appendLabels writes a CSV record if there are several labels and one has a comma. Otherwise nothing needs quotes.
func appendLabels(text []byte, labels []string) []byte {
	quoting := len(labels) > 1 && slices.ContainsFunc(labels, func(label string) bool { return strings.Contains(label, ",") })
	for i, label := range labels {
		if i > 0 {
			text = append(text, ',')
		}
		if quoting && strings.ContainsAny(label, `,"`) {
			label = `"` + strings.ReplaceAll(label, `"`, `""`) + `"`
		}
		text = append(text, label...)
	}
	return text
}
