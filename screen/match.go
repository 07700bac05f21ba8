package screen

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/guard"
	"github.com/ensscan/ensscan/internal/rank"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/registry"
)

// Match is a known name that the screened one looks like.
type Match struct {
	registry.Entry
	// Comparison has the known name as A. If a protected label was met inside the name, it compares just the labels.
	Comparison confusables.Comparison
	// Code is the finding that the match gives, or empty if it does not count against the name.
	Code    Code
	Verdict Verdict

	at   place
	rank rank.Rank
}

// Judge compares name with a known one as a look-up would, and reports whether they match.
func (s *Screener) Judge(name *confusables.Name, known registry.Entry, knownName *confusables.Name) (Match, bool) {
	if s.exempt(name, knownName) {
		return Match{}, false
	}
	return s.judge(known, knownName.Compare(name))
}

func (s *Screener) exempt(name, known *confusables.Name) bool {
	return s.exemptNames[name.ID()] || s.exemptPairs[[2]string{name.ID(), known.ID()}]
}

func (s *Screener) judge(known registry.Entry, c confusables.Comparison) (Match, bool) {
	if c.Level < max(s.options.MinLevel, confusables.Similar) || c.Score < s.options.MinScore {
		return Match{}, false
	}
	m := Match{Entry: known, Comparison: c}
	m.Code, m.Verdict = s.options.Policy.judge(&c, known.Protected())
	return m, true
}

type candidate struct {
	registry.Entry
	name *confusables.Name
}

// distinct reads the candidates, and merges those that several indexes hold.
func (s *Screener) distinct(entries []registry.Entry) []candidate {
	list, at := make([]candidate, 0, len(entries)), make(map[string]int, len(entries))
	for _, e := range entries {
		name := s.matcher.Read(e.Spelling)
		i, seen := at[name.ID()]
		if !seen {
			at[name.ID()], list = len(list), append(list, candidate{e, name})
		} else {
			list[i].Protection = max(list[i].Protection, e.Protection)
		}
	}
	return list
}

// match compares the name with its candidates, adds the findings and returns the matches.
func (s *Screener) match(in *inspection, entries []registry.Entry) []Match {
	name, candidates := in.name, s.distinct(entries)
	// What would be registered is the normalized form; a stored name is its own bytes.
	self := name
	if name.Status() == confusables.Unnormalized && !s.options.Stored {
		spelling := name.Spelling
		spelling.Text = name.Normalized()
		self = s.matcher.Read(spelling)
	}
	var own *rank.Rank
	if i := slices.IndexFunc(candidates, func(c candidate) bool { return c.name.ID() == self.ID() }); i >= 0 {
		c := candidates[i]
		own = new(rank.Of(c.name, c.Protected(), c.Date))
		message := safe.Quote(c.Text) + " is already registered"
		if c.Protected() {
			message = safe.Quote(c.Text) + " is itself a protected name"
		}
		if self.Status() == confusables.Normalized && !s.options.Stored {
			in.add(Registered, Allow, place{end: len(name.Shown())}, message)
		}
	}

	var matches []Match
	var labels []guard.Label
	for _, c := range candidates {
		m, ok := s.Judge(name, c.Entry, c.name)
		if ok {
			m.at = spanOf(name, m.Comparison)
		} else if c.Protected() && !s.exempt(name, c.name) {
			if labels == nil {
				labels = guard.Labels(s.matcher, name)
			}
			m, ok = s.guard(name, labels, c)
		}
		if !ok {
			continue
		}
		if m.rank = rank.Of(c.name, c.Protected(), c.Date); own != nil && rank.Compare(&m.rank, own) >= 0 {
			m.Code, m.Verdict = "", Allow
		}
		matches = append(matches, m)
	}
	sort.Slice(matches, func(i, j int) bool {
		a, b := &matches[i], &matches[j]
		return cmp.Or(cmp.Compare(b.Verdict, a.Verdict), cmp.Compare(b.Comparison.Score, a.Comparison.Score), rank.Compare(&a.rank, &b.rank)) < 0
	})
	for _, code := range [...]Code{LookalikeProtected, TypoProtected, Lookalike} {
		if i := slices.IndexFunc(matches, func(m Match) bool { return m.Code == code }); i >= 0 {
			in.add(code, matches[i].Verdict, matches[i].at, matches[i].message())
		}
	}
	return matches
}

// guard looks for a protected name's first label among the labels of name.
func (s *Screener) guard(name *confusables.Name, labels []guard.Label, c candidate) (best Match, found bool) {
	protected := guard.Labels(s.matcher, c.name)[0]
	anyParent := c.Protection == registry.ProtectedLabel
	keys, parent := protected.Keys(nil), c.name.Shown()[len(protected.Name.Text):]
	for _, label := range labels {
		at := place{label.Index, label.Start, label.Start + len(label.Name.Text)}
		rest := name.Shown()[at.end:]
		sameParent := len(rest) <= 4*len(parent)+64 && name.Profile().Map(rest) == name.Profile().Map(parent)
		if sameParent && label.Name.Normalized() == protected.Name.Normalized() && label.Name.Err() == nil {
			return Match{}, false // the protected name itself, or a name that its owner made under it
		}
		if !anyParent && !sameParent {
			continue
		}
		var m Match
		ok := false
		if anyParent && slices.ContainsFunc(label.Keys(nil), func(key uint64) bool { return slices.Contains(keys, key) }) {
			m, ok = s.judge(c.Entry, protected.Name.Compare(label.Name))
		}
		if !ok && s.options.MinLevel <= confusables.Similar && s.options.MinScore == 0 && label.OneEditFrom(protected) {
			m, ok = Match{Entry: c.Entry, Comparison: protected.Name.Compare(label.Name), Code: TypoProtected, Verdict: s.options.Policy.verdict(TypoProtected, Review)}, true
		}
		if ok && (!found || cmp.Or(cmp.Compare(m.Verdict, best.Verdict), cmp.Compare(m.Comparison.Score, best.Comparison.Score)) > 0) {
			best, found, best.at = m, true, at
		}
	}
	return best, found
}

// spanOf places the first difference in the name.
func spanOf(name *confusables.Name, c confusables.Comparison) place {
	if len(c.Spans) == 0 || !strings.HasPrefix(name.Shown(), c.B) {
		return place{end: len(name.Shown())}
	}
	span := c.Spans[0].B
	return place{labelAt(name, span.Start), span.Start, span.End}
}

func (m *Match) message() string {
	what, c := safe.Quote(m.Text), m.Comparison
	if m.Protected() {
		what = "the protected name " + what
	}
	switch {
	case m.Code == TypoProtected:
		return "is one edit from " + what
	case len(c.Spans) == 0:
		return "uses " + what + " as a label"
	}
	return fmt.Sprintf("looks like %s (%s): %s", what, c.Level, c.Spans[0].Reason())
}
