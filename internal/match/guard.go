package match

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/util/pool"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
)

// guard is the search of one name for protected ones.
type guard struct {
	*Protected
	name    *confusables.Name
	parents []tld.Parent
	suffix  tld.Suffix
	// end is where the part of the name that can be suspected ends: at its suffix, or at a protected name.
	end int
	// ownBrands are those of the protected names that it is under.
	ownBrands []string
	// best holds the worst match with each protected name, by its index.
	best map[int32]*Match
}

// Matches returns the worst match of a name with each protected one, the worst first.
// self is what the name is, or would be, stored as.
//
// A protected name is never suspected. Nor is a name under it, but for another brand in the labels that it adds.
func (p *Protected) Matches(name, self *confusables.Name) []Match {
	if p.Empty() || p.stage.Exempt(name) {
		return nil
	}
	g := guard{Protected: p, name: name, parents: tld.Parents(p.stage.Matcher, name), suffix: tld.SuffixOf(name)}
	g.end = g.suffix.Start
	if !g.settleOwners(self) {
		return nil
	}
	g.findWholeNames()
	g.findInside(name, false)
	if decoded := name.Decoded(); decoded != nil {
		g.findInside(decoded, true)
	}
	g.findLabels()

	var matches []Match
	for _, m := range g.best {
		matches = append(matches, *m)
	}
	sortMatches(matches)
	return matches
}

// settleOwners narrows the search by the protected names that the name is under. It is false if that is one itself.
func (g *guard) settleOwners(self *confusables.Name) bool {
	if g.Owner(self) != nil {
		return false
	}
	for _, parent := range slices.Backward(g.parents) {
		owner := parent.Name
		// A stored ENS name with a capital is another name than its normalized form. A DNS name is the same.
		if self != g.name || g.stage.profile == normalize.UTS46 {
			owner = tld.Normalized(g.stage.Matcher, owner)
		}
		if i, ok := g.owned[owner.ID()]; ok {
			g.end = min(g.end, parent.Start)
			g.ownBrands = append(g.ownBrands, g.names[i].brand)
		}
	}
	return true
}

// Owner returns the protected entry that a stored name is, or nil.
func (p *Protected) Owner(name *confusables.Name) *registry.Entry {
	if p.Empty() {
		return nil
	}
	if p.stage.profile == normalize.UTS46 {
		return cmp.Or(p.Entry(name.ID()), p.Entry(tld.Normalized(p.stage.Matcher, name).ID()))
	}
	return p.Entry(name.ID())
}

// wants reports whether a match of a kind with a protected name could count.
func (g *guard) wants(i int32, kind Kind) bool {
	protected := &g.names[i]
	return !slices.Contains(g.ownBrands, protected.brand) &&
		(protected.kinds == nil || slices.Contains(protected.kinds, kind))
}

// keep records a match unless the policy exempts it, or the protected name has a worse or plainer one.
func (g *guard) keep(i int32, m Match) {
	if g.stage.exemptPair(g.name, m.Name) ||
		slices.ContainsFunc(g.parents, func(p tld.Parent) bool { return g.stage.exemptPair(p.Name, m.Name) }) {
		return
	}
	if old := g.best[i]; old != nil {
		score := max(m.Comparison.Score, old.Comparison.Score)
		order := cmp.Or(cmp.Compare(m.Verdict, old.Verdict), old.indirectness()-m.indirectness())
		switch {
		case order == 0 && m.explains(old):
			m.Comparison.Score = score
		case order == 0 && old.explains(&m):
			old.Comparison.Score = score
			return
		case cmp.Or(order, cmp.Compare(m.Comparison.Score, old.Comparison.Score)) <= 0:
			return
		}
	}
	if g.best == nil {
		g.best = map[int32]*Match{}
	}
	g.best[i] = &m
}

// explains reports a match that holds another's text, and needs no typo where that does: "b00k" is "book"
// in disguise, though "b00" with a missing k may have more evidence.
func (m *Match) explains(other *Match) bool {
	hasTypo := func(m *Match) bool {
		return slices.ContainsFunc(
			m.Comparison.Spans,
			func(s confusables.Span) bool { return s.Cause == confusables.CauseTypo },
		)
	}
	return m.Kind == Contains && other.Kind == Contains && !hasTypo(m) && hasTypo(other) &&
		m.place.Start <= other.place.Start && m.place.End >= other.place.End
}

// indirectness orders the ways to describe one match. A label with a few letters added
// holds its brand as much as it misspells it, so there the score decides.
func (m *Match) indirectness() int {
	if m.Kind == Typo && len(m.Comparison.Spans) > 1 {
		return slices.Index(Kinds[:], Contains)
	}
	return slices.Index(Kinds[:], m.Kind)
}

