package data

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"isdc/lang/limit"
)

var sets = map[string]string{
	"i": "a b ab", "j": "x y", "k": "a b ab", "t": "1 2 0.5", "day": "2024-03-01 2024-03-01T06:30 06:00",
	"tray": "1 2 3", "stage": "1 2 3", "hour": "0 1 2 3", "site": "north south east", "year": "2024 2025", "time": "6:00 24:00 30:30",
}

// outcome reads a file for a declaration such as "p i j:COLUMN", where the name s makes a set.
// It gives the entries, or else the errors, and then the warnings.
func outcome(content []byte, sheet, declaration string) string {
	head, column, _ := strings.Cut(declaration, ":")
	names := strings.Fields(head)
	request := Request{Name: names[0], IsSet: names[0] == "s", Column: column, Description: "cost"}
	request.IsParameter = func(name string) bool { return name == "supply" || name == "fixed_cost" }
	for _, name := range names[1:] {
		request.Indices = append(request.Indices, Index{Name: name, Labels: strings.Fields(sets[name]), Unknown: func(label string) string { return "unknown " + label }})
	}
	file, err := Open(content, limit.Values{})
	if err != nil {
		return "refused: " + err.Error()
	}
	table, err := file.Table(sheet)
	if err != nil {
		return "refused: " + err.Error()
	}
	var entries, errors, warnings []string
	for _, p := range table.Read(request, func(e Entry) error {
		entries = append(entries, fmt.Sprint(strings.Join(e.Labels, "."), "=", e.Value))
		return nil
	}) {
		if p.Warning {
			warnings = append(warnings, p.In("warning", ""))
		} else {
			errors = append(errors, p.In("error", ""))
		}
	}
	if errors != nil {
		entries = errors
	}
	return strings.Join(append(entries, warnings...), " ")
}

// check compares an outcome with what is wanted, whose "..." stands for the rest.
func check(t *testing.T, what, got, want string) {
	t.Helper()
	if start, isOpen := strings.CutSuffix(want, "..."); got != want && (!isOpen || !strings.HasPrefix(got, start)) {
		t.Errorf("%q:\n got %s\nwant %s", what, got, want)
	}
}

func TestAFileAsPeopleSaveItReadsAsACleanOne(t *testing.T) {
	const clean = "i,j,cost\na,x,1.5\nb,y,-1200\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		clean, wide, "\ufeff" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"),
		"Costs, in EUR\nSource: us, 2025\n\n" + clean,
		"Cost,,\n,,\nI,J,COST\n\na,x,1.5\n,,\nb,y,-1200",
		"Exported,on,2025-01-01\n\nfrom,to,cost\na,x,1.5\nb,y,-1200",
		"Costs, EUR\nper t, net\nfrom;to;cost\na;x;1,5\nb;y;-1 200",
		"sep=;\n" + strings.ReplaceAll(clean, ",", ";"),
		`"i" , "j","cost"` + "\n" + ` "a" ,x ,"1.5"` + "\nb\u00a0,\ty,\"−1,200\"\n",
		"i,\tj,\tcost\na,\tx,\t150%\nb,\ty,\t-1.2E+03\n",
		",i,j,cost,\n,a,x,1.5,\n,b,y,-1200,\n",
		"j,i,cost\nx,a,1.5\ny,b,-1200\n",
		",i,j,cost\n0,a,x,1.5\n1,b,y,-1200\n",
	} {
		for _, declaration := range []string{"p i j", "p i j:cost"} {
			check(t, declaration+" from "+text, outcome([]byte(text), "", declaration), "a.x=1.5 b.y=-1200")
		}
	}
}

