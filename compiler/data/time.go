package data

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"
)

func (b *workbook) date(days float64) cell {
	const year10000 = 2958466
	moment, err := excelize.ExcelDateToTime(days, b.from1904)
	if err != nil || days >= year10000 {
		return cell{kind: faulty, text: fmt.Sprintf("%v has the format of a date, but is none; change the cell's format", days)}
	}
	moment = moment.Round(time.Second)
	layout := "2006-01-02T15:04:05"
	if days < 1 {
		layout = time.TimeOnly
	}
	if moment.Second() == 0 {
		layout = strings.TrimSuffix(layout, ":05")
	}
	return cell{kind: dated, text: strings.TrimSuffix(moment.Format(layout), "T00:00")}
}

// elapsed returns a time whose hours go on past 24.
func elapsed(days float64) cell {
	const secondsPerDay = 24 * 60 * 60
	seconds := math.Round(math.Abs(days) * secondsPerDay)
	text := fmt.Sprintf("%02.f:%02.f:%02.f", math.Floor(seconds/3600), math.Floor(math.Mod(seconds, 3600)/60), math.Mod(seconds, 60))
	if days < 0 {
		text = "-" + text
	}
	return cell{kind: dated, text: strings.TrimSuffix(text, ":00")}
}

// display is what a cell's format shows its number as.
type display uint8

const (
	figures display = iota
	timeOfDay
	date
	duration
)

func (b *workbook) showing(id int) display {
	shows, known := b.displays[id]
	if known {
		return shows
	}
	if style, err := b.file.GetStyle(id); err == nil && style.CustomNumFmt != nil {
		shows = displayOf(*style.CustomNumFmt)
	} else if err == nil {
		switch n := style.NumFmt; { // the built-in formats, with those of East Asia and Thailand
		case n == 46 || n == 79:
			shows = duration
		case n >= 18 && n <= 21 || n == 45 || n == 47:
			shows = timeOfDay
		case n >= 14 && n <= 22 || n >= 27 && n <= 36 || n >= 50 && n <= 58 || n >= 71 && n <= 81:
			shows = date
		}
	}
	b.displays[id] = shows
	return shows
}

func displayOf(code string) (shows display) {
	parser := nfp.NumberFormatParser()
	for _, section := range parser.Parse(code) {
		for _, t := range section.Items {
			switch {
			case t.TType == nfp.TokenTypeElapsedDateTimes:
				return duration
			case t.TType != nfp.TokenTypeDateTimes:
			case strings.ContainsAny(t.TValue, "dDyY") || !strings.ContainsAny(code, "hHsS"): // "m" alone is a month
				shows = date
			default:
				shows = max(shows, timeOfDay)
			}
		}
	}
	return shows
}
