package match

import (
	"cmp"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/registry"
)

// Found is how a name relates to all its candidates.
type Found struct {
	// Self is the name's own entry, if it is among them.
	Self *Known
	// Matches are the worst first.
	Matches []Match
}

// Find relates a name to its candidates. If self, the name that it is or would be stored as, is among them,
// only the likelier originals count against it.
func (s *Stage) Find(name, self *confusables.Name, entries []registry.Entry) Found {
	candidates := s.distinct(entries)
	var found Found
	var ownRank Rank
	if i := slices.IndexFunc(candidates, func(k Known) bool { return k.Name.ID() == self.ID() }); i >= 0 {
		found.Self = &candidates[i]
		ownRank = RankOf(candidates[i])
	}

	type rankedMatch struct {
		Match
		rank Rank
	}
	var list []*rankedMatch
	for _, known := range candidates {
		m, ok := s.Relate(name, known)
		if !ok && known.Entry.Protected() {
			m, ok = s.guard(name, known)
		}
		if !ok {
			continue
		}
		ranked := &rankedMatch{m, RankOf(known)}
		if found.Self != nil && ranked.rank.Compare(&ownRank) >= 0 {
			ranked.Code, ranked.Verdict = "", Allow
		}
		list = append(list, ranked)
	}
	slices.SortFunc(
		list,
		func(a, b *rankedMatch) int { return cmp.Or(worseFirst(&a.Match, &b.Match), a.rank.Compare(&b.rank)) },
	)
	for _, ranked := range list {
		found.Matches = append(found.Matches, ranked.Match)
	}
	return found
}

func worseFirst(a, b *Match) int {
	return cmp.Or(cmp.Compare(b.Verdict, a.Verdict), cmp.Compare(b.Comparison.Score, a.Comparison.Score))
}

// distinct reads the entries, and merges those that several indexes hold.
func (s *Stage) distinct(entries []registry.Entry) []Known {
	list := make([]Known, 0, len(entries))
	byID := make(map[string]*registry.Entry, len(entries))
	for i := range entries {
		e := &entries[i]
		name := s.Matcher.Read(e.Spelling)
		if first := byID[name.ID()]; first != nil {
			first.Protection = max(first.Protection, e.Protection)
			continue
		}
		byID[name.ID()] = e
		list = append(list, Known{e, name})
	}
	return list
}
