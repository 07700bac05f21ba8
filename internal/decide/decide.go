// Package decide turns evidence into a verdict. [Rules.Decide] does so for every command and for the service, and holds
// every rule by which a finding or a match does not count: the policy, exemptions, ownership, rank and
// reviewers' decisions.
package decide

import (
	"cmp"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/util/sorting"
	"github.com/ensscan/ensscan/internal/verdict"
)

// Decision is the outcome for one name.
type Decision struct {
	// Verdict is the worst of the findings' and the matches'.
	Verdict verdict.Verdict
	// Findings are those that no match gives.
	Findings []verdict.Finding
	// Matches are the worst first, with one for each brand.
	Matches []Match
	// Ruling is set if a reviewer's decision gives the verdict.
	Ruling *store.Ruling
}

// Match is a known name that the screened one relates to, and what that counts for.
type Match struct {
	// Known is set for a look-alike, and Listing if the other name is protected.
	Known   *match.Known
	Listing *match.Listing
	Kind    verdict.Kind
	// Comparison has the known name as A. For the other kinds than a look-alike, A is just its brand.
	Comparison *confusables.Comparison
	// Code is empty if the match does not count against the name.
	Code    verdict.Code
	Verdict verdict.Verdict
	// Undecided is true if both are registered, and nothing shows which is the original.
	Undecided bool

	// A match has either a part of the name, which looks like the known one, or a hit.
	part *match.Part
	hit  *match.Hit
}

// Decide weighs all the evidence on a name. The decision points into it.
func (r *Rules) Decide(e *match.Evidence) Decision {
	d := Decision{Findings: r.findings(e), Matches: r.matches(e)}
	d.applyRulings(e)
	d.Verdict = d.worst()
	if e.Unsearched || r.couldBeWorse(e, d.Verdict) {
		const message = "it is too long or too intricate to be screened in full"
		finding := r.finding(e, verdict.TooComplex, message)
		d.Findings = append(d.Findings, finding)
		d.Verdict = max(d.Verdict, finding.Verdict)
	}
	if d.Ruling != nil && d.Ruling.State == store.CaseAllowed && d.Verdict != verdict.Allow {
		d.Ruling = nil
	}
	return d
}

func (d *Decision) worst() verdict.Verdict {
	worst := verdict.Allow
	for _, f := range d.Findings {
		worst = max(worst, f.Verdict)
	}
	for i := range d.Matches {
		worst = max(worst, d.Matches[i].Verdict)
	}
	return worst
}

// findings gives a verdict to each finding that counts.
func (r *Rules) findings(e *match.Evidence) []verdict.Finding {
	var findings []verdict.Finding
	for _, f := range e.Findings {
		if isSuspicion(f.Code) && r.exempt.covers(e.Name) {
			continue
		}
		f.Verdict = r.findingVerdict(f.Code, e.Stored)
		findings = append(findings, f)
	}
	self := registered(&e.Parts[0])
	if self == nil || e.Stored || e.Name.Normalized() == "" {
		return findings
	}
	message := safe.Quote(self.Entry.Text) + " is already registered"
	if self.Listing != nil {
		message = safe.Quote(self.Entry.Text) + " is itself a protected name"
	}
	return append(findings, r.finding(e, verdict.Registered, message))
}

// finding returns one about the whole name.
func (r *Rules) finding(e *match.Evidence, code verdict.Code, message string) verdict.Finding {
	v := r.findingVerdict(code, e.Stored)
	return verdict.Finding{Code: code, Verdict: v, Message: message, End: e.Name.Whole().End}
}

// isSuspicion reports a finding that an exemption answers. One about validity, or a name not seen, is a fact.
func isSuspicion(code verdict.Code) bool {
	isAboutValidity := code == verdict.Invalid || code == verdict.Unnormalized || code == verdict.DotInLabel
	return !isAboutValidity && !verdict.Uninspected(code)
}

// registered returns a part's own entry, unless it has none or that has lapsed.
func registered(part *match.Part) *match.Known {
	if part.Self == nil || part.Self.Lapsed() {
		return nil
	}
	return part.Self
}

func (r *Rules) matches(e *match.Evidence) []Match {
	matches := slices.Grow([]Match(nil), len(e.Parts[0].Alike))
	for i := range e.Parts {
		part := &e.Parts[i]
		for j := range part.Alike {
			if m, ok := r.WeighAlike(e, part, &part.Alike[j]); ok {
				matches = append(matches, m)
			}
		}
	}
	for i := range e.Hits {
		if m, ok := r.weighHit(e, &e.Hits[i]); ok {
			matches = append(matches, m)
		}
	}
	matches = onePerBrand(matches)
	slices.SortStableFunc(matches, worstFirst)
	return matches
}

