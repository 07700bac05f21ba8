package match

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/verdict"
)

// scoreOf is 0.5 for the evidence that the normal sensitivity needs. Above that it rises towards 0.98, and is halfway
// there with as much more as a lure gives. Below it falls to 0.3, for what the high sensitivity needs.
func scoreOf(hit *brand.Hit) float64 {
	const base, above, below, halfway = 500, 480, 200, 10 * model.Bit // thousandths
	needed := brand.Learned().Needed
	if short := needed.Normal - hit.Evidence; short > 0 {
		return float64(base-below*short/(needed.Normal-needed.High)) / 1000
	}
	past := hit.Danger() - needed.Normal
	return float64(base+above*past/(past+halfway)) / 1000
}

// comparisonOf describes a hit as the comparison of a brand with a name.
func comparisonOf(label, n *name.Name, hit *brand.Hit) confusables.Comparison {
	c := confusables.Comparison{Level: confusables.Similar, Score: scoreOf(hit), A: label.Shown(), B: n.Shown()}
	if strings.HasPrefix(c.B, n.Text) && hit.End <= len(n.Text) {
		c.B = n.Text
	}
	piece := func(s string, r look.Range) confusables.Piece {
		return confusables.Piece{Start: int(r.Start), End: int(r.End), Text: s[r.Start:r.End]}
	}
	for _, e := range hit.Edits {
		span := confusables.Span{A: piece(c.A, e.Brand), B: piece(c.B, e.Name), Cause: causeOf(e)}
		// The letters of one ligature have one edit each.
		differs := label.Folded()[e.Brand.Start:e.Brand.End] != n.Folded()[e.Name.Start:e.Name.End]
		isOwn := span.A.Text == "" && isOwnSign(c.A, span.A.Start, span.B.Text)
		if differs && !isOwn && !slices.Contains(c.Spans, span) {
			c.Spans = append(c.Spans, span)
		}
	}
	return c
}

func causeOf(e brand.Edit) confusables.Cause {
	switch {
	case e.Change == brand.Disguised:
		return confusables.CauseHomoglyph
	case e.Change.IsAddition() || e.Change.IsTypo():
		return confusables.CauseTypo
	case e.Change == brand.Lookalike && e.Brand.End-e.Brand.Start != e.Name.End-e.Name.Start:
		return confusables.CauseSequence
	}
	return confusables.CauseShape
}

// besideOf returns what stands to the left and to the right of a hit in its label, where there is anything.
func besideOf(n *name.Name, hit *brand.Hit) []string {
	first, last := n.PlaceOf(hit.Start, hit.End).Label, n.PlaceOf(hit.End-1, hit.End).Label
	start, end := min(n.Labels()[first].Start, hit.Start), max(n.Labels()[last].End, hit.End)
	return quoteBeside(n.Shown()[start:hit.Start], n.Shown()[hit.End:end])
}

func quoteBeside(left, right string) []string {
	var beside []string
	for _, side := range []string{left, right} {
		if side != "" {
			beside = append(beside, quoteAdded(cmp.Or(strings.Trim(side, "-_ "), side)))
		}
	}
	return slices.Compact(beside)
}

func quoteAdded(s string) string { return `"` + safe.Short(s, 24) + `"` }

// maxListed is the most differences that a reason names.
const maxListed = 4

// variationWords say what each variation does to a brand.
var variationWords = [brand.Variations]string{
	brand.EndDropped:    "its end left out",
	brand.StartDropped:  "its start left out",
	brand.MiddleDropped: "a word left out",
	brand.Fragment:      "some of its words left out",
	brand.WordsSwapped:  "its words swapped",
	brand.NoVowels:      "its vowels left out",
}

// reasonOf explains a hit, as in: "zorvanex" with 0 for o, and "paket" added.
func reasonOf(hit *Hit, variation brand.Variation, beside []string) string {
	label := safe.Quote(hit.Comparison.A)
	changes := strings.Join(changesOf(variation, hit.Comparison.Spans), " and ")
	added := strings.Join(beside, " and ") + " added"
	switch {
	case hit.Kind == verdict.KindTypo && changes != "":
		return "misspells " + label + ", with " + changes
	case len(beside) > 0 && changes != "":
		return label + " with " + changes + ", and " + added
	case len(beside) > 0:
		return label + " with " + added
	case changes != "":
		return label + " with " + changes
	}
	return "has " + label + " as a label"
}

func changesOf(variation brand.Variation, spans []confusables.Span) []string {
	var changes []string
	if words := variationWords[variation]; words != "" {
		changes = append(changes, words)
	}
	for _, span := range spans {
		change := span.Reason()
		switch {
		case span.A.Text == "":
			change = "an " + change
		case span.B.Text == "":
			change = "a " + change
		}
		if !slices.Contains(changes, change) && len(changes) < maxListed {
			changes = append(changes, change)
		}
	}
	return changes
}

// Reason says how the name holds the brand. It is safe to print.
func (h *Hit) Reason() string {
	c := &h.Comparison
	switch {
	case h.reason != "":
		return h.reason
	case len(c.Spans) == 0:
		return "has " + safe.Quote(c.A) + " as a label"
	}
	return "has a label like " + safe.Quote(c.A) + ", with " + c.Spans[0].Reason()
}
