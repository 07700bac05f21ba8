package match

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/registry"
)

// The score of a brand inside a name rises with its evidence, from that of a faint look-alike to that of a plain one.
const (
	leastHitScore = 0.5
	mostHitScore  = 0.85
	// halfwayBits is the evidence, past what is needed, that scores halfway. It is about that of a lure.
	halfwayBits = 12
)

// comparisonOf describes a hit as the comparison of a brand with a name.
func comparisonOf(label string, name *confusables.Name, hit *brand.Hit) confusables.Comparison {
	share := 1 - math.Exp2(-hit.Evidence/halfwayBits)
	score := leastHitScore + (mostHitScore-leastHitScore)*share
	c := confusables.Comparison{
		Level: confusables.Similar,
		Score: math.Round(score*1000) / 1000,
		A:     label,
		B:     name.Shown(),
	}
	if strings.HasPrefix(c.B, name.Text) && hit.End <= len(name.Text) {
		c.B = name.Text
	}
	piece := func(s string, r look.Range) confusables.Piece {
		return confusables.Piece{Start: int(r.Start), End: int(r.End), Text: s[r.Start:r.End]}
	}
	for _, e := range hit.Edits {
		span := confusables.Span{A: piece(c.A, e.Brand), B: piece(c.B, e.Name), Cause: causeOf(e)}
		// The letters of one ligature have one edit each.
		if span.A.Text != span.B.Text && !slices.Contains(c.Spans, span) {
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
func reasonOf(label, shown string, kind Kind, hit *brand.Hit, spans []confusables.Span) string {
	const maxListed = 4
	reason := "contains " + safe.Quote(label)
	switch kind {
	case Typo:
		reason = "misspells " + safe.Quote(label)
	case Elsewhere:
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

// Reason says how the name relates to the known one. It is safe to print.
func (m *Match) Reason() string {
	c := &m.Comparison
	switch {
	case m.reason != "":
		return m.reason
	case m.Kind == Elsewhere && len(c.Spans) == 0:
		return "has " + safe.Quote(c.A) + " as a label"
	case m.Kind == Elsewhere:
		return "has a label like " + safe.Quote(c.A) + ", with " + c.Spans[0].Reason()
	case m.Undecided && !m.Inherited:
		return "it and " + safe.Quote(m.Entry.Text) + " look alike, and nothing shows which is the original"
	case m.Inherited:
		return InheritedReason(m.Entry, c)
	}
	return likeness(m.Entry, c)
}

func likeness(entry *registry.Entry, c *confusables.Comparison) string {
	known := safe.Quote(entry.Text)
	if entry.Protected() {
		known = "the protected name " + known
	}
	if len(c.Spans) == 0 {
		return "is " + known
	}
	return fmt.Sprintf("looks like %s (%s): %s", known, c.Level, c.Spans[0].Reason())
}

// Message is the Reason for a finding, which has to name the protected entry too.
func (m *Match) Message() string {
	if m.Kind == Lookalike || m.Comparison.A == m.Entry.Text {
		return m.Reason()
	}
	return m.Reason() + " (the protected name is " + safe.Quote(m.Entry.Text) + ")"
}

// InheritedReason explains a match that a name has from a parent, which is side B of the comparison.
func InheritedReason(known *registry.Entry, c *confusables.Comparison) string {
	return "is under " + safe.Quote(c.B) + ", which " + likeness(known, c)
}