// findWholeNames finds the protected names that the name, or one that it is under, looks like.
func (g *guard) findWholeNames() {
	for _, part := range append([]tld.Parent{{Name: g.name}}, g.parents...) {
		if part.Start >= g.end && part.Label > 0 {
			break
		}
		for _, i := range g.byKey.find(part.Name.Keys(nil)) {
			if !g.wants(i, Lookalike) {
				continue
			}
			if m, ok := g.stage.RelateParent(part, g.known(i)); ok {
				g.keep(i, m)
			}
		}
	}
}

// findLabels finds the brands that a whole label is, or looks like.
func (g *guard) findLabels() {
	var label confusables.Name
	var keys []uint64
	index := -1
	for start, shown := range g.name.Labels() {
		index++
		if start >= g.end && index > 0 {
			break
		}
		label.Reset(g.stage.Matcher, confusables.Spelling{Text: shown, OneLabel: true})
		keys = label.Keys(keys[:0])
		for _, i := range g.byLabelKey.find(keys) {
			// A whole name's brand as a subdomain, as in "mail.", needs the evidence that findInside weighs.
			registrable := index+1 == g.suffix.Label
			if registrable || g.names[i].entry.Protection == registry.ProtectedLabel {
				g.keepLabel(i, &label, Place{index, start, start + len(shown)})
			}
		}
	}
}

// keepLabel compares a label with a brand, and reports whether they are alike.
func (g *guard) keepLabel(i int32, label *confusables.Name, at Place) bool {
	own := g.stage.Matcher.Read(confusables.Spelling{Text: g.names[i].label, OneLabel: true})
	c := own.Compare(label)
	if c.Level == confusables.None || g.names[i].entry.Protection != registry.ProtectedLabel && isChance(&c) {
		return false
	}
	if m, ok := g.stage.alike(g.known(i), Elsewhere, c); ok && g.wants(i, Elsewhere) {
		m.place = &at
		g.keep(i, m)
	}
	return true
}

// isChance reports a label that is like a whole name's brand only as honest names under other parents often are:
// both are two letters, or they are ordinary letters that differ faintly, or in a word too short to tell.
func isChance(c *confusables.Comparison) bool {
	const initials, shortWord, faintScore = 2, 4, 0.5
	isLetters := func(s string) bool { return strings.Trim(s, "abcdefghijklmnopqrstuvwxyz") == "" }
	if !isLetters(c.A) || !isLetters(c.B) {
		return false
	}
	return len(c.A) <= initials || c.A != c.B && (len(c.A) <= shortWord || c.Score < faintScore)
}

// scanRoom is the reusable room of a search inside a name.
type scanRoom struct {
	scanner brand.Scanner
	letters []look.Letter
}

var scanRooms pool.Of[scanRoom]

// findInside finds the brands inside a name. If that is the name's decoded Punycode, a match's place is all of it.
func (g *guard) findInside(name *confusables.Name, decoded bool) {
	scope := brand.Scope{End: g.end, SuffixAt: g.suffix.Start, Suffix: g.suffix.Text}
	if decoded {
		scope.SuffixAt = tld.SuffixOf(name).Start
		scope.End = len(name.Shown()) - (len(g.name.Shown()) - g.end)
	}
	room := scanRooms.Get()
	defer scanRooms.Put(room)
	labels := labelFinder{name: name}
	for letters := range g.stage.readings(name, &room.letters) {
		if !room.scanner.Load(g.brands, letters) {
			continue
		}
		for hit := range room.scanner.Hits(scope) {
			at := Place{labels.at(hit.Start), hit.Start, hit.End}
			if decoded {
				at = Whole(g.name)
			}
			g.keepHit(name, &hit, at)
		}
	}
}

func (g *guard) keepHit(name *confusables.Name, hit *brand.Hit, at Place) {
	i := int32(hit.Brand)
	kind := Contains
	if hit.WholeLabel {
		label := g.stage.Matcher.Read(confusables.Spelling{Text: name.Shown()[hit.Start:hit.End], OneLabel: true})
		if g.keepLabel(i, label, at) {
			return
		}
		kind = Typo
		if hit.Variation == brand.AsItIs && !slices.ContainsFunc(hit.Edits, isRespelling) {
			kind = Elsewhere // a brand of several words, joined
		}
	}
	if !g.wants(i, kind) {
		return
	}
	c := comparisonOf(g.names[i].label, name, hit)
	if m, ok := g.stage.alike(g.known(i), kind, c); ok {
		m.place = &at
		m.reason = reasonOf(g.names[i].label, name.Shown(), kind, hit, c.Spans)
		g.keep(i, m)
	}
}

func isRespelling(e brand.Edit) bool { return e.Change != brand.Disguised }

// labelFinder gives the label at an offset, in logarithmic time.
type labelFinder struct {
	name   *confusables.Name
	starts []int
}

func (f *labelFinder) at(offset int) int {
	if f.starts == nil {
		for start := range f.name.Labels() {
			f.starts = append(f.starts, start)
		}
	}
	return sort.SearchInts(f.starts, offset+1) - 1
}
