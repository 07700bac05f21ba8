package audit

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// outcome is what a report needs of the decision on one row.
type outcome struct {
	// Name has the findings that no match gives, the worst first.
	Name
	row  rowID
	role role
	// links has the row's place in a group, or for a list of pairs all its matches with likelier originals.
	links []*link
	// isAnchor is true if another row may have a link to it.
	isAnchor bool
	// owns is set if it is a protected name, and isOwned if it is that name's normalized form.
	owns    string
	isOwned bool
}

// link is a match of a row with a likelier original.
type link struct {
	anchor anchorID
	// anchorText is empty for a protected anchor.
	anchorText string
	// Member has the match's own verdict, and no name, until the row is finished.
	Member
	// place is its index among the links of its row.
	place int
}

// anchorID is a protected name, by the ID that it owns, or else a row.
type anchorID struct {
	owns string
	row  rowID
}

// placement is what the sweep has found out about the known names in a row's evidence.
type placement struct {
	rows map[*match.Known]anchorRow
	// anchor is the unprotected original that the row belongs with, or nil.
	anchor *match.Known
}

// anchorRow is the row of a known name, and its place among the peers of its cluster.
type anchorRow struct {
	row   rowID
	place int
}

func (a *auditor) gather(ctx context.Context, n *name.Name, hashMismatch, isSound bool) (match.Evidence, error) {
	subject := match.Subject{Name: n, Stored: true, HashMismatch: hashMismatch, IsSound: isSound}
	subject.Sensitivity, subject.Rulings = a.rules.HighestSensitivity(), a.rulingsOf(n)
	if users := a.input.users[n.Registration()]; users != nil {
		subject.Users = slices.Sorted(maps.Keys(users))
	}
	return match.Gather(ctx, subject, a.protected)
}

// decide returns the outcome of a row. One that is only listed gets no verdict.
func (a *auditor) decide(row rowID, role role, entry *registry.Entry, e *match.Evidence, placed *placement) outcome {
	o := outcome{Name: Name{Entry: *entry, Status: e.Name.Status()}, row: row, role: role}
	o.Live = e.Name.IsNormal() && !entry.HashMismatch && !entry.Lapsed(a.now)
	if listing := e.Parts[0].Listing; listing != nil && !entry.HashMismatch {
		o.owns, o.isOwned = listing.Owns, e.Name.Registration() == listing.Owns
	}
	if role != audited {
		return o
	}
	d := a.rules.Decide(e)
	o.Verdict, o.Findings = d.Verdict, d.Findings
	slices.SortStableFunc(o.Findings, func(x, y screen.Finding) int { return cmp.Compare(y.Verdict, x.Verdict) })
	matches := slices.DeleteFunc(d.Matches, func(m decide.Match) bool { return !m.IsWithOriginal() })
	switch {
	case a.everyPair:
		for i := range matches {
			o.links = append(o.links, linkOf(&matches[i], placed))
		}
	case len(matches) > 0:
		l := linkOf(anchorMatch(matches, placed), placed)
		if worst := &matches[0]; worst.Verdict > l.Verdict {
			l.Code, l.Verdict = worst.Code, worst.Verdict
		}
		o.links = []*link{l}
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

func linkOf(m *decide.Match, placed *placement) *link {
	l := &link{Member: Member{Kind: m.Kind, Comparison: *m.Comparison}}
	l.Code, l.Verdict, l.Undecided = m.Code, m.Verdict, m.Undecided
	if m.Listing != nil {
		l.anchor.owns, l.Brand = m.Listing.Owns, m.Brand()
	} else {
		l.anchor.row, l.anchorText = placed.rows[m.Known].row, m.Known.Entry.Text
	}
	if m.Kind != screen.KindLookalike || m.Inherited() {
		l.Reason = m.Reason()
	}
	return l
}
