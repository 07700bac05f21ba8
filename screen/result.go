package screen

import (
	"cmp"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/verdict"
	"github.com/ensscan/ensscan/registry"
)

// MaxMatches is the most matches that a Result lists.
const MaxMatches = 50

// Result is the outcome for one name.
type Result struct {
	registry.Entry
	Status confusables.Status
	// Normalized is the form to register, if there is one.
	Normalized string
	// Verdict is the worst of the findings' verdicts.
	Verdict  Verdict
	Findings []Finding
	// Matches are the worst first. MoreMatches counts those past [MaxMatches].
	Matches     []Match
	MoreMatches int
}

// Has reports whether the result has a finding with the code.
func (r *Result) Has(code Code) bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Code == code })
}

// resultOf words a decision. Each code that its matches give gets a finding, from the worst of them.
func resultOf(e *registry.Entry, n *name.Name, d *decide.Decision) Result {
	r := Result{Entry: *e, Status: n.Status(), Normalized: n.Normalized(), Verdict: d.Verdict, Findings: d.Findings}
	for _, code := range verdict.MatchCodes {
		if i := slices.IndexFunc(d.Matches, func(m decide.Match) bool { return m.Code == code }); i >= 0 {
			r.Findings = append(r.Findings, findingOf(&d.Matches[i]))
		}
	}
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return cmp.Compare(b.Verdict, a.Verdict) })
	listed := min(len(d.Matches), MaxMatches)
	r.MoreMatches = len(d.Matches) - listed
	r.Matches = slices.Grow(r.Matches, listed)
	for i := range listed {
		r.Matches = append(r.Matches, matchOf(&d.Matches[i]))
	}
	return r
}

func findingOf(m *decide.Match) Finding {
	at := m.Place()
	return Finding{
		Code:    m.Code,
		Verdict: m.Verdict,
		Message: m.Message(),
		Label:   at.Label,
		Start:   at.Start,
		End:     at.End,
	}
}
