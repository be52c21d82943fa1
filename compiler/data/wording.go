package data

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The words by which people mark the parts of a table that are not its data, as [wordsOf] gives them.
var (
	totalWords = wordSet(`total totals subtotal subtotals sum sums overall average avg σ ∑
		summe summen zwischensumme insgesamt gesamt zusammen durchschnitt mittelwert totaux somme moyenne suma totales promedio
		totale totali somma soma totais totaal totalt summa yhteensä razem ogółem celkem összesen toplam
		итого всего сумма разом σύνολο المجموع 合计 合計 总计 總計 総計 小计 小計 총계 합계`)
	allWords    = wordSet(`all both alle tous toutes todos todas tutti tutte allen все 全部`)
	remarkWords = wordSet(`remark remarks note notes comment comments description bemerkung bemerkungen anmerkung anmerkungen
		kommentar hinweis remarque remarques commentaire nota notas observaciones comentario opmerking 备注 備考`)
	counterWords = wordSet(`no nr n° nº № # num number nummer lfd pos index idx unnamed row line zeile s sl sr serial 序号`)
	valueWords   = wordSet(`value values val v amount data wert werte valeur valor valore waarde значение 值 値`)
	unitWords    = wordSet(`unit units uom dimension einheit einheiten unité unités unidad unidades unità eenheid 单位 単位`)
	placeholders = wordSet(`n/a n.a. na n.d. k.a. nan null none tbd tba unknown missing ? ?? ???`)
)

func wordSet(list string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

// wordsOf cuts a text or a name into words in lower case. A capital after a small letter starts one, as in fixedCost.
func wordsOf(text string) (words []string) {
	start, previous := 0, ' '
	for i, c := range text + " " {
		inWord := unicode.In(c, unicode.Letter, unicode.Digit, unicode.Mark) || strings.ContainsRune("#№°∑", c)
		if !inWord || unicode.IsUpper(c) && unicode.IsLower(previous) {
			if i > start {
				words = append(words, strings.ToLower(text[start:i]))
			}
			if start = i; !inWord {
				start += utf8.RuneLen(c)
			}
		}
		previous = c
	}
	return words
}

func onlyWordsOf(set map[string]bool, words []string) bool {
	return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !set[word] })
}

func saysTotal(text string) bool {
	return slices.ContainsFunc(wordsOf(text), func(word string) bool { return totalWords[word] || strings.HasPrefix(word, "gesamt") })
}

// saysAll reports whether a text is such as "All" or "both sites", which is a total only if the numbers agree.
func saysAll(text string) bool {
	words := wordsOf(text)
	return len(words) > 0 && allWords[words[0]]
}

// saysRowNumber reports whether a heading is blank, or such as "No." or the "Unnamed: 0" of pandas.
func saysRowNumber(heading string) bool {
	words := slices.DeleteFunc(wordsOf(heading), digits)
	return heading == "" || onlyWordsOf(counterWords, words) && !slices.Equal(words, []string{"s"}) && !slices.Equal(words, []string{"line"})
}

// withoutUnit returns a heading without the unit at its end: "rent [EUR/h]", "rent (EUR)", "T / K", "rent in EUR".
func withoutUnit(heading string) string {
	if open := strings.IndexAny(heading, "[("); open > 0 && strings.ContainsAny(heading[len(heading)-1:], "])") {
		return strings.TrimSpace(heading[:open])
	}
	for _, mark := range []string{" in ", ",", "\n", "/"} {
		if name, unit, found := strings.Cut(heading, mark); found && name != "" && isUnit(strings.TrimSpace(unit)) {
			return strings.TrimSpace(name)
		}
	}
	return heading
}

// matching returns the columns that have a heading: with its exact spelling, or else in any letter case.
func matching(header row, heading string) []int {
	var exact, loose []int
	want := folded(heading)
	for column, c := range header.cells {
		if c.filled() && folded(c.text) == want {
			if loose = append(loose, column); c.text == heading {
				exact = append(exact, column)
			}
		}
	}
	if exact != nil {
		return exact
	}
	return loose
}

// resembling is matching, but failing that it overlooks units, and whether a space or "_" stands between words.
func resembling(header row, heading string) []int {
	if columns := matching(header, heading); columns != nil {
		return columns
	}
	bare := row{cells: make([]cell, len(header.cells))}
	for column, c := range header.cells {
		if c.filled() && c.kind == textual {
			bare.cells[column].text = strings.ReplaceAll(withoutUnit(c.text), "_", " ")
		}
	}
	return matching(bare, strings.ReplaceAll(heading, "_", " "))
}

// numbersOf reports whether a heading is such as "trays", "Tray No." or "tray_id" for the set tray.
func numbersOf(set, heading string) bool {
	words := slices.DeleteFunc(wordsOf(withoutUnit(heading)), func(word string) bool {
		return counterWords[word] || word == "id" || word == "name" || word == "label"
	})
	name := strings.Join(wordsOf(set), " ")
	return len(words) > 0 && strings.TrimSuffix(strings.Join(words, " "), "s") == strings.TrimSuffix(name, "s")
}

// describes reports whether a heading could be that of a parameter: it has the words of the name, or only words of the
// name and the description, or it says no more than "value" or a unit. A word may be cut short.
func describes(heading, name, description string) bool {
	const symbol = 4 // letters; "years" is more often a quantity than a unit
	bare := withoutUnit(heading)
	words := slices.DeleteFunc(wordsOf(bare), func(word string) bool { return valueWords[word] || digits(word) })
	within := func(some, all []string) bool {
		return !slices.ContainsFunc(some, func(a string) bool {
			return !slices.ContainsFunc(all, func(b string) bool { return strings.HasPrefix(a, b) || strings.HasPrefix(b, a) })
		})
	}
	own := wordsOf(name)
	return within(own, words) || within(words, own) || isMarkedUnit(bare) || len(bare) > 1 && len(bare) <= symbol && isUnit(bare) ||
		onlyWordsOf(wordSet(strings.Join(wordsOf(description), " ")), words) ||
		strings.Contains(strings.Join(words, ""), strings.Join(own, "")) && len(name) > 3
}

// isValue reports whether a cell was meant as a value, even if it is none: 12, yes, "12 kg", $5, n/a, an error.
func isValue(c cell) bool {
	if !c.filled() || c.kind != textual {
		return c.filled() && c.kind != dated
	}
	_, isTruth := truthOf(c.text)
	figure := strings.TrimLeft(c.text, "+-−–$€£~≈<>(., ")
	return isTruth || placeholders[strings.ToLower(c.text)] || spreadsheetError(c.text) || isNumber(c) ||
		figure != "" && digits(figure[:1]) && strings.Count(figure, " ") < 2 && !isUnit(c.text)
}

func isNumber(c cell) bool { return c.filled() && readNumber(c.text).isNumber() }
