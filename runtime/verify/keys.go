package verify

import (
	"cmp"
	"maps"
	"slices"
	"sync/atomic"

	"isdc/compiler/model"
)

// key is a key of "values" with its place in the text, so that a map loses none that is repeated.
type key struct {
	name  string
	place int64
}

var keysRead atomic.Int64

// UnmarshalText implements [encoding.TextUnmarshaler].
func (k *key) UnmarshalText(text []byte) error {
	*k = key{string(text), keysRead.Add(1)}
	return nil
}

// byInstance returns stored values by the keys that the model gives its instances. A result may have labels with
// commas unquoted, and then the instances that share a key stand in the model's order.
func byInstance(m *model.Model, stored map[key]any) map[string]any {
	lists := make(map[string][]any, len(stored))
	for _, k := range slices.SortedFunc(maps.Keys(stored), func(a, b key) int { return cmp.Compare(a.place, b.place) }) {
		lists[k.name] = append(lists[k.name], stored[k])
	}
	values := make(map[string]any, len(stored))
	requote := func(o model.Origin) {
		if own, unquoted := o.String(), o.UnquotedKey(); lists[own] == nil && len(lists[unquoted]) > 0 {
			values[own], lists[unquoted] = lists[unquoted][0], lists[unquoted][1:]
		}
	}
	for _, v := range m.Variables {
		requote(v.Origin)
	}
	for _, e := range m.Expressions {
		requote(e.Origin)
	}
	for name, list := range lists {
		if len(list) > 0 {
			values[name] = list[len(list)-1]
		}
	}
	return values
}
