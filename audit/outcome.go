package audit

import (
	"cmp"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/screen"
)

// outcome is what a report needs of the decision on one row.
type outcome struct {
	row     rowID
	verdict screen.Verdict
	// findings are those that no match gives, the worst first.
	findings []screen.Finding
	// links has the row's place in a group, or for a list of pairs all its matches with likelier originals.
	links []link
}

// link is a match of a row with a likelier original.
type link struct {
	member, anchor rowID
	// owns is set if the anchor is protected. Its row is known only once all rows have been examined.
	owns string
	kind screen.Kind
	// reason is empty for a look-alike of the whole name, which the comparison explains.
	reason     string
	comparison confusables.Comparison
	code       screen.Code
	verdict    screen.Verdict
	undecided  bool
}

// placement is what the sweep has found out about the known names in a row's evidence.
type placement struct {
	rows map[*match.Known]rowID
	// anchor is the unprotected original that the row belongs with, or nil.
	anchor *match.Known
}

// decide returns the outcome of a row, or nil if there is nothing to say of it.
func (a *auditor) decide(row rowID, e *match.Evidence, placed *placement) *outcome {
	d := a.rules.Decide(e)
	if len(d.Findings) == 0 && len(d.Matches) == 0 {
		return nil
	}
	o := &outcome{row: row, verdict: d.Verdict, findings: d.Findings}
	slices.SortStableFunc(o.findings, func(x, y screen.Finding) int { return cmp.Compare(y.Verdict, x.Verdict) })
	matches := slices.DeleteFunc(d.Matches, func(m decide.Match) bool { return !m.IsWithOriginal() })
	switch {
	case a.everyPair:
		for i := range matches {
			o.links = append(o.links, linkOf(row, &matches[i], placed))
		}
	case len(matches) > 0:
		l := linkOf(row, anchorMatch(matches, placed), placed)
		if worst := &matches[0]; worst.Verdict > l.verdict {
			l.code, l.verdict = worst.Code, worst.Verdict
		}
		o.links = []link{l}
	}
	if o.verdict == screen.Allow && len(o.findings)+len(o.links) == 0 {
		return nil
	}
	return o
}

// anchorMatch picks a row's group: that of a protected name, or of its own original, or of a parent's.
func anchorMatch(matches []decide.Match, placed *placement) *decide.Match {
	at := slices.IndexFunc(matches, func(m decide.Match) bool { return m.Listing != nil })
	if at < 0 {
		at = slices.IndexFunc(matches, func(m decide.Match) bool { return m.Known == placed.anchor && !m.Inherited() })
	}
	return &matches[max(at, 0)]
}

func linkOf(member rowID, m *decide.Match, placed *placement) link {
	l := link{member: member, kind: m.Kind, comparison: *m.Comparison}
	l.code, l.verdict, l.undecided = m.Code, m.Verdict, m.Undecided
	if m.Listing != nil {
		l.owns = m.Listing.Owns
	} else {
		l.anchor = placed.rows[m.Known]
	}
	if m.Kind != screen.KindLookalike || m.Inherited() {
		l.reason = m.Reason()
	}
	return l
}

// revision replaces what was decided of a row on less evidence. Its outcome may be nil.
type revision struct {
	row     rowID
	outcome *outcome
}

// latestOutcomes returns the last outcome of each audited name, in the order of the rows.
func (a *auditor) latestOutcomes(compared, inherited []revision) []*outcome {
	var all []revision
	for _, b := range a.batches {
		for _, o := range b.outcomes {
			all = append(all, revision{o.row, o})
		}
		b.outcomes = nil
	}
	all = slices.Concat(inherited, compared, all)
	slices.SortStableFunc(all, func(x, y revision) int { return cmp.Compare(x.row, y.row) })
	var latest []*outcome
	for revisions := range runs(all, func(x, y revision) bool { return x.row == y.row }) {
		o := revisions[0].outcome
		if o == nil || a.isDuplicate(o.row) {
			continue
		}
		for i := range o.links {
			if l := &o.links[i]; l.owns != "" {
				l.anchor = a.owners[l.owns]
			}
		}
		latest = append(latest, o)
	}
	return latest
}
