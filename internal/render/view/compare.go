package view

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/screen"
)

// maxSpans is the most spans that a result lists.
const maxSpans = 64

// Piece is a byte range of a name.
type Piece struct {
	Start   int    `json:"start"`
	End     int    `json:"end"`
	Text    string `json:"text"`
	TextHex string `json:"text_hex,omitempty"`
}

// Side is one name's piece of a span.
type Side struct {
	Piece
	UTF16
}

func sideOf(whole string, p confusables.Piece) Side {
	return Side{Piece{p.Start, p.End, p.Text, hexOf(p.Text)}, utf16Of(whole, p.Start, p.End)}
}

// Span is a place where two names differ.
type Span struct {
	A      Side              `json:"a"`
	B      Side              `json:"b"`
	Cause  confusables.Cause `json:"cause"`
	Reason string            `json:"reason"`
}

// Likeness is a comparison. ShownA and ShownB are set where the spans index other text than the names as supplied.
type Likeness struct {
	Level     string            `json:"level"`
	Score     float64           `json:"score"`
	Class     confusables.Class `json:"class,omitempty"`
	ShownA    string            `json:"shown_a,omitempty"`
	ShownAHex string            `json:"shown_a_hex,omitempty"`
	ShownB    string            `json:"shown_b,omitempty"`
	ShownBHex string            `json:"shown_b_hex,omitempty"`
	Spans     []Span            `json:"spans"`
	MoreSpans int               `json:"more_spans,omitempty"`
}

func likenessOf(c *confusables.Comparison, a, b string) Likeness {
	l := Likeness{
		Level: c.Level.String(),
		Score: c.Score,
		Class: c.Class,
		Spans: make([]Span, min(len(c.Spans), maxSpans)),
	}
	if c.A != a {
		l.ShownA, l.ShownAHex = c.A, hexOf(c.A)
	}
	if c.B != b {
		l.ShownB, l.ShownBHex = c.B, hexOf(c.B)
	}
	for i, s := range c.Spans[:len(l.Spans)] {
		l.Spans[i] = Span{sideOf(c.A, s.A), sideOf(c.B, s.B), s.Cause, s.Reason()}
	}
	l.MoreSpans = len(c.Spans) - len(l.Spans)
	return l
}

func (l *Likeness) scoreText() string { return strconv.FormatFloat(l.Score, 'f', 3, 64) }

// reasons lists the distinct reasons.
func (l *Likeness) reasons() []string {
	var list []string
	for _, s := range l.Spans {
		if !slices.Contains(list, s.Reason) {
			list = append(list, s.Reason)
		}
	}
	return list
}

// brief gives the first reasons on one line.
func (l *Likeness) brief() string {
	const limit = 3
	list := l.reasons()
	if len(list) > limit {
		list = append(list[:limit], "and "+strconv.Itoa(len(list)-limit)+" more")
	}
	return strings.Join(list, "; ")
}

// explained gives a match of an audit on one line.
func (l *Likeness) explained(reason string) string {
	return cmp.Or(reason, l.brief())
}

// Pair is the result of compare, and a row of pairs.
type Pair struct {
	A    string `json:"a"`
	AHex string `json:"a_hex,omitempty"`
	B    string `json:"b"`
	BHex string `json:"b_hex,omitempty"`
	Likeness
	Verdict   screen.Verdict `json:"verdict,omitempty"`
	Kind      screen.Kind    `json:"kind,omitempty"`
	Reason    string         `json:"reason,omitempty"`
	Undecided bool           `json:"undecided,omitempty"`
	Brand     string         `json:"brand,omitempty"`
	AInfo     *Info          `json:"a_info,omitempty"`
	BInfo     *Info          `json:"b_info,omitempty"`
}

// Compared describes the comparison of two names.
func Compared(a, b string, c confusables.Comparison) Pair {
	return Pair{A: a, AHex: hexOf(a), B: b, BHex: hexOf(b), Likeness: likenessOf(&c, a, b)}
}

// PairOf describes a pair from an audit.
func PairOf(p audit.Pair) Pair {
	a, b := p.A.Text, p.B.Text
	return Pair{
		A:         a,
		AHex:      hexOf(a),
		B:         b,
		BHex:      hexOf(b),
		Likeness:  likenessOf(&p.Comparison, a, b),
		Verdict:   p.Verdict,
		Kind:      p.Kind,
		Reason:    p.Reason,
		Undecided: p.Undecided,
		Brand:     p.Brand,
		AInfo:     new(infoOf(&p.A)),
		BInfo:     new(infoOf(&p.B)),
	}
}

// PairColumns are the columns of a [Pair], with those for its sources if it is from an audit.
func PairColumns(audited bool) []sheet.Column {
	columns := []sheet.Column{
		{Title: "a", Kind: sheet.Name},
		{Title: "b", Kind: sheet.Name},
		{Title: "level", Minor: audited},
		{Title: "score", Kind: sheet.Number},
		{Title: "class", Detail: audited, Minor: true},
		{Title: "differences", Kind: sheet.Prose, Explains: true},
	}
	if audited {
		columns = append(columns, sheet.Column{Title: "verdict"})
		columns = slices.Concat(columns, sourceColumns("a_"), sourceColumns("b_"))
	}
	return columns
}

// Rows implements [sheet.Record].
func (p Pair) Rows() []sheet.Row {
	a, b := p.names(p.A, p.B)
	if p.AInfo == nil {
		outcome := sheet.Texts(p.Level, p.scoreText(), string(p.Class), strings.Join(p.reasons(), "\n"))
		return []sheet.Row{append(sheet.Row{a, b}, outcome...)}
	}
	detail := p.explained(p.Reason)
	if p.Undecided {
		detail += undecidedRemark
	}
	outcome := sheet.Texts(p.Level, p.scoreText(), string(p.Class), detail, p.Verdict.String())
	return []sheet.Row{slices.Concat(sheet.Row{a, b}, outcome, p.AInfo.cells(), p.BInfo.cells(), p.BInfo.keptCells())}
}

// isOfParent reports a comparison whose side B is only the end of a name.
func (l *Likeness) isOfParent(b string) bool {
	return l.ShownB != "" && strings.HasSuffix(b, "."+l.ShownB)
}
