package data

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"isdc/lang/diag"
	"isdc/lang/limit"
)

var errDamaged = errors.New("this is not a workbook in the .xlsx format, or it is damaged; save it again as .xlsx")

type workbook struct {
	file     *excelize.File
	limits   *limit.Values
	parts    map[string]*zip.File // by name, in lower case
	tables   map[string]*Table    // by sheet
	displays map[int]display      // by style

	from1904   bool
	unfinished bool // the program that wrote it left the formulas for a spreadsheet to compute
}

func openWorkbook(content []byte, limits *limit.Values) (b *workbook, err error) {
	defer survive(&err)
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, errDamaged
	}
	b = &workbook{limits: limits, parts: map[string]*zip.File{}, tables: map[string]*Table{}, displays: map[int]display{}}
	if err := b.admit(archive); err != nil {
		return nil, err
	}
	// With these limits the library makes no temporary files, so there is nothing to close.
	most := int64(limits.Of(limit.FileSize))
	b.file, err = excelize.OpenReader(bytes.NewReader(content), excelize.Options{RawCellValue: true, UnzipSizeLimit: most, UnzipXMLSizeLimit: most})
	if err != nil || len(b.file.GetSheetList()) == 0 {
		return nil, errDamaged
	}
	properties, err1 := b.file.GetWorkbookProps()
	calculation, err2 := b.file.GetCalcProps()
	if err1 != nil || err2 != nil {
		return nil, errDamaged
	}
	b.from1904 = properties.Date1904 != nil && *properties.Date1904
	b.unfinished = calculation.FullCalcOnLoad != nil && *calculation.FullCalcOnLoad
	return b, nil
}

// survive turns a panic of the library, which trusts the indices in a file, into an error.
func survive(err *error) {
	if recover() != nil {
		*err = errDamaged
	}
}

// admit checks the limits before anything is held in memory. Package zip holds each part to its declared size.
func (b *workbook) admit(archive *zip.Reader) error {
	size, most := uint64(0), uint64(b.limits.Of(limit.FileSize))
	for _, part := range archive.File {
		if size += min(part.UncompressedSize64, most+1); size > most {
			return fmt.Errorf("the workbook unpacks to more than the limit of %s; copy the data to a new workbook%s",
				b.limits.Show(limit.FileSize), b.limits.Advice(limit.FileSize))
		}
		name := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))
		if b.parts[name] != nil {
			return errDamaged
		}
		b.parts[name] = part
	}
	var tags tagCounter
	for name, part := range b.parts {
		if path.Dir(name) == "xl/worksheets" || path.Dir(name) == "xl/media" {
			continue
		}
		if err := readPart(part, func(r io.Reader) error { _, err := io.Copy(&tags, r); return err }); err != nil {
			return errDamaged
		}
	}
	if int(tags) > mostTags(b.limits) {
		return fmt.Errorf("the workbook's texts and styles have more than the limit of %s parts; copy the data to a new workbook%s",
			limit.Grouped(mostTags(b.limits)), b.limits.Advice(limit.SetSize))
	}
	const copies, bytesPerTag = 2, 100 // what the library holds
	return b.limits.Reserve(copies*int(size) + bytesPerTag*int(tags))
}

type tagCounter int

func (n *tagCounter) Write(text []byte) (int, error) {
	*n += tagCounter(bytes.Count(text, []byte("<")) - bytes.Count(text, []byte("</")))
	return len(text), nil
}

func readPart(part *zip.File, read func(io.Reader) error) error {
	if part == nil {
		return errDamaged
	}
	r, err := part.Open()
	if err != nil {
		return errDamaged
	}
	defer func() { _ = r.Close() }() // nothing was written
	return read(r)
}

// target returns the name of the part that a relationship of the part owner leads to, or "".
func (b *workbook) target(owner string, match func(id, kind string) bool) string {
	var list struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		}
	}
	folder, name := path.Split(owner)
	if readPart(b.parts[folder+"_rels/"+name+".rels"], func(r io.Reader) error { return xml.NewDecoder(r).Decode(&list) }) != nil {
		return ""
	}
	for _, r := range list.Relationship {
		if !match(r.ID, r.Type) {
			continue
		}
		if absolute, ok := strings.CutPrefix(r.Target, "/"); ok {
			return strings.ToLower(absolute)
		}
		return strings.ToLower(path.Join(folder, r.Target))
	}
	return ""
}

func (b *workbook) sheetPart(name string) *zip.File {
	main := b.target("", func(_, kind string) bool { return strings.HasSuffix(kind, "/officeDocument") })
	for _, sheet := range b.file.WorkBook.Sheets.Sheet {
		if sheet.Name == name {
			return b.parts[b.target(main, func(id, _ string) bool { return id == sheet.ID })]
		}
	}
	return nil
}

func (b *workbook) table(name string) (t *Table, err error) {
	defer survive(&err)
	names := b.file.GetSheetList()
	if name == "" {
		return b.onlyTable(names)
	}
	at := slices.Index(names, name)
	if at < 0 {
		at = slices.IndexFunc(names, func(other string) bool { return folded(other) == folded(name) })
	}
	if at >= 0 {
		return b.sheet(names[at])
	}
	if hint := diag.Hint(name, names); hint != "" {
		return nil, fmt.Errorf("there is no sheet %s%s", quoted(name), hint)
	}
	return nil, fmt.Errorf("there is no sheet %s; the sheets are %s", quoted(name), listed(names))
}

// onlyTable returns the one sheet that is neither hidden nor empty.
func (b *workbook) onlyTable(names []string) (*Table, error) {
	only := &Table{}
	for _, sheet := range b.file.WorkBook.Sheets.Sheet {
		if sheet.State != "" && sheet.State != "visible" {
			continue
		}
		t, err := b.sheet(sheet.Name)
		switch {
		case err != nil:
			return nil, err
		case len(t.rows) == 0:
		case only.rows != nil:
			return nil, fmt.Errorf(`the workbook has the sheets %s; name one with sheet "NAME"`, listed(names))
		default:
			only = t
		}
	}
	return only, nil
}
