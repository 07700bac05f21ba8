package confusables

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/punycode"
)

// Comparison is how alike two names are, and where they differ.
type Comparison struct {
	Level Level
	// Score is how easily the names are mistaken, from 0 to 1. It ranks pairs, and is not a probability.
	Score float64
	// Class is set at the level Confusable, for the labels that differ.
	Class Class
	// A and B are the texts that the spans index: the names as supplied, but with
	// Punycode decoded, and with the parent added if a span lies in it.
	A, B  string
	Spans []Span
}

// Compare compares n with another name from the same matcher.
func (n *Name) Compare(other *Name) Comparison {
	a, b := n.parsed(), other.parsed()
	// Working in one order makes the result symmetric by construction.
	if cmp.Or(cmp.Compare(a.Folded(), b.Folded()), cmp.Compare(a.Text, b.Text)) <= 0 {
		return compare(a, b)
	}
	c := compare(b, a)
	c.A, c.B = c.B, c.A
	for i := range c.Spans {
		c.Spans[i].A, c.Spans[i].B = c.Spans[i].B, c.Spans[i].A
	}
	return c
}

// Confusable reports whether Compare would give [Confusable] or above. It is much faster, as it aligns nothing.
// It serves an audit's crowded groups; other callers want [Name.Compare].
func (n *Name) Confusable(other *Name) bool {
	a, b := n.parsed(), other.parsed()
	if x, _ := sameSkeleton(a.Forms(), b.Forms()); x != nil || a.Mapped() == b.Mapped() {
		return true
	}
	return (a.Decoded() != nil || b.Decoded() != nil) && n.Compare(other).Level >= Confusable
}

func compare(a, b *name.Name) Comparison {
	c := compareShown(a, b)
	if c.Level != None {
		return c
	}
	x, y := cmp.Or(a.Decoded(), a), cmp.Or(b.Decoded(), b)
	if x != a || y != b {
		if decoded := compareShown(x, y); decoded.Level != None {
			decoded.Level = min(decoded.Level, Confusable)
			return decoded
		}
	}
	return c
}

func compareShown(a, b *name.Name) Comparison {
	shownA, shownB := a.Shown(), b.Shown()
	c := Comparison{A: a.WithoutParent(shownA), B: b.WithoutParent(shownB)}
	if a.Folded() == b.Folded() {
		c.Level, c.Score = Equivalent, 1
		if a.ID() == b.ID() && punycode.InName(a.Text) == punycode.InName(b.Text) {
			c.Level = Same
		}
		return c
	}

	formsA, formsB := a.Forms(), b.Forms()
	standing := look.Unproven
	if a.Mapped() == b.Mapped() {
		c.Level, standing = Equivalent, look.Equivalent
		formsA, formsB = formsA[len(formsA)-1:], formsB[len(formsB)-1:] // the mapped ones
	} else if x, y := sameSkeleton(formsA, formsB); x != nil {
		c.Level, standing = Confusable, look.Confusable
		c.Class = classOf(withoutSharedLabels(x.Text, y.Text))
	}

	length := max(len(a.Forms()[0].Glyphs), len(b.Forms()[0].Glyphs))
	differences, score, aligned := alignBest(a.Parser().Table(), formsA, formsB, standing, length)
	switch {
	case len(differences) > 0:
		c.Spans = spansOf(differences, shownA, shownB)
	case aligned:
		score = look.WeightReordered
		c.Spans = middle(a, b, CauseOrder)
	case c.Level != None:
		score = look.WeightUnaligned
		c.Spans = middle(a, b, CauseHomoglyph)
	default:
		c.Spans = middle(a, b, CauseOther)
	}
	if aligned {
		c.Level = max(c.Level, Similar)
	}
	if c.Level != None { // only the same text scores 1, and only unlike text 0
		c.Score = min(max(math.Round(score*1000), 1), 999) / 1000
	}
	reachesParent := func(s Span) bool { return s.A.End > len(c.A) || s.B.End > len(c.B) }
	if slices.ContainsFunc(c.Spans, reachesParent) {
		c.A, c.B = shownA, shownB
	}
	return c
}

// alignBest aligns each form of one name with each of the other, and keeps the most alike.
func alignBest(t *look.Table, as, bs []name.Form, known look.Standing, length int) ([]look.Difference, float64, bool) {
	var best []look.Difference
	bestScore := -1.0
	for i := range as {
		for j := range bs {
			differences, ok := t.Align(as[i].Side, bs[j].Side, known)
			if !ok {
				continue
			}
			if score := look.Score(differences, length); score > bestScore {
				best, bestScore = differences, score
			}
		}
	}
	return best, bestScore, bestScore >= 0
}

// spansOf puts differences, which are in display order, in the order of the text.
func spansOf(differences []look.Difference, a, b string) []Span {
	spans := make([]Span, len(differences))
	for i, d := range differences {
		spans[i] = Span{A: piece(a, d.A), B: piece(b, d.B), Cause: causes[d.Cause]}
		*spans[i].note() = d.Note
	}
	slices.SortStableFunc(spans, func(x, y Span) int { return cmp.Compare(x.A.Start+x.B.Start, y.A.Start+y.B.Start) })
	return spans
}

func sameSkeleton(as, bs []name.Form) (x, y *name.Form) {
	for i := range as {
		for j := range bs {
			if bytes.Equal(as[i].Skeleton, bs[j].Skeleton) {
				return &as[i], &bs[j]
			}
		}
	}
	return nil, nil
}

// withoutSharedLabels drops the labels that two names have in common at either end.
func withoutSharedLabels(a, b string) (string, string) {
	for {
		i, j := strings.LastIndexByte(a, '.'), strings.LastIndexByte(b, '.')
		if i < 0 || j < 0 {
			return a, b
		}
		if a[i:] == b[j:] {
			a, b = a[:i], b[:j]
		} else if first := a[:strings.IndexByte(a, '.')+1]; strings.HasPrefix(b, first) {
			a, b = a[len(first):], b[len(first):]
		} else {
			return a, b
		}
	}
}

func piece(s string, r look.Range) Piece { return Piece{int(r.Start), int(r.End), s[r.Start:r.End]} }

// middle returns the one span that is left when the common ends of two names are taken off.
func middle(x, y *name.Name, cause Cause) []Span {
	a, b := x.Folded(), y.Folded()
	starts := func(s string, i int) bool { return i == len(s) || utf8.RuneStart(s[i]) }
	start, tail := 0, 0
	for start < min(len(a), len(b)) && a[start] == b[start] {
		start++
	}
	for start > 0 && (!starts(a, start) || !starts(b, start)) {
		start--
	}
	for tail < min(len(a), len(b))-start && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	for !starts(a, len(a)-tail) {
		tail--
	}
	inA := look.Range{Start: int32(start), End: int32(len(a) - tail)}
	inB := look.Range{Start: int32(start), End: int32(len(b) - tail)}
	return []Span{{A: piece(x.Shown(), inA), B: piece(y.Shown(), inB), Cause: cause}}
}
