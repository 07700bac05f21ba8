package screening

import (
	"cmp"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/verdict"
)

// MaxMatches is the most matches that a Result lists.
const MaxMatches = 50

// Result is the outcome for one name. Package screen describes it.
type Result struct {
	store.Entry
	Status      confusables.Status
	Normalized  string
	Verdict     verdict.Verdict
	Findings    []verdict.Finding
	Matches     []Match
	MoreMatches int

	details Details
	// sighting is the case that it would open. It is set only by a screener that remembers.
	sighting *store.Case
}

// Details are what a Result has for reports, and not for other programs.
type Details struct {
	// Shown is the text that offsets count the bytes of. It may be empty if there are none.
	Shown string
	// Ruling is set if a reviewer's decision gives the verdict.
	Ruling *store.Ruling
	// SaysIfTaken is true if the name is a new one, and there was an index to look for it in.
	SaysIfTaken bool
	// Held is true for a claim that waits for its case to be allowed.
	Held bool
}

// DetailsOf is no method, as package screen would then export it.
func DetailsOf(r *Result) Details { return r.details }

// Has reports whether the result has a finding with the code.
func (r *Result) Has(code verdict.Code) bool {
	return slices.ContainsFunc(r.Findings, func(f verdict.Finding) bool { return f.Code == code })
}

// resultOf words a decision. Each code that its matches give gets a finding, from the worst of them.
func resultOf(e *store.Entry, n *name.Name, d *decide.Decision) Result {
	r := Result{Entry: *e, Status: n.Status(), Normalized: n.Normalized(), Verdict: d.Verdict, Findings: d.Findings}
	r.details = Details{Ruling: d.Ruling}
	if len(d.Findings)+len(d.Matches) > 0 {
		r.details.Shown = n.Shown()
	}
	for _, code := range verdict.MatchCodes {
		if i := slices.IndexFunc(d.Matches, func(m decide.Match) bool { return m.Code == code }); i >= 0 {
			r.Findings = append(r.Findings, findingOf(&d.Matches[i]))
		}
	}
	slices.SortStableFunc(r.Findings, func(a, b verdict.Finding) int { return cmp.Compare(b.Verdict, a.Verdict) })
	listed := min(len(d.Matches), MaxMatches)
	r.MoreMatches = len(d.Matches) - listed
	r.Matches = slices.Grow(r.Matches, listed)
	for i := range listed {
		r.Matches = append(r.Matches, matchOf(&d.Matches[i]))
	}
	return r
}

func findingOf(m *decide.Match) verdict.Finding {
	at := m.Place()
	return verdict.Finding{
		Code:    m.Code,
		Verdict: m.Verdict,
		Message: m.Message(),
		Label:   at.Label,
		Start:   at.Start,
		End:     at.End,
	}
}
