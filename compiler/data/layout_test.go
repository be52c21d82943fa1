package data

import (
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// checkTables reads each table for its declaration.
func checkTables(t *testing.T, cases [][3]string) {
	t.Helper()
	for _, c := range cases {
		check(t, c[0]+" from "+c[1], outcome([]byte(c[1]), "", c[0]), c[2])
	}
}

func TestRowNumbersAreNotTakenForLabels(t *testing.T) {
	const trays = "3=0.3 1=0.1 2=0.2"
	checkTables(t, [][3]string{
		{"p tray:eff", "No,tray,eff\n1,3,0.3\n2,1,0.1\n3,2,0.2", trays},
		{"p tray", "No,tray,v\n1,3,0.3\n2,1,0.1\n3,2,0.2", trays},
		{"p tray:eff", "run,eff,Tray No.\n1,0.3,3\n2,0.1,1\n3,0.2,2", trays},
		{"p tray:eff", "run,tray [-],eff\n1,3,0.3\n2,1,0.1\n3,2,0.2", trays},
		{"p hour", ",hour,v\n0,1,10\n1,2,20\n2,3,30", "1=10 2=20 3=30"},
		{"p hour", ",Unnamed: 0,hour,v\n0,0,1,10\n1,1,2,20", "1=10 2=20"},
		{"p tray", ",level,v\n0,1,10\n1,2,20\n2,3,30", "1=10 2=20 3=30"},
		{"p tray", "#,level,v\n1,1,10\n2,2,20", "1=10 2=20"},
		{"p hour", ",v\n0,1\n1,2", "0=1 1=2"},
		{"p hour", ",0\n0,1\n1,2", "0=1 1=2"},
		{"p hour:v", ",w,v\n0,7,1\n1,8,2", "0=1 1=2"},
		{"p tray j:v", "No,j,tray,v\n1,x,2,5\n2,y,1,6", "2.x=5 1.y=6"},
		{"p tray j", ",tray,to,v\n0,2,x,5\n1,1,y,6", "2.x=5 1.y=6"},
		{"p hour j", ",hour,x,y\n0,1,5,6\n1,2,7,8", "1.x=5 1.y=6 2.x=7 2.y=8"},
		{"p i j", ",from,x,y\n0,b,5,6", "b.x=5 b.y=6"},
		{"p i", ",a,b\n0,5,6", "a=5 b=6"},
		{"s tray stage", "No,tray,stage\n1,2,3\n2,3,1", "2.3=1 3.1=1"},
		{"s tray:feed", "No,tray,feed\n1,3,1\n2,1,0\n3,2,1", "3=1 2=1"},
		{"s tray:feed", "tray,feed\n1,\n2,1", "2=1"},
		{"s tray:some", "all,some\n3,1\n2,", "1=1"},

		// The first column has the labels, and the one with the set's name something else.
		{"p tray:v", "code,tray,v\n2,top,5\n1,bottom,6", "2=5 1=6"},
		{"p t:v", "when,T,v\n0.5,1,5\n1,2,6", "0.5=5 1=6"},

		{"p tray:v", "No,tray,v\n1,2,5\n2,7,6", "error, row 3, column B: unknown 7"},
		{"p tray:v", "No,tray,v\n1,2.5,5", "error, row 2, column B: unknown 2.5"},
		{"p tray:v", "No,tray,v\n1,2.0,5", "2=5"},
		{"p hour", ",period,v\n0,1,10\n1,2,20", `error, row 1: this table could have hour in column A, or else row numbers and then hour in column B ("period")...`},
		{"p tray:v", "Nr.,w,level,v\n1,9,2,10\n2,9,1,20", `error, row 1: this table could have tray in column A ("Nr."), or else row numbers and then tray in column C...`},
		{"p hour hour", ",from,to,v\n0,1,2,5\n1,2,3,6", "error, row 1: this table could have hour in column A and hour in column B..."},
		{"p tray:v", "level,holes,v\n1,2,10\n2,1,20", `1=10 2=20 warning, row 1: this table is read with tray in column A ("level"), but could have...`},
		{"p tray stage", "from,tray,v\n1,2,5", "2.1=5 warning, row 1: by its headings this table has tray in column B..."},
		{"p tray stage", "stage,1,2\n1,5,6", "error, row 1, column A: the rows could be tray and the columns stage..."},
		{"p tray hour", "hour,1,2\n0,5,6", "1.0=5 2.0=6"},
		{"p i j", "j,a,b\nx,5,6", "a.x=5 b.x=6"},
		{"p i j", "j,x,y\na,5,6", "a.x=5 a.y=6"},
	})
}

func TestASetFromALongTable(t *testing.T) {
	checkTables(t, [][3]string{
		{"s:from", "from,to,v\nb,x,1\na,x,2\nb,y,3", "b=1 a=1"},
		{"s", "from,s\nb,y\na,x\nb,x", "y=1 x=1"},
		{"s i:from", "from,to,v\nb,x,1\nb,y,3", "b=1"},
		{"s:from", "from,to\nNorth,x\nNorth,y\nnorth,x", `North=1 north=1 warning, row 4, column A: "north" and "North" in row 2 are two labels...`},
	})
}

func TestNamesAndValues(t *testing.T) {
	for _, text := range []string{
		"name,value\nrate,0.1\nyears,20", "name,value\nyears,20\nRate,0.1", "rate,0.1\nyears,20", "rate,0.1", "years;20\nrate;0,1",
		"Rate\n\nname,size,unit,remark\nyears,20,a,\nrate,10%,1/a,as agreed",
		",name,size\n0,years,20\n1,rate,0.1", "what,symbol,min,Value\ninterest,rate,0,0.1\nlife,years,5,20",
		"name,value\nrate [1/a],0.1\nsite,north\n\nSource: us", "name,value\nRATE,5\nrate,0.1",
	} {
		check(t, text, outcome([]byte(text), "", "rate"), "=0.1")
	}
	checkTables(t, [][3]string{
		{"tax_rate", "name,value\nTax rate,0.3\nrate,0.1", "=0.3"},
		{"rate:high", "name,low,high\nyears,10,20\nrate,0.1,0.2", "=0.2"},
		{"rate:2025", "name,2024,2025\nrate,0.1,0.2\nyears,10,20", "=0.2"},
		{"r:rate", "name,value\nrate,0.1\nyears,20", "=0.1"},
		{"rate", "rate,2024\n0.1,5", "=0.1"},
		{"p i", "what,a,b\nq,1,2\np,3,4", "a=3 b=4"},
		{"p i", "i,v,unit\na,1,kg\nb,2,1/h", "a=1 b=2"},

		{"rate", "name,low,high\nrate,0.1,0.2", "error, row 2: the value of rate could be in column B or in column C..."},
		{"rate", "name,value\nrate,0,1\nyears,20", "error, row 2: this row has 3 cells..."},
		{"rate", "name,value,max\nrate,,1\nyears,20,30", "error, row 2, column B: the value of rate is blank"},
		{"rate", "name,value\nrate,0.1\nrate,0.2", `error, row 3, column A: "rate" is given twice; it is first given in row 2`},
		{"rate", "name,value\nrate,5 pct\nyears,20", "error, row 2, column B: expected a number..."},
		{"rate", "name,value\nrates,0.1\nyears,20", `error, row 1: no row or column is named "rate"; did you mean "rates"?`},
		{"rate", "name,value\nyears,20", `error, row 1: no row or column is named "rate"...`},
		{"rate:value", "name,value\nyears,20", `=20 warning, row 2, column A: rate is read from the only row...`},
	})
}

func TestARowOfUnits(t *testing.T) {
	for _, units := range []string{",EUR/h,t", "-,EUR/h,-", "[-],[EUR],[t]", "Unit,euros an hour,tons", ",%,1", ",EUR,", "-,-,-"} {
		text := "site,rent,load\n" + units + "\nnorth,30,1\nsouth,40,5"
		checkTables(t, [][3]string{{"s:site", text, "north=1 south=1"}, {"p site:rent", text, "north=30 south=40"}})
	}
	checkTables(t, [][3]string{
		{"s:hour", "hour,load\nh,MW\n1,30\n2,40", "1=1 2=1"},
		{"p hour:load", "hour,load\nh,MW\n1,30\n2,40", "1=30 2=40"},
		{"p hour:x", "hour,x\nh,-\n1,30", "1=30"},
		{"p site:rent", "site,rent\n,per hour\n,EUR/h\nnorth,30", "north=30"},
		{"p:years", "rate,years\n1/a,a\n0.1,20", "=20"},
		{"p i j", "i,x,y\n,t/h,t/h\na,1,2", "a.x=1 a.y=2"},
		{"p i j", "i,x (t/h),y [t/h]\na,1,2", "a.x=1 a.y=2"},
		{"rent i", "i,Rent [EUR/h],load / t\na,1,2", "a=1"},
		{"p i:load", "i,Rent [EUR/h],load / t\na,1,2", "a=2"},
		{"s:site", "site,rent\nname,EUR/h\nnorth,30", "north=1 warning, row 2: this row is taken for the units..."},

		{"s:site", "site,rent\nnorth,n/a\nsouth,40", "north=1 south=1"},
		{"s:site", "site,rent\nnorth,ask\nsouth,40", "north=1 south=1"},
		{"s:site", "site,rent\nnorth,-\nsouth,40", "north=1 south=1"},
		{"s:size", "size\nS\n1\n2", "S=1 1=1 2=1"},
		{"s:stage", "stage,eff\ncondenser,\n1,0.5", "condenser=1 1=1"},
		{"p site", "site,v\nnorth,EUR\nsouth,40", "error, row 2, column B: expected a number..."},
	})
}

func TestAHeaderOfSeveralRows(t *testing.T) {
	const groups = "site,cost,,load\n,fixed,variable,\nnorth,1,2,3"
	const quantities = ",cost,,load,\nsite,2024,2025,2024,2025\nnorth,1,2,3,4"
	const both = "north.2024.x=1 north.2024.y=2 north.2025.x=3 north.2025.y=4"
	checkTables(t, [][3]string{
		{"s:site", groups, "north=1"},
		{"p site:variable", groups, "north=2"},
		{"p site:load", groups, "north=3"},
		{"p site:cost fixed", groups, "north=1"},
		{"variable_cost site", groups, "north=2"},
		{"load site year", quantities, "north.2024=3 north.2025=4"},
		{"p site year:cost", quantities, "north.2024=1 north.2025=2"},
		{"load site:2025", quantities, "north=4"},
		{"p site year:load", "site,2024,,2025,\n,cost,load,cost,load\nnorth,1,2,3,4", "north.2024=2 north.2025=4"},
		{"p site j", "site,j,\n,x,y\nnorth,1,2", "north.x=1 north.y=2"},
		{"p site j", "j,x,y\nsite,,\nnorth,1,2", "north.x=1 north.y=2"},
		{"p tray stage", "stage,1,2\ntray,,\n3,5,6", "3.1=5 3.2=6"},
		{"p site year j", "site,2024,,2025,\n,x,y,x,y\nnorth,1,2,3,4", both},
		{"p site year j", ",2024,,2025,,\nsite,x,y,x,y,Total\nnorth,1,2,3,4,10", both},
		{"p site year j", "year,2024,2024,2025,2025\nj,x,y,x,y\nsite,,,,\nnorth,1,2,3,4", both},
		{"p site year j", ",x,,y,\nsite,2024,2025,2024,2025\nnorth,1,3,2,4", "north.2024.x=1 north.2025.x=3 north.2024.y=2 north.2025.y=4"},
		{"p site year j", ",,2024,\nsite,year,x,y\nnorth,2025,1,2", "north.2025.x=1 north.2025.y=2"},

		{"p site:cost", groups, `error, row 1: "cost" could mean column B or C; write column "cost fixed" or column "cost variable"`},
		{"p site year", quantities, `error, row 2, column D: the label "2024" is given twice; it also heads column B; name one group...`},
		{"p site year j", "site,2024,,2026,\n,x,y,x,y\nnorth,1,2,3,4", "error, row 1, column D: unknown 2026..."},
		{"p site:v", "site,v,\n,5,note\nnorth,1,", "error, row 2, column A: the label for site is missing"},
	})
}

// sheetOf returns a workbook with the rows, after edit has had its way with them.
func sheetOf(t *testing.T, rows [][]any, edit func(f *excelize.File) error) []byte {
	t.Helper()
	f := excelize.NewFile()
	for i, cells := range rows {
		start, err := excelize.CoordinatesToCellName(1, i+1)
		if err != nil || f.SetSheetRow("Sheet1", start, &cells) != nil {
			t.Fatal("cannot write row", i+1)
		}
	}
	if err := edit(f); err != nil {
		t.Fatal(err)
	}
	content, err := f.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

func merging(areas ...string) func(*excelize.File) error {
	return func(f *excelize.File) (err error) {
		for _, area := range areas {
			first, last, _ := strings.Cut(area, ":")
			err = errors.Join(err, f.MergeCell("Sheet1", first, last))
		}
		return err
	}
}

func TestMergedHeadings(t *testing.T) {
	content := sheetOf(t, [][]any{{"Plan"}, {"site", 2024, nil, 2025, nil, "load"}, {nil, "x", "y", "x", "y"}, {"north", 1, 2, 3, 4, 7}},
		merging("A1:F1", "A2:A3", "B2:C2", "D2:E2", "F2:F3"))
	for declaration, want := range map[string]string{
		"s:site": "north=1", "load site": "north=7", "p site:load": "north=7", "p site:2025 x": "north=3",
		"p site j:2025": "north.x=3 north.y=4", "p site year:y": "north.2024=2 north.2025=4",
		"p site year j": "error, row 3, column F: unknown load...",
	} {
		check(t, declaration, outcome(content, "", declaration), want)
	}
}

func TestThreeTiersAsPandasWritesThem(t *testing.T) {
	content := sheetOf(t, [][]any{{nil, "cost", nil, "load"}, {"year", 2024, nil, 2024}, {"j", "x", "y", "x", "y"}, {"site"}, {"north", 1, 2, 3, 4}},
		merging("B1:C1", "D1:E1", "B2:C2", "D2:E2"))
	check(t, "load", outcome(content, "", "load site year j"), "north.2024.x=3 north.2024.y=4")
}

func TestHoursGoOnPastADay(t *testing.T) {
	custom := func(code string) *excelize.Style { return &excelize.Style{CustomNumFmt: &code} }
	for name, style := range map[string]*excelize.Style{"[h]:mm": custom("[h]:mm"), "[h]:mm:ss": {NumFmt: 46}, "h:mm": {NumFmt: 20}, "hh:mm": custom("hh:mm")} {
		content := sheetOf(t, [][]any{{"time", "v"}, {0.25, 1}, {1, 2}, {30.5 / 24, 7}}, func(f *excelize.File) error {
			id, err := f.NewStyle(style)
			if err != nil {
				return err
			}
			return f.SetCellStyle("Sheet1", "A2", "A4", id)
		})
		check(t, name, outcome(content, "", "s:time"), "06:00=1 24:00=1 30:30=1")
		check(t, name, outcome(content, "", "p time"), "6:00=1 24:00=2 30:30=7")
	}
	checkTables(t, [][3]string{{"p time", "time,v\n06:00:00,1\n24:00:00,2", "6:00=1 24:00=2"}})
}

func TestTotalsAndRemarksBesideTheData(t *testing.T) {
	const cells = "north.x=1 north.y=2 south.x=4 south.y=8"
	checkTables(t, [][3]string{
		{"p site j", "site,x,y,Total\nnorth,1,2,3\nsouth,4,8,12", cells},
		{"p site j", "Total,x,y,where\n3,1,2,north\n12,4,8,south", cells},
		{"p site j", "site,Summe,x,y\nnorth,3,1,2\nsouth,12,4,8", cells},
		{"p site j", "site,region,x,y,Remarks,\nnorth,hills,1,2,12 days,\nsouth,coast,4,8,new,see above", cells},
		{"p site j", "site,x,y,supply\nnorth,1,2,50\nsouth,4,8,60\n\nSource: us\nall prices net", cells},
		{"p site j", "site,x,y,both\nnorth,1,2,3\nsouth,4,8,12", cells + " warning, row 1, column D: this column is taken for a total..."},
		{"p site j", "site,x,y,Total\nnorth,1,2,3\nsouth,4,8,12\nTotal,5,10,15", cells + " warning, row 4: this row is taken for a total..."},
		{"p site j", "site,x,y\nCompany,5,10\nnorth,1,2\nsouth,4,8", cells + " warning, row 2: this row is taken for a total..."},
		{"p site", "site,v\nnorth,1\nsouth,2\n,3", "north=1 south=2 warning, row 4: this row is taken for a total..."},
		{"p site j", "site,j,v\nnorth,x,1\nnorth Total,,1\nsouth,x,2", "north.x=1 south.x=2 warning, row 3: this row is taken for a total..."},
		{"p tray:v", "No,tray,v\n1,2,5\n2,1,6\nTotal,,11", "2=5 1=6 warning, row 4: this row is taken for a total..."},
		{"p site", "site,v\nnorth,1\nsouth,2\nAll sites,3", "north=1 south=2 warning, row 4: this row is taken for a total..."},
		{"p site j", "site,x,y,All\nnorth,1,2,3", "north.x=1 north.y=2 warning, row 1, column D..."},
		{"p site j", "site,x,y,state,Comment\nnorth,1,2,n/a,2019\nsouth,4,8,open,", cells},
		{"s site j", "site,x,y,note\nnorth,x,,far", "north.x=1"},

		{"p site j", "site,x,y,z\nnorth,1,2,4", "error, row 1, column D: unknown z"},
		{"p site j", "site,x,yy\nnorth,1,n/a", "error, row 1, column C: unknown yy"},
		{"p site", "site,v\nnorth,1\nsouth,2\neats,3", "error, row 4, column A: unknown eats"},
	})
}

func TestATotalAmongTheLabelsOfASet(t *testing.T) {
	checkTables(t, [][3]string{
		{"s:name", "name,v\nn,1\nm,5\nTotal demand,7", `n=1 m=1 Total demand=1 warning, row 4, column A: "Total demand" is taken as a label of s; if this row is a total...`},
		{"s:name", "name\nn\nm\nИтого", "n=1 m=1 Итого=1 warning, row 4..."},
		{"s:name", "name,v\nn,1\nm,2\nBoth,3", "n=1 m=1 Both=1 warning, row 4..."},
		{"s:name", "name,v\nn,1\nm,2\nFirm,3", `n=1 m=1 Firm=1 warning, row 4, column A: "Firm" is taken as a label of s, but its numbers are the sums...`},
		{"s:name", "name,v\nTotal load,9\nn,1\nm,2", "Total load=1 n=1 m=1 warning, row 2..."},
		{"s:name", "name;v\nAlle;100,00\nn;33,33\nm;33,33\nk;33,33", "Alle=1 n=1 m=1 k=1 warning, row 2..."},
		{"s:name", "name,v,price\nn,1,5\nm,2,7\nk,4,9\nFirm,7,7", "n=1 m=1 k=1 Firm=1 warning, row 5..."},
		{"s:name", "name,v\nn,1\nm,2\nNorth total,3\nk,9", "n=1 m=1 North total=1 k=1 warning, row 4..."},
		{"s:name", "name,to,v\nn,x,1\nn,y,2\nm,x,4\nFirm,,7", "n=1 m=1 Firm=1 warning, row 5..."},
		{"s:name", "name,v\nn,1\nm,2\nBoth,3\nSource: us", "n=1 m=1 Both=1 Source: us=1 warning, row 5..."},

		{"s:name", "name,v\nt1,1\nt2,2\nt3,3", "t1=1 t2=1 t3=1"},
		{"s:name", "No,name,v\n1,north,5\n2,south,6\n3,east,7", "north=1 south=1 east=1"},
		{"s:name", "name,v\nnorth,0.1\nsouth,0.2\neast,0.4", "north=1 south=1 east=1"},
		{"s:name", "name,v\npump,1\ntotal condenser,5\nsump,9", "pump=1 total condenser=1 sump=1"},
	})
}

func TestALoneColumnOfSomethingElse(t *testing.T) {
	for _, heading := range []string{"price", "Prices", "unit price [EUR]", "pr", "Value", "EUR/t", "km", "2025", "", "cost"} {
		check(t, heading, outcome([]byte("i,"+heading+"\na,1"), "", "price i"), "a=1")
	}
	const warning = "warning, row 1, column B: "
	checkTables(t, [][3]string{
		{"price i", "i,demand\na,1", "a=1 " + warning + `price is read from the only column of values, although that is headed "demand"; if that is meant, add column "demand"`},
		{"price i:demand", "i,demand\na,1", "a=1"},
		{"cap_max i", "i,cap_min\na,1", "a=1 " + warning + "..."},
		{"cost i", "i,Fixed cost\na,1", "a=1 " + warning + "..."},
		{"P i", "i,T (K)\na,1", "a=1 " + warning + "..."},
		{"rate", "years\n20", "=20 warning, row 1, column A: rate is read from the only column..."},
	})
}

func TestPastedIntoAFile(t *testing.T) {
	checkTables(t, [][3]string{
		{"p site", "site,v\nnorth,1\nsouth\t2,5\neast,3", "north=1 south=2.5 east=3"},
		{"p site:v", "site,v\nnorth\t1\nsouth\t2\neast\t4", "north=1 south=2 east=4"},
		{"s:site", "site;v\nnorth;1\nsouth\t2\neast\t4", "north=1 south=1 east=1"},
		{"p site", "```csv\nsite,v\nnorth,１．５\n```", "north=1.5"},
		{"s:j", "i,j,v\na\tb,x,1", "x=1"},
		{"p site", "Rent, net\nnorth\t1", "north=1"},
		{"p site", "site,v\nnorth,1.5×10⁻³\nsouth,2 x 10^3\neast,−10²", "north=0.0015 south=2000 east=-100"},
		{"p site", "site;v\nnorth;1,5·10^(-3)\nsouth;2*10**2", "north=0.0015 south=200"},
		{"p site", "site,v\nnorth,1.5×10−3", `north=0.0015 warning, row 2, column B: "1.5×10−3" is read as 1.5e-3...`},
		{"p site", "site,v\nnorth,1.5×103", "error, row 2, column B: expected a number..."},
		{"p site", "site,v\nnorth,10-3", "error, row 2, column B: expected a number..."},
	})
}