// WeighAlike is the step of Decide for one look-alike. It is false if that is not even listed.
// An audit also asks it, to place a name in a group.
func (r *Rules) WeighAlike(e *match.Evidence, part *match.Part, alike *match.Alike) (Match, bool) {
	m := Match{Known: alike.Known, Listing: alike.Listing, Kind: verdict.KindLookalike, part: part}
	m.Comparison, m.Verdict = &alike.Comparison, verdict.Allow
	if alike.Lapsed() || r.isTooWeak(m.Comparison) || r.exempt.silences(e, &m) {
		return m, false
	}
	standing := standingOf(registered(part), alike.Known)
	if standing == isOriginal { // it is listed for the name itself, and does not count
		return m, part.Label == 0
	}
	// Two listed names can be faintly alike by chance, as cnn.com and cm.com are.
	if isOwned(e, &m) || part.Listing != nil && !r.isClose(m.Comparison) {
		return m, false
	}
	m.Code, m.Verdict = r.lookalikeVerdict(&m)
	if standing == isTied {
		m.Undecided, m.Verdict = true, tieVerdict(m.Verdict)
	}
	return m, true
}

// weighHit finds the first of a brand's entries that a hit counts against.
func (r *Rules) weighHit(e *match.Evidence, hit *match.Hit) (Match, bool) {
	m := Match{Kind: hit.Kind, Comparison: &hit.Comparison, hit: hit}
	if r.isTooWeak(m.Comparison) {
		return m, false
	}
	for _, listing := range hit.Listings {
		m.Listing = listing
		if isOwned(e, &m) { // that goes for the whole brand
			return m, false
		}
		isWanted := r.takesKind(listing, m.Kind) && hit.Needs <= r.sensitivityOf(listing)
		if isWanted && !isAtHome(e, &m) && !r.exempt.silences(e, &m) {
			m.Code, m.Verdict = r.protectedVerdict(&m)
			return m, true
		}
	}
	return m, false
}

// couldBeWorse reports a known name that was not compared, and that might have changed the verdict.
func (r *Rules) couldBeWorse(e *match.Evidence, found verdict.Verdict) bool {
	for i := range e.Parts {
		part := &e.Parts[i]
		mayRaise := func(known *match.Known) bool { return r.Ceiling(part, known, confusables.Same) > found }
		if slices.ContainsFunc(part.Uncompared, mayRaise) {
			return true
		}
	}
	return false
}

// Ceiling is the worst verdict that a part can get for looking like a known name at a level or below.
// A comparison whose ceiling a name has already reached can be left out.
func (r *Rules) Ceiling(part *match.Part, known *match.Known, level confusables.Level) verdict.Verdict {
	standing := standingOf(registered(part), known)
	if standing == isOriginal || known.Lapsed() {
		return verdict.Allow
	}
	worst := verdict.Block
	if known.Listing == nil {
		worst = r.worstLookalikeVerdict(level)
	}
	if standing == isTied {
		return tieVerdict(worst)
	}
	return worst
}

// start returns the offset in the name at which the match starts. The user of a link is before all of the name.
func (m *Match) start() int {
	switch {
	case m.hit == nil:
		return m.part.Start
	case m.hit.InUser:
		return -1
	}
	return m.hit.Start
}

// IsWithOriginal reports a match that counts, other than a tie in which the screened name happens to come first.
func (m Match) IsWithOriginal() bool {
	comesFirst := m.Undecided && !m.Inherited() && CompareRanks(m.part.Self, m.Known) < 0
	return m.Code != "" && !comesFirst
}

// Inherited reports that it is a parent of the name that looks like the known one.
func (m *Match) Inherited() bool { return m.part != nil && m.part.Label > 0 }

// other returns the known or protected name.
func (m *Match) other() *name.Name {
	if m.Known != nil {
		return m.Known.Name
	}
	return m.Listing.Name
}

// worstFirst orders matches by verdict, then by score, then by the likelier original.
func worstFirst(a, b Match) int {
	order := cmp.Or(cmp.Compare(b.Verdict, a.Verdict), cmp.Compare(b.Comparison.Score, a.Comparison.Score))
	switch {
	case order != 0:
		return order
	case a.Listing == nil && b.Listing == nil:
		return CompareRanks(a.Known, b.Known)
	}
	return cmp.Or(sorting.First(a.Listing != nil, b.Listing != nil), cmp.Compare(a.other().ID(), b.other().ID()))
}
