package report

import (
	"slices"
	"strings"

	"isdc/compiler/model"
	"isdc/runtime/result"
)

// Without a display statement, a use of a block shows this many scalar members. With up to fewMembers,
// it shares a table with its neighbours.
const (
	mostMembers = 10
	fewMembers  = 2
)

// mostInstances is as many columns as a page can hold.
const mostInstances = pageWidth / 4

// use returns the name of the use that the symbol is a member of, or nothing if it is the model's own.
func (y symbol) use() string { return y.Name[:max(0, strings.LastIndex(y.Name, "."))] }

// onePerUse reports whether the symbol is a member of an indexed use, and has no index of its own.
func (y symbol) onePerUse() bool {
	return len(y.Splits) > 0 && !y.scalar() && len(y.values) > 0 && len(y.values[0].Labels) == y.Splits[len(y.Splits)-1]
}

// leading returns the symbols at the start of a list that are wanted.
func leading(symbols []symbol, wanted func(symbol) bool) []symbol {
	if end := slices.IndexFunc(symbols, func(y symbol) bool { return !wanted(y) }); end >= 0 {
		return symbols[:end]
	}
	return symbols
}

// scalarRun returns the scalars at the start of a list that share a table: a use with many has one to itself.
func scalarRun(symbols []symbol) []symbol {
	scalars, n := leading(symbols, symbol.scalar), 0
	for n < len(scalars) {
		use := scalars[n].use()
		size := len(leading(scalars[n:], func(y symbol) bool { return y.use() == use }))
		if use != "" && size > fewMembers {
			if n == 0 {
				n = size
			}
			break
		}
		n += size
	}
	return scalars[:n]
}

// useTable prints the members of an indexed use that start the list, with the use's instances across. It returns
// how many it took: none if there are not several, or if they were asked for and do not fit.
func (s *summary) useTable(symbols []symbol, most limits) int {
	const margin = indent + indent
	use := symbols[0].use()
	members := leading(symbols, func(y symbol) bool { return y.onePerUse() && y.use() == use })
	if len(members) < 2 {
		return 0
	}
	shown := members[:min(len(members), most.members)]
	rows, instances := byInstance(shown)
	kept := len(rows[0]) - 1
	for kept > 1 && len(margin)+tableWidth(rows) > s.room() {
		for r := range rows {
			rows[r] = rows[r][:kept]
		}
		kept--
	}
	if kept < instances && most == asked {
		return 0
	}
	for r, row := range rows[1:] {
		at := slices.IndexFunc(shown, func(y symbol) bool { return y.Name == use+"."+row[0] })
		rows[1+r] = append(row, shown[at].Description)
	}
	s.line(indent + s.paint(bold, use))
	s.table(margin, rows)
	s.omit(margin, len(members)-len(shown), "more members")
	s.omit(margin, instances-kept, "more instances")
	return len(members)
}

// byInstance lays out a row for each member and a column for each of the first instances, and counts all of those.
func byInstance(members []symbol) (rows [][]string, instances int) {
	var cells []result.Value
	position := make(map[string]int)
	for _, y := range members {
		for _, v := range y.values {
			instance := model.JoinLabels(v.Labels)
			if _, seen := position[instance]; !seen {
				position[instance] = len(position)
			}
			if v.Labels = []string{y.Name[len(y.use())+1:], instance}; position[instance] < mostInstances {
				cells = append(cells, v)
			}
		}
	}
	rows = matrix(cells, len(members))
	for r := range rows {
		rows[r] = rows[r][:len(rows[0])]
	}
	return rows, len(position)
}
