package input

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/ensscan/ensscan/internal/testenv"
)

func TestNumbersReadAsExcelizeShowsThem(t *testing.T) {
	book := excelize.NewFile()
	testenv.Must(t, book.SetCellStr("Sheet1", "A1", "name"))
	var want []string
	put := func(set func(cell string) error) {
		cell := fmt.Sprint("A", len(want)+2)
		testenv.Must(t, set(cell))
		shown, err := book.GetCellValue("Sheet1", cell)
		testenv.Must(t, err)
		want = append(want, shown)
	}
	for _, code := range []string{"General", "0", "000", "0.00", "#,##0", `"0x"00`, `00\-00`, "0%"} {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		testenv.Must(t, err)
		for _, n := range []float64{7, 123, 12345678, 2.75} {
			put(func(cell string) error {
				testenv.Must(t, book.SetCellFloat("Sheet1", cell, n, -1, 64))
				return book.SetCellStyle("Sheet1", cell, cell, style)
			})
		}
	}
	put(func(cell string) error { return book.SetCellBool("Sheet1", cell, true) })
	put(func(cell string) error { return book.SetCellStr("Sheet1", cell, "007\U0001F680") })
	saved, err := book.WriteToBuffer()
	testenv.Must(t, err)
	if got := names(t, Options{}, saved.String()); got != strings.Join(want, "|") {
		t.Errorf("got  %s\nwant %s", got, strings.Join(want, "|"))
	}
}

func TestCellsThatOtherWritersMake(t *testing.T) {
	var rows string
	for _, c := range []string{
		`<c><v>123.0</v></c>`,
		`<c><v>1.2345678E7</v></c>`,
		`<c t="e"><v>#N/A</v></c>`,
		`<c><v>1.23456789012346E+18</v></c>`,
		`<c t="inlineStr"><is><t>_xD83D__xDE80__x005F_x0041_</t></is></c>`,
	} {
		rows += "<row>" + c + "</row>"
	}
	records, stats, err := read(t, Options{}, strings.NewReader(workbookOf(t, "", rows)))
	testenv.Must(t, err)
	var got []string
	for _, r := range records {
		got = append(got, r.Name)
	}
	notes := strings.Join(stats.Notes, "\n")
	noted := strings.Contains(notes, "lost some, in row 4") && strings.Contains(notes, "no name in row 3")
	if strings.Join(got, "|") != "123|12345678|1234567890123460000|\U0001F680_x0041_" || !noted {
		t.Errorf("got %q, with the notes %s", got, notes)
	}
}

func TestPartsAreFoundByRelationships(t *testing.T) {
	link := func(kind, target string) string {
		return `<Relationships><Relationship Id="r" Type="x/` + kind + `" Target="` + target + `"/></Relationships>`
	}
	var saved bytes.Buffer
	z := zip.NewWriter(&saved)
	for name, content := range map[string]string{
		"_rels/.rels":              link("officeDocument", "/book/main.xml"),
		"book/main.xml":            `<workbook><sheets><sheet name="S" id="r"/></sheets></workbook>`,
		"book/_rels/main.xml.rels": link("worksheet", "../My%20Data/one.xml"),
		"my data/one.xml":          `<worksheet><row><c><v>42</v></c></row></worksheet>`,
	} {
		w, err := z.Create(name)
		testenv.Must(t, err)
		_, err = io.WriteString(w, content)
		testenv.Must(t, err)
	}
	testenv.Must(t, z.Close())
	if got := names(t, Options{}, saved.String()); got != "42" {
		t.Errorf("got %q", got)
	}
}
