package screening

import (
	"time"

	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/verdict"
)

// What a case keeps of one screening is bounded, since names are hostile.
const (
	maxExplained   = 20
	maxDifferences = 16
	maxKeptText    = 1 << 10
)

// sightingOf returns the case that a screened name would open, were there none yet.
func sightingOf(e *store.Entry, evidence *match.Evidence, d *decide.Decision) *store.Case {
	own := &evidence.Parts[0]
	c := newCase(e, evidence.Name, evidence.Stored, own.Self != nil || own.Listing != nil)
	for _, f := range d.Findings {
		if f.Verdict > verdict.Allow && f.Code != verdict.Blocked {
			reason := store.Reason{Ground: store.GroundOf(f.Code, ""), Code: f.Code, Verdict: f.Verdict}
			reason.Input, reason.Message = cut(e.Text), f.Message
			if own.Listing != nil { // it is a spelling of a protected name, as with an invisible character in it
				reason.Brand = cut(own.Listing.Brand)
			}
			c.Reasons = append(c.Reasons, reason)
		}
	}
	seen := map[store.Ground]bool{}
	for i := range d.Matches {
		if m := &d.Matches[i]; m.Verdict > verdict.Allow && !seen[m.Ground()] {
			c.Reasons = append(c.Reasons, reasonOf(e, m, len(seen) < maxExplained))
			seen[m.Ground()] = true
		}
	}
	return c
}

// newCase returns an open case with no reasons, for a name that is met now.
//
// A spelling such as "Wa11et" joins the case of its normalized form, unless that form is known to be somebody's.
// Blocking "zorvanex" with an invisible character in it must not block "zorvanex".
func newCase(e *store.Entry, n *name.Name, stored, isKnown bool) *store.Case {
	ids := n.CaseIDs(stored)
	id, registered := ids[0], n.Registrable()
	switch {
	case len(ids) > 1 && isKnown:
		id = ids[1]
	case len(ids) > 1:
		registered = n.ToRegister()
	}
	seen := store.Seen{At: time.Now().Unix(), Source: cut(e.File), Row: e.Row}
	return &store.Case{
		ID:      store.Raw(id),
		Name:    store.Raw(registered.Text),
		Status:  registered.Status(),
		State:   store.CaseOpen,
		Version: 1,
		First:   seen,
		Last:    seen,
	}
}

func reasonOf(e *store.Entry, m *decide.Match, explained bool) store.Reason {
	c := m.Comparison
	reason := store.Reason{Ground: m.Ground(), Code: m.Code, Verdict: m.Verdict, Brand: cut(m.Brand()), Score: c.Score}
	if !explained {
		return reason
	}
	reason.Input, reason.Message = cut(e.Text), m.Message()
	reason.Match = &store.Likeness{Name: cut(m.Entry().Text), Kind: m.Kind, Level: c.Level, Reason: m.Reason()}
	reason.Match.A, reason.Match.B = cut(c.A), cut(c.B)
	for _, s := range c.Spans[:min(len(c.Spans), maxDifferences)] {
		if s.A.End <= maxKeptText && s.B.End <= maxKeptText {
			a, b := [2]int{s.A.Start, s.A.End}, [2]int{s.B.Start, s.B.End}
			difference := store.Difference{A: a, B: b, Cause: s.Cause, Reason: s.Reason()}
			reason.Match.Differences = append(reason.Match.Differences, difference)
		}
	}
	return reason
}

func cut(text string) store.Raw { return store.Raw(text[:min(len(text), maxKeptText)]) }
