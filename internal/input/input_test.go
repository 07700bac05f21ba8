package input

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/normalize"
)

func read(t testing.TB, options Options, source io.Reader) ([]Record, Stats, error) {
	t.Helper()
	options.Stdin = source
	r := Reader{Options: options}
	var records []Record
	for record, err := range r.Records(Stdin) {
		if err != nil {
			return nil, r.Stats, err
		}
		records = append(records, record)
	}
	if s := r.Stats; s.Rows != s.Names+s.Blank+s.Headers+s.Nameless || s.Names != len(records) {
		t.Errorf("the counts do not add up: %+v", s)
	}
	return records, r.Stats, nil
}

func names(t *testing.T, options Options, content string) string {
	t.Helper()
	records, _, err := read(t, options, strings.NewReader(content))
	if err != nil {
		return "error: " + err.Error()
	}
	var list []string
	for _, r := range records {
		list = append(list, r.Name)
	}
	return strings.Join(list, "|")
}

func encoded(t *testing.T, e encoding.Encoding, s string) string {
	out, err := e.NewEncoder().String(s)
	testenv.Must(t, err)
	return out
}

func gzipped(t testing.TB, s string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, err := io.WriteString(z, s)
	testenv.Must(t, err)
	testenv.Must(t, z.Close())
	return b.String()
}

