package normalize

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

// tally reports the first few rows that differ, and then how many did.
type tally struct {
	*testing.T
	rows, wrong int
}

func newTally(t *testing.T, atLeast int) *tally {
	c := &tally{T: t}
	t.Cleanup(func() {
		if !t.Skipped() && (c.wrong > 0 || c.rows < atLeast) {
			t.Errorf("%d of %d rows differ; expected at least %d rows", c.wrong, c.rows, atLeast)
		}
	})
	return c
}

// expect checks one answer. A nil want is an error.
func (c *tally) expect(what, input string, want *string, got string, err error) {
	c.rows++
	if want == nil && err != nil || want != nil && err == nil && got == *want {
		return
	}
	c.wrong++
	if c.wrong <= 15 && want == nil {
		c.Errorf("%s(%+.80q) = %+.80q, want an error", what, input, got)
	} else if c.wrong <= 15 {
		c.Errorf("%s(%+.80q) = %+.80q, %v; want %+.80q", what, input, got, err, *want)
	}
}

func (c *tally) normalize(p Profile, input string, want *string) {
	got, err := p.Normalize(input)
	c.expect(p.String(), input, want, got, err)
	if is := p.IsNormalized(input); is != (err == nil && got == input) {
		c.Errorf("%v.IsNormalized(%+.80q) = %v, but Normalize gives %+.80q, %v", p, input, is, got, err)
	}
}

func TestPublishedTests(t *testing.T) {
	type row struct {
		Name, Version string
		Norm          *string
		Error         bool
	}
	for _, p := range []Profile{ENSIP15, Draft} {
		t.Run(p.String(), func(t *testing.T) {
			c := newTally(t, 12000)
			for _, r := range testenv.JSON[[]row](t, testenv.Shared(t, "upstream/"+p.String()+"/tests.json"))[0] {
				if r.Norm == nil && !r.Error {
					r.Norm = &r.Name
				}
				if r.Version == "" {
					c.normalize(p, r.Name, r.Norm)
				}
			}
		})
	}
}

type referenceRow struct {
	Input                    string
	ENSIP15, Draft, IDNA2008 *string
	Types                    []string `json:"ensip15_types"`
	ENSIP15Beautified        *string  `json:"ensip15_beautified"`
	DraftBeautified          *string  `json:"draft_beautified"`
}

func TestReferenceAnswers(t *testing.T) {
	read := func(file string) []referenceRow { return testenv.JSON[referenceRow](t, testenv.Shared(t, file)) }
	rows := slices.Concat(read("corpus/expected.jsonl.gz"), read("corpus/expected-idna-emoji.jsonl.gz"))
	c := newTally(t, 2_000_000)
	beautify := func(p Profile, input string, pretty, plain *string) {
		if pretty == nil {
			pretty = plain
		}
		got, err := p.Beautify(input)
		c.expect(p.String()+" beautify", input, pretty, got, err)
	}
	listed := map[string]bool{}
	for _, r := range rows {
		listed[r.Input] = true
		c.normalize(ENSIP15, r.Input, r.ENSIP15)
		c.normalize(Draft, r.Input, r.Draft)
		c.normalize(IDNA2008, r.Input, r.IDNA2008)
		beautify(ENSIP15, r.Input, r.ENSIP15Beautified, r.ENSIP15)
		beautify(Draft, r.Input, r.DraftBeautified, r.Draft)
		if r.ENSIP15 != nil {
			var types []string
			for _, label := range ENSIP15.Labels(r.Input) {
				types = append(types, label.Type)
			}
			c.expect("types", r.Input, new(strings.Join(r.Types, " ")), strings.Join(types, " "), nil)
		}
	}
	for _, label := range testenv.Corpus(t) {
		if !listed[label] {
			for _, p := range []Profile{ENSIP15, Draft, IDNA2008} {
				c.normalize(p, label, &label)
			}
		}
	}
}

func TestIdnaTestV2(t *testing.T) {
	escape := regexp.MustCompile(`\\u[0-9A-F]{4}|\\x\{[0-9A-F]+\}`)
	column := func(field, blank string) string {
		if field == "" {
			return blank
		}
		return escape.ReplaceAllStringFunc(strings.Trim(field, `"`), func(s string) string {
			r, _ := strconv.ParseUint(strings.Trim(s, `\ux{}`), 16, 32)
			if r >= 0xD800 && r <= 0xDFFF {
				return string([]byte{0xED, byte(r>>6&0x3F | 0x80), byte(r&0x3F | 0x80)})
			}
			return string(text.Append(nil, rune(r)))
		})
	}
	unless := func(status, value string) *string {
		if status != "[]" {
			return nil
		}
		return &value
	}
	c := newTally(t, 12000)
	for _, row := range testenv.Rows(t, "upstream/unicode-17/IdnaTestV2.txt") {
		f := row.Fields
		source := column(f[0], "")
		unicode, status := column(f[1], source), column(f[2], "[]")
		c.normalize(UTS46, source, unless(status, unicode))
		got, err := UTS46.ToASCII(source)
		c.expect("ToASCII", source, unless(column(f[4], status), column(f[3], unicode)), got, err)
	}
}
