package screen

import (
	"cmp"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/inspect"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/safe"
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

func (r *Result) add(code Code, verdict match.Verdict, at match.Place, message string) {
	r.Findings = append(r.Findings, Finding{code, Verdict(verdict), message, at.Label, at.Start, at.End})
}

// evaluate joins what is wrong with a name on its own with how it relates to its candidates.
func (s *Screener) evaluate(subject match.Known, candidates []registry.Entry, protected *match.Protected) Result {
	name := subject.Name
	r := Result{Entry: *subject.Entry, Status: name.Status(), Normalized: name.Normalized(), Verdict: Allow}
	r.Findings = inspect.Name[Finding](s.stage, inspect.Subject{Known: subject, Stored: s.stored})
	if len(candidates) > 0 || !protected.Empty() {
		found := s.stage.Find(name, s.storedAs(name), candidates, protected)
		s.addRegistered(&r, name, found.Self)
		r.addMatches(name, found.Matches)
	}
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return cmp.Compare(b.Verdict, a.Verdict) })
	if len(r.Findings) > 0 {
		r.Verdict = r.Findings[0].Verdict
	}
	return r
}

// storedAs returns what an index would hold for a name: a new one's normalized form, and a stored one's own bytes.
func (s *Screener) storedAs(name *confusables.Name) *confusables.Name {
	if s.stored {
		return name
	}
	return tld.Normalized(s.Matcher(), name)
}

func (s *Screener) addRegistered(r *Result, name *confusables.Name, self *match.Known) {
	if self == nil || s.stored || self.Name.Status() != confusables.Normalized {
		return
	}
	message := safe.Quote(self.Entry.Text) + " is already registered"
	if self.Entry.Protected() {
		message = safe.Quote(self.Entry.Text) + " is itself a protected name"
	}
	r.add(Registered, s.stage.Verdict(match.Code(Registered), match.Allow), match.Whole(name), message)
}

// addMatches lists the matches, and gives each code a finding from its worst.
func (r *Result) addMatches(name *confusables.Name, matches []match.Match) {
	for _, code := range match.Codes {
		if i := slices.IndexFunc(matches, func(m match.Match) bool { return m.Code == code }); i >= 0 {
			m := &matches[i]
			r.add(Code(code), m.Verdict, m.Place(name), m.Message())
		}
	}
	r.MoreMatches = max(len(matches)-MaxMatches, 0)
	r.Matches = slices.Grow(r.Matches, len(matches)-r.MoreMatches)
	for i := range len(matches) - r.MoreMatches {
		r.Matches = append(r.Matches, matchOf(&matches[i], name))
	}
}