func TestForms(t *testing.T) {
	for _, c := range [][3]string{
		{"s:name", "Name\n\nname,rent\nn,1\n007,2\n,3", "n=1 007=1"},
		{"s:name", "name\n\"a, \"\"b\"\"\"\n", `a, "b"=1`},
		{"s:name", "name\nK\xf6ln", "Köln=1 warning, row 2: the file is not in UTF-8..."},
		{"s:name", "name;v\n0,5;1", "0.5=1"},
		{"s:name", "name,v\nn,1\n\nSource: us", "n=1 Source: us=1 warning, row 4, column A..."},
		{"s:name", "name,v\nn,1\nTotal,1", "n=1 Total=1 warning, row 3, column A..."},
		{"p i:v", "v,w,name\n1,2,b", "b=1"},
		{"p t:v", "name,w,v\nzz,2,5", "error, row 2, column A: unknown zz"},
		{"s", "S\nn\nm", "n=1 m=1"},
		{"s", "n\nm", `m=1 warning, row 1, column A: "n" is taken as a heading...`},
		{"s i", "b\na", "b=1 a=1"},
		{"s i:big", "all,big\na,b\nb,", "b=1"},
		{"s i:big", "i,big\na,no\nb,Yes", "b=1"},
		{"s i j", "from,to,km\na,x,0\nb,y,3", "a.x=1 b.y=1"},
		{"s i j", "a,x\nb,y", "a.x=1 b.y=1"},
		{"s i j:on", "i,j,on\na,x,0\nb,y,3", "b.y=1"},
		{"s i j", ",x,y\na,x,\nb,0,1", "a.x=1 b.y=1"},
		{"p:need", "have,need\n1,2", "=2"},
		{"p", "q,P\n1,2", "=2"},
		{"p i", "a,1\nb,2", "a=1 b=2"},
		{"p i", "a,b,ab\n1,2,3", "a=1 b=2 ab=3"},
		{"p i", "i,q,p\na,1,2", "a=2"},
		{"p i", "i,v\na,\nb,inf", "b=+Inf warning, row 2, column B: the value is blank, so it is 0"},
		{"p i", "i,v\n", "warning, row 1: nothing follows..."},
		{"p i j", "Title\nsite,X,y\na,1,\nb,,2", "a.x=1 b.y=2"},
		{"p i j", ",y\na,1", "a.y=1"},
		{"p i k", ",a,b\na,1,2\nb,3,4", "a.a=1 a.b=2 b.a=3 b.b=4"},
		{"p i t", "i,1,2\na,2,1", "a.1=2 a.2=1"},
		{"p i t", "i,t,v\na,2,1", "a.2=1"},
		{"p i j t", "i,j,2,1\na,x,5,6", "a.x.2=5 a.x.1=6"},
		{"p i j", "from,x,v\na,y,1", "a.y=1"},

		{"s:name", "name\nn\nm\nn", `error, row 4: the label "n" is given twice; it is first given in row 2`},
		{"s:name", "name\nn\nname", "error, row 3: this repeats the header in row 1"},
		{"s:nmae", "name,v\nn,1", `error, row 1: there is no column "nmae"; did you mean "name"?`},
		{"s:name", "name\n\"n\nm", "refused: this cell's quote is never closed"},
		{"p:v", "v\n1\n2", "error, row 3: p takes one row..."},
		{"p i", "", "error: there is nothing in it"},
		{"p i", "site,v\nzz,1\na,2", "error, row 2, column A: unknown zz"},
		{"p i", "zz,1\na,2", "error, row 1, column A: unknown zz"},
		{"p i", "i,v\n,1", "error, row 2, column A: the label for i is missing"},
		{"p i", "i,v\na,1,5", "error, row 2: this row has 3 cells..."},
		{"p i:v", "i,v,note\na,1,5,\nb,2,", "error, row 2: this row has 4 cells..."},
		{"p i:v", "i,v,v\na,1,5", "error, row 1: columns B and C both..."},
		{"p i", "i,v,w\na,1,5", "error, row 1: several columns..."},
		{"p t", "1,2\n2,1", "error, row 1: the labels could run down or across..."},
		{"p i j", "u,v,w\nx,a,1\nb,y,2", `error, row 2, column A: the label "x" is not in the set i, but in j...`},
		{"p i j", "i,x,z\na,1,2", "error, row 1, column C: unknown z"},
		{"p i j", "i,x,X\na,1,2", `error, row 1, column C: the label "x" is given twice...`},
		{"p i j", "i,x,\na,1,2", `error, row 2, column C: "2" stands under no heading`},
		{"p i t", "i,1,2\nzz,1,2\na,3,4", "error, row 2, column A: unknown zz"},
	} {
		check(t, c[0]+" from "+c[1], outcome([]byte(c[1]), "", c[0]), c[2])
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]string{
		"i,v\na,1.234":                  "a=1.234",
		"i;v\na;1,234":                  "a=1.234",
		"i;v\na;1,234\nb;0.5":           "a=1234 b=0.5",
		"i;v\na;1.234\nb;0,5":           "a=1234 b=0.5 warning, row 2...",
		"i;v\na;1.234,5\nb;1'000":       "a=1234.5 b=1000",
		"i;v\na;7 %\nb;1,5e–3":          "a=0.07 b=0.0015",
		"i\tv\na\t1,234,567\nb\t1,234":  "a=1.234567e+06 b=1234",
		"i;v\na;1.234":                  `error, row 2, column B: "1.234" could be 1.234 or 1234...`,
		"i,v\na,\"1,234\"":              `error, row 2, column B: "1,234" could be 1.234 or 1234...`,
		"i;v\na;1,234\nb;0.5\nab;0,5\n": `error, row 2, column B: "1,234" could be...`,
	} {
		check(t, text, outcome([]byte(text), "", "p i"), want)
	}
	for _, text := range []string{"NaN", "0x10", "1_000", "12 kg", "1,23,4", "1 5", "-", ".", "%", "1e999", "01.02.2024", "--1", "#N/A"} {
		check(t, text, outcome([]byte("i;v\na;"+text), "", "p i"), "error, row 2, column B: expected a number...")
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("Title\ni;j;v\na;x;\"1,5\"\n"))
	f.Add([]byte(",x,y\na,1,2\n"))
	f.Add([]byte("v\n1\n"))
	f.Add(fixture(f, "xlsxwriter.xlsx"))
	f.Fuzz(func(t *testing.T, content []byte) {
		for _, declaration := range []string{"s", "s:v", "s i", "s i:v", "s i j", "p", "p:v", "p i", "p t", "p i j", "p i j t:v"} {
			if got := outcome(content, "", declaration); !strings.Contains(got, ": ") && declaration[0] == 'p' && strings.Contains(got, "=NaN") {
				t.Errorf("%s gave %s", declaration, got)
			}
		}
	})
}
