package decide

import (
	"fmt"
	"slices"
	"time"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/verdict"
)

// applyRulings blocks a name whose case is blocked. Otherwise it allows the findings and matches that a reviewer has
// allowed, which stay listed, and no others.
func (d *Decision) applyRulings(e *match.Evidence) {
	if len(e.Rulings) == 0 {
		return
	}
	rulings := rulingsFor(e)
	if i := slices.IndexFunc(rulings, func(r *store.Ruling) bool { return r.State == store.CaseBlocked }); i >= 0 {
		d.noteRuling(e, rulings[i], verdict.Blocked, verdict.Block)
		return
	}
	if !CanAllow(e.Name) {
		return
	}
	var applied *store.Ruling
	for _, ruling := range rulings {
		if d.allow(ruling.Grounds) || d.worst() == verdict.Allow {
			applied = ruling
		}
	}
	if applied != nil {
		slices.SortStableFunc(d.Matches, worstFirst)
		d.noteRuling(e, applied, verdict.Allowed, verdict.Allow)
	}
}

// rulingsFor returns the rulings of the name's own cases, in the order of those.
func rulingsFor(e *match.Evidence) (rulings []*store.Ruling) {
	for _, digest := range store.CaseDigests(e.Name, e.Stored) {
		for i := range e.Rulings {
			if e.Rulings[i].Case == digest {
				rulings = append(rulings, &e.Rulings[i])
			}
		}
	}
	return rulings
}

// CanAllow is false for a name that no reviewer can allow, as it is invalid or was never inspected.
func CanAllow(n *name.Name) bool {
	return n.Status() != name.Invalid && n.Status() != name.Unknown && !n.TooComplex()
}

// allow allows what stands on some grounds, and reports whether anything does.
func (d *Decision) allow(grounds []store.Ground) (changed bool) {
	allowed := make(map[store.Ground]bool, len(grounds))
	for _, ground := range grounds {
		allowed[ground] = true
	}
	for i := range d.Findings {
		f := &d.Findings[i]
		if f.Verdict > verdict.Allow && !verdict.Uninspected(f.Code) && allowed[store.GroundOf(f.Code, "")] {
			f.Verdict, changed = verdict.Allow, true
		}
	}
	for i := range d.Matches {
		if m := &d.Matches[i]; m.Verdict > verdict.Allow && allowed[m.Ground()] {
			m.Verdict, changed = verdict.Allow, true
		}
	}
	return changed
}

func (d *Decision) noteRuling(e *match.Evidence, ruling *store.Ruling, code verdict.Code, v verdict.Verdict) {
	date := time.Unix(ruling.At, 0).UTC().Format(time.DateOnly)
	message := fmt.Sprintf("%s by %s on %s", ruling.State, safe.Quote(string(ruling.Author)), date)
	if v == verdict.Allow && d.worst() > verdict.Allow {
		message = "only some of its findings were " + message
	}
	d.Findings = append(d.Findings, verdict.Finding{Code: code, Verdict: v, Message: message, End: e.Name.Whole().End})
	d.Ruling = ruling
}

// Ground identifies the match for a reviewer's decision. All the protected names of a brand give the same one.
func (m *Match) Ground() store.Ground {
	if m.Listing != nil {
		return store.GroundOf(m.Code, m.Listing.Brand)
	}
	return store.GroundOf(m.Code, m.Known.Name.Registration())
}
