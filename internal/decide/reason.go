package decide

import (
	"fmt"
	"strings"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// Entry returns the known or protected entry.
func (m *Match) Entry() *store.Entry {
	if m.Known != nil {
		return &m.Known.Entry
	}
	return &m.Listing.Entry
}

// Place returns where the match is in the name. That of a look-alike is its first difference.
func (m *Match) Place() name.Place {
	if m.hit != nil {
		return m.hit.Place
	}
	at, c := m.part.Name.Whole(), m.Comparison
	if len(c.Spans) > 0 && strings.HasPrefix(m.part.Name.Shown(), c.B) {
		at = m.part.Name.PlaceOf(c.Spans[0].B.Start, c.Spans[0].B.End)
	}
	return name.Place{Label: m.part.Label + at.Label, Start: m.part.Start + at.Start, End: m.part.Start + at.End}
}

// Reason says how the name relates to the known one. It is safe to print.
func (m *Match) Reason() string {
	switch {
	case m.hit != nil:
		return m.hit.Reason()
	case m.Inherited():
		return "is under " + safe.Quote(m.Comparison.B) + ", which " + m.likeness()
	case m.Undecided:
		return "it and " + safe.Quote(m.Entry().Text) + " look alike, and nothing shows which is the original"
	}
	return m.likeness()
}

func (m *Match) likeness() string {
	known := safe.Quote(m.Entry().Text)
	if m.Listing != nil {
		known = "the protected name " + known
	}
	if len(m.Comparison.Spans) == 0 {
		return "is " + known
	}
	return fmt.Sprintf("looks like %s (%s): %s", known, m.Comparison.Level, m.Comparison.Spans[0].Reason())
}

// Message is the Reason for a finding, which has to name the protected entry too.
func (m *Match) Message() string {
	if m.hit == nil || m.Comparison.A == m.Entry().Text {
		return m.Reason()
	}
	return m.Reason() + " (the protected name is " + safe.Quote(m.Entry().Text) + ")"
}