func workbookOf(t testing.TB, shared string, sheets ...string) string {
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	add := func(name, content string) {
		w, err := z.Create(name)
		testenv.Must(t, err)
		_, err = io.WriteString(w, content)
		testenv.Must(t, err)
	}
	list, links := "", `<Relationship Id="s" Type="x/sharedStrings" Target="/xl/s.xml"/>`
	for i, rows := range sheets {
		list += fmt.Sprintf(`<sheet name="S%d" r:id="r%[1]d"/>`, i)
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="x/worksheet" Target="w/%[1]d.xml"/>`, i)
		add(fmt.Sprintf("xl/w/%d.xml", i), "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
	}
	add("xl/workbook.xml", `<workbook xmlns:r="r"><sheets>`+list+"</sheets></workbook>")
	add("xl/_rels/workbook.xml.rels", "<Relationships>"+links+"</Relationships>")
	add("xl/s.xml", "<sst>"+shared+"</sst>")
	testenv.Must(t, z.Close())
	return b.String()
}

func TestEveryWayToSaveOneList(t *testing.T) {
	const want = "wallet|caf\u00e9|007"
	texts := []string{
		"wallet\ncaf\u00e9\n007",
		"\nwallet\n\ncaf\u00e9\n  \n007\n\n",
		"Name\nwallet\ncaf\u00e9\n007\n",
		"wallet  \n  caf\u00e9\n007 \n",
		"\"wallet\"\n\"caf\u00e9\"\n\"007\"\n",
		"id,NAME\n1,wallet\n2,\"caf\u00e9\"\n3,007\n",
		"Label Name;x\nwallet;1,5\ncaf\u00e9;2,5\n007;\n",
		"x\tdomain\n1\twallet\n2\tcaf\u00e9\n3\t007\n",
		"sep=;\nname;x\nwallet;1\ncaf\u00e9;2\n007;3\n",
		"Domains,,\nExported 1 May,,\n,,\n Name ,owner,\nwallet,a,\n,,\ncaf\u00e9,b,\n007,c,\n",
		"id, name\n1, wallet\n2, caf\u00e9\n3, 007\n",
		"name,x\nwallet,1\nname,x\ncaf\u00e9,2\n007,3\n",
		"Our names, May\n\nname\nwallet\ncaf\u00e9\n007\n",
		"wallet,,\ncaf\u00e9,,\n007,,\n",
		`["wallet","caf\u00e9","007"]`,
		"[\n{\"id\":1,\"Name\":\"wallet\"},\n{\"name\":\"caf\u00e9\",\"tags\":[\"x\"]},\n{\"name\":\"007\"}\n]",
		`{"data":{"domains":[{"parent":{"name":"eth"},"labelName":"wallet"},` +
			`{"labelName":"caf\u00e9"},{"labelName":null},{"labelName":"007"}]}}`,
		`{"data":{"registrations":[{"domain":{"name":"wallet"}},{"domain":{"name":"caf\u00e9"}}]}}` + "\n" +
			`{"data":{"registrations":[{"domain":{"name":"007"}}]}}`,
		`{"name":"my export","items":["wallet","caf\u00e9","007"]}`,
		`{"count":3,"taken":[{"name":"wallet"},{"name":"caf\u00e9"},{"name":"007"}]}`,
		"{\"tags\":[\"x\"],\"name\":\"wallet\"}\n\n{\"name\":\"caf\u00e9\"}\n{\"name\":\"007\"}\n",
		"\"wallet\"\n\"caf\\u00e9\"\n\"007\"\n",
	}
	zstandard, err := zstd.NewWriter(nil)
	testenv.Must(t, err)
	for _, text := range texts {
		crlf := strings.ReplaceAll(text, "\n", "\r\n")
		for how, content := range map[string]string{
			"plain":              text,
			"BOM":                "\uFEFF" + text,
			"CRLF":               crlf,
			"CR":                 strings.ReplaceAll(text, "\n", "\r"),
			"gzip":               gzipped(t, text),
			"zstd":               string(zstandard.EncodeAll([]byte(text), nil)),
			"UTF-16LE":           encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), crlf),
			"UTF-16BE, unmarked": encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), text),
		} {
			if got := names(t, Options{}, content); got != want {
				t.Errorf("%s of %q: got %q", how, text, got)
			}
		}
		if got := names(t, Options{Encoding: "cp1252"}, encoded(t, charmap.Windows1252, text)); got != want {
			t.Errorf("Windows-1252 of %q: got %q", text, got)
		}
	}
}

func TestNamesStayRaw(t *testing.T) {
	for _, tc := range []struct {
		options       Options
		content, want string
	}{
		{Options{}, "wallet\nwallet \nwallet\x00\nwal\rlet\na,b\n\"q\nx\xff\n",
			"wallet|wallet |wallet\x00|wal\rlet|a,b|\"q|x\xff"},
		{Options{}, "a\nb\xff\nc\xc3(\n\x80\n", "a|b\xff|c\xc3(|\x80"},
		{Options{Spaces: SpacesTrim}, "a\nb \n", "a|b"},
		{Options{Format: CSV}, "\" \"\na\n", " |a"},
		{Options{Spaces: SpacesKeep}, "a \nb \n \n", "a |b | "},
		{Options{Spaces: SpacesTrim}, "name,x\n\" a\r\n\"\"b\",1\n", " a\r\n\"b"},
		{Options{}, `["", " a ", "\ud83d\ude00", "\ud800", "x` + "\xff" + `", 12]`,
			"| a |\U0001F600|\xed\xa0\x80|x\xff|12"},
		{Options{}, "[" + strings.Repeat("ab", 32) + "]\n{a}\n", "[" + strings.Repeat("ab", 32) + "]|{a}"},
		{Options{}, "wallet\nname\nlabel\n", "wallet|name|label"},
		{Options{Format: Lines}, "name\na,b\nc,d\n", "name|a,b|c,d"},
		{Options{Columns: nameColumn("2")}, "1,a\n2,b\n", "a|b"},
		{Options{Columns: nameColumn("Handle")}, "name,handle\nAnn,a\n", "a"},
		{Options{Columns: nameColumn("x.y")}, `[{"name":"n","x":{"y":"a"}}]`, "a"},
		{Options{Columns: nameColumn("other"), Optional: true}, "name,x\na,1\n", "a"},
		{Options{Encoding: "utf-8"}, "caf\xe9\nth\xe9\n\xe9t\xe9\n", "caf\xe9|th\xe9|\xe9t\xe9"},
		{Options{}, `[{"name":"a\ufffd","name_hex":"61ff"}]`, "a\xff"},
	} {
		if got := names(t, tc.options, tc.content); got != tc.want {
			t.Errorf("%+q: got %+q, want %+q", tc.content, got, tc.want)
		}
	}
}

func TestFaultsAreErrorsWithAPlace(t *testing.T) {
	whole := gzipped(t, strings.Repeat("wallet\n", 50_000))
	for _, tc := range []struct{ content, want string }{
		{`["a",` + "\n" + `"b"`, "line 2, byte 9: the JSON is cut short"},
		{`["a" "b"]`, "byte 5: malformed JSON"},
		{`["a",]`, "malformed JSON"},
		{`["a"] x`, "malformed JSON"},
		{`["\x"]`, "escape"},
		{`{"errors":[{"message":"timeout"}],"data":{"domains":[]}}`, "reports errors"},
		{`[{"id":1,"x":2}]`, `the columns are 1 "id", 2 "x"`},
		{"name,x\na,1\n\"b,2\n", "line 3: a quote is never closed"},
		{"name,x\na,1\nb", "row 3: 1 cells"},
		{"name,x\na,b,1\n", "row 2: 3 cells"},
		{"name,x\n\"a\"b,1\n", "line 2: cell 1"},
		{"a,b\nc,d\n", `the columns are 1 "a", 2 "b"`},
		{"name,domain\na,b\n", "cannot tell which column"},
		{"a\ncaf\xe9\nzo\xeb\n", "--encoding"},
		{"```json\n[\"a\"]\n```\n", "line 1: a Markdown code fence"},
		{"// names\n[\"a\"]", "line 1: JSON cannot have a comment"},
		{whole[:len(whole)-5], "cut short"},
		{"\xff\xfea\x00\n\x00b", "cut short"},
		{"%PDF-1.4", "a PDF"},
		{workbookOf(t, "", "")[:200], "cut short"},
		{strings.Repeat("[", 65), "nested more than 64"},
		{strings.Repeat("a", MaxName+1) + "\n", "longer than 1 MiB"},
	} {
		got := names(t, Options{}, tc.content)
		if !strings.HasPrefix(got, "error: stdin: ") || !strings.Contains(got, tc.want) {
			t.Errorf("%+.40q: got %.200q, want %q", tc.content, got, tc.want)
		}
	}
	broken := io.MultiReader(strings.NewReader("a\n"), iotest.ErrReader(os.ErrClosed))
	if _, _, err := read(t, Options{}, broken); err == nil {
		t.Error("a failed read went unnoticed")
	}
}

// endless never ends, so a reader that does not stop by itself hangs the test.
type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestLimitsStopAnEndlessInput(t *testing.T) {
	for start, fill := range map[string]endless{
		"":           'a',
		`["`:         'a',
		"name,x\n\"": '\n',
		"name,x\n":   ',',
		`{"a":`:      '[',
		`[{"name":1`: '1',
	} {
		if _, _, err := read(t, Options{}, io.MultiReader(strings.NewReader(start), fill)); err == nil {
			t.Errorf("%q: no error", start)
		}
	}
}

func TestOwnersDatesAndHashes(t *testing.T) {
	hash := normalize.Labelhash("wallet").String()
	otherHash := normalize.Labelhash("wallet\x00").String()
	table := "Name,Owner Address,Created At,labelhash\n" +
		"wallet.eth,0xA,1609459200," + hash + "\n" +
		"wallet,0xB,2021-01-01T01:00:00+01:00," + otherHash + "\n" +
		"\n" +
		",0xC,01/01/2021," + hash + "\n" +
		"x,,44197,1.2E+76\n" +
		"y,,03/04/2021,\n" +
		",0xD,,\n"
	records, stats, err := read(t, Options{}, strings.NewReader(table))
	testenv.Must(t, err)
	day := time.Date(2021, 1, 1, 0, 0, 0, 0, time.UTC)
	want := []Record{
		{Name: "wallet.eth", Owner: "0xA", Date: day, File: "stdin", Row: 2},
		{Name: "wallet", Owner: "0xB", Date: day, File: "stdin", Row: 3, HashMismatch: true},
		{Name: "[" + hash[2:] + "]", Owner: "0xC", Date: day, File: "stdin", Row: 5},
		{Name: "x", Date: day, File: "stdin", Row: 6},
		{Name: "y", File: "stdin", Row: 7},
	}
	if !slices.Equal(records, want) || stats.Nameless != 1 || stats.HashMismatches != 1 || len(stats.Notes) != 5 {
		t.Errorf("got %v\nand %+v", records, stats)
	}
	const dayFirst = `[{"name":"a","date":"03/04/2021"},{"name":"b","date":"25/12/2021 10:30"}]`
	records, _, err = read(t, Options{}, strings.NewReader(dayFirst))
	if err != nil || records[0].Date.Month() != time.April || records[1].Date.Hour() != 10 {
		t.Errorf("a later date should settle the order: %v, %v", records, err)
	}
}

func TestXLSX(t *testing.T) {
	const (
		shared = `<si><t>Name</t></si>` +
			`<si><r><t>wal</t></r><r><t xml:space="preserve">let_x0000_ </t></r><rPh><t>guide</t></rPh></si>`
		cover = `<row r="1"><c r="A1" t="inlineStr"><is><t>About this file</t></is></c></row>`
		list  = `<row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="str"><f>X()</f><v>date</v></c></row>` +
			`<row r="4"><c r="B4" t="s"><v>1</v></c><c r="C4"><v>44197.5</v></c></row>` +
			`<row r="5"/><row r="6"><c r="B6"><v>123</v></c></row>`
	)
	book := workbookOf(t, shared, cover, list)
	path := filepath.Join(t.TempDir(), "book")
	testenv.Must(t, os.WriteFile(path, []byte(book), 0o600))
	for _, source := range []string{path, Stdin} {
		r := Reader{Options: Options{Stdin: strings.NewReader(gzipped(t, book))}}
		got := ""
		for record, err := range r.Records(source) {
			testenv.Must(t, err)
			got += fmt.Sprintf("%+q %d %s;", record.Name, record.Row, record.Date.Format("2006-01-02 15"))
		}
		if got != `"wallet\x00 " 4 2021-01-01 12;"123" 6 0001-01-01 00;` || len(r.Stats.Notes) != 2 {
			t.Errorf("got %s, with the notes %q", got, r.Stats.Notes)
		}
	}
	missingString := workbookOf(t, "", `<row><c t="s"><v>7</v></c></row>`)
	if got := names(t, Options{}, missingString); !strings.Contains(got, `sheet "S0", row 1`) {
		t.Errorf("got %q", got)
	}
}

func TestRecordsWithNoValues(t *testing.T) {
	for content, want := range map[string]string{
		`{}`:             "a record holds no name",
		`[{"owner":{}}]`: "a record holds no name",
		`{"tags":["a"]}`: `holds no name (there are also the lists "tags")`,
	} {
		if got := names(t, Options{}, content); !strings.HasPrefix(got, "error: ") || !strings.Contains(got, want) {
			t.Errorf("%s: got %q", content, got)
		}
	}
	if got := names(t, Options{}, `["a",{},{"name":"b"},{}]`); got != "a|b" {
		t.Errorf("got %q", got)
	}
}

func TestJumbledFiles(t *testing.T) {
	alphabets := [][]string{
		{
			"name", "date", "x", "a", "1/2/2020", ",", ",", ";", "\t", "\n", "\n", "\r",
			" ", `"`, `""`, `" "`, "sep=", "\uFEFF", "\xe9", "\x00", "\x1a",
		},
		{
			"[", "]", "{", "}", "{}", "[]", ",", `"name":`, `"data":`, `"x":`,
			`"name_hex":`, `"a"`, `{"name":"a"}`, "null", "1", "\n",
		},
		{
			"<row>", "</row>", "</row><row>", "<row/>", "<c/>", `<c t="s"><v>0</v></c>`,
			`<c r="C1"><v>a</v></c>`, `<c r="!"><v> </v></c>`, "<c><v>date</v></c>",
		},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 3000 {
		var content strings.Builder
		alphabet, variant := alphabets[i%3], uint8(random.IntN(64))
		for range random.IntN(10) {
			content.WriteString(alphabet[random.IntN(len(alphabet))])
		}
		if i%3 == 2 {
			checkAnyContent(t, "<row>"+content.String()+"</row>", variant|inWorkbook)
		} else {
			checkAnyContent(t, content.String(), variant)
		}
	}
}

// inWorkbook in a variant makes the content a sheet, since a zip file's checksums would keep mutations from its XML.
const inWorkbook = 0xC0

func FuzzRecords(f *testing.F) {
	for _, seed := range []string{
		"a\r\nb",
		"Title\nname;date;labelhash\n\"a\"\"\";1/13/2020;0x00\n",
		`{"data":{"domains":[{"name":"\ud83d","owner":{"id":1}}]}}`,
		"\xff\xfea\x00",
		gzipped(f, "a\n"),
		workbookOf(f, "<si><t>name</t></si>", `<row><c t="s"><v>0</v></c></row>`),
		`[["a","b"]]`,
	} {
		f.Add(seed, uint8(0))
	}
	const textRows = `<row r="2"><c r="B2" t="s"><v>0</v></c></row>` +
		`<row><c r="B3"><is><t>a_x0000_</t><rPh><t>b</t></rPh></is></c></row>`
	f.Add(textRows, uint8(inWorkbook))
	f.Add(`<row><c s="1"><v>1.5E3</v></c><c t="b"><v>1</v></c></row>`, uint8(inWorkbook))
	for _, name := range caseFiles(f) {
		f.Add(caseFile(f, name), uint8(0))
		f.Add(caseFile(f, name), uint8(0x40))
	}
	f.Fuzz(checkAnyContent)
}

func checkAnyContent(t *testing.T, content string, variant uint8) {
	options := Options{
		Format:    Formats()[int(variant&15)%len(Formats())],
		Columns:   nameColumn([]string{"", "", "2", "x"}[variant>>4&3]),
		Protected: variant&inWorkbook == 0x40,
	}
	if variant&inWorkbook == inWorkbook {
		options.Format, content = XLSX, workbookOf(t, "<si><t>name</t></si>", content)
	}
	whole, _, err := read(t, options, strings.NewReader(content))
	pieces, _, piecesErr := read(t, options, iotest.OneByteReader(strings.NewReader(content)))
	if !reflect.DeepEqual(whole, pieces) || (err == nil) != (piecesErr == nil) {
		t.Fatalf("read whole: %v, %v; a byte at a time: %v, %v", whole, err, pieces, piecesErr)
	}
	for _, err := range (&Reader{Options: Options{Stdin: strings.NewReader(content)}}).Pairs(Stdin) {
		if err != nil && !strings.HasPrefix(err.Error(), "stdin: ") {
			t.Fatalf("the error does not name its file: %v", err)
		}
	}
}

func nameColumn(column string) func(string) Chosen {
	return func(string) Chosen { return Chosen{Name: Column{Text: column, Shared: true}} }
}
