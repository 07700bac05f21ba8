package match

import (
	"math"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/verdict"
)

// The score of a brand inside a name rises with its evidence, from that of a faint look-alike to that of a plain one.
const (
	leastHitScore = 0.5
	mostHitScore  = 0.85
	// halfwayBits is the evidence, past what is needed, that scores halfway. It is about that of a lure.
	halfwayBits = 12
)

// comparisonOf describes a hit as the comparison of a brand with a name.
func comparisonOf(label, n *name.Name, hit *brand.Hit) confusables.Comparison {
	share := 1 - math.Exp2(-hit.Evidence/halfwayBits)
	score := leastHitScore + (mostHitScore-leastHitScore)*share
	c := confusables.Comparison{
		Level: confusables.Similar,
		Score: math.Round(score*1000) / 1000,
		A:     label.Shown(),
		B:     n.Shown(),
	}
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
		if differs && !slices.Contains(c.Spans, span) {
			c.Spans = append(c.Spans, span)
		}
	}
	return c
}

func causeOf(e brand.Edit) confusables.Cause {
	switch {
	case e.Change == brand.Disguised:
		return confusables.CauseHomoglyph
	case e.Change == brand.Split || e.Change == brand.Between || e.Change.IsTypo():
		return confusables.CauseTypo
	case e.Change == brand.Lookalike && e.Brand.End-e.Brand.Start != e.Name.End-e.Name.Start:
		return confusables.CauseSequence
	}
	return confusables.CauseShape
}

// reasonOf explains a hit, as in: contains "zorvanex", with 0 for o, beside "login".
func reasonOf(label, shown string, kind verdict.Kind, hit *brand.Hit, spans []confusables.Span) string {
	const maxListed = 4
	reason := "contains " + safe.Quote(label)
	switch kind {
	case verdict.KindTypo:
		reason = "misspells " + safe.Quote(label)
	case verdict.KindElsewhere:
		reason = "has " + safe.Quote(label) + " as a label"
	}
	var changes []string
	switch hit.Variation {
	case brand.WordDropped:
		changes = append(changes, "a word dropped")
	case brand.WordsSwapped:
		changes = append(changes, "its words swapped")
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
	if len(changes) > 0 {
		reason += ", with " + strings.Join(changes, " and ")
	}
	if hit.Lure.Start < hit.Lure.End {
		reason += ", beside " + safe.Quote(shown[hit.Lure.Start:hit.Lure.End])
	}
	return reason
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
