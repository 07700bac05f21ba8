package match

import (
	"context"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/util/pool"
	"github.com/ensscan/ensscan/internal/verdict"
)

// Hit is a brand in a name. One brand can have several.
type Hit struct {
	*Brand
	Kind verdict.Kind
	// Comparison has the brand's label as A.
	Comparison confusables.Comparison
	name.Place
	// reason is empty for a label that looks like the brand, which the comparison explains.
	reason string
}

const (
	// maxDNSName is the length up to which a name is always searched in full.
	maxDNSName = 255
	// maxCandidates bounds the places at which a longer name is tried for some brand. That takes a tenth of a second.
	maxCandidates = 20_000
)

// search is the search of one name for brands.
type search struct {
	*Protected
	name *name.Name
	hits []Hit
	// candidatesLeft is negative once the name has proved too complex.
	candidatesLeft int
}

// search returns every hit in a name. Past the bound it returns none, as which came first would be chance.
func (p *Protected) search(ctx context.Context, n *name.Name) (hits []Hit, complete bool) {
	if p == nil || p.patterns == nil {
		return nil, true
	}
	s := search{Protected: p, name: n, candidatesLeft: brand.Unbounded}
	if len(n.Shown()) > maxDNSName {
		s.candidatesLeft = maxCandidates
	}
	s.findInside(ctx, n)
	if decoded := n.Decoded(); decoded != nil {
		s.findInside(ctx, decoded)
	}
	s.findLabels()
	if s.candidatesLeft < 0 {
		return nil, false
	}
	return s.hits, true
}

// findLabels finds the brands that a whole label is, or looks like.
func (s *search) findLabels() {
	var keys []uint64
	var brands []int32
	for i := range s.name.Suffix().Label {
		label := s.name.LabelAlone(i)
		keys = label.AppendKeys(keys[:0])
		brands = brands[:0]
		for _, key := range keys {
			brands = append(brands, s.byLabelKey[key]...)
		}
		slices.Sort(brands)
		for _, index := range slices.Compact(brands) {
			// A whole name's brand as a host name, as in "mail.", needs the evidence that findInside weighs.
			if b := &s.brands[index]; isRegistered(s.name, i) || b.Listings[0].IsBare() {
				s.addLabel(b, label, s.name.PlaceOfLabel(i))
			}
		}
	}
}

// isRegistered reports a label that someone had to register, and that is not just a host name of theirs.
func isRegistered(n *name.Name, label int) bool {
	suffix := n.Suffix()
	return label+1 == suffix.Label || suffix.Text == tld.ENS && !isGeneric(n.Labels()[label].Mapped)
}

// addLabel compares a label with a brand, and reports whether they are alike.
func (s *search) addLabel(b *Brand, label *name.Name, at name.Place) bool {
	s.candidatesLeft -= 1 + len(label.Shown())/64 // a comparison costs as much as a candidate for each 64 bytes
	if s.candidatesLeft < 0 {
		return false
	}
	c := compare(b.Label, label)
	if c.Level == confusables.None || !b.Listings[0].IsBare() && isChance(b.Label, label, c.Score) {
		return false
	}
	s.hits = append(s.hits, Hit{Brand: b, Kind: verdict.KindElsewhere, Comparison: c, Place: at})
	return true
}

// isChance reports a label that is like a whole name's brand only as honest names under other parents often are:
// both are two letters, or they are ordinary letters that differ faintly, or in a word too short to tell.
func isChance(brand, label *name.Name, score float64) bool {
	const initials, shortWord, faintScore = 2, 4, 0.5
	own, other := brand.Folded(), label.Typed()
	isLetters := func(s string) bool { return strings.Trim(s, "abcdefghijklmnopqrstuvwxyz") == "" }
	if !isLetters(own) || !isLetters(other) {
		return false
	}
	return len(own) <= initials || own != other && (len(own) <= shortWord || score < faintScore)
}

// searchBuffer is what a search inside a name uses again for the next.
type searchBuffer struct {
	scanner brand.Scanner
	letters []look.Letter
}

var searchBuffers pool.Of[searchBuffer]

// findInside finds the brands inside n, which is the name or its decoded Punycode.
func (s *search) findInside(ctx context.Context, n *name.Name) {
	if n.TooComplex() {
		s.candidatesLeft = -1
		return
	}
	suffix := n.Suffix()
	scope := brand.Scope{End: suffix.Start, SuffixAt: suffix.Start, Suffix: suffix.Text}
	buffer := searchBuffers.Get()
	defer searchBuffers.Put(buffer)
	for letters := range readings(n, &buffer.letters) {
		s.candidatesLeft -= buffer.scanner.LoadUpTo(s.patterns, letters, s.candidatesLeft)
		if s.candidatesLeft < 0 || ctx.Err() != nil {
			return
		}
		for found := range buffer.scanner.Hits(scope) {
			s.addHit(n, &found)
		}
	}
}

func (s *search) addHit(n *name.Name, found *brand.Hit) {
	b := &s.brands[found.Brand]
	within := n.PlaceOf(found.Start, found.End)
	at := within
	if n != s.name { // no part of a Punycode label stands for a letter
		at = s.name.PlaceOfLabel(min(within.Label, len(s.name.Labels())-1))
	}
	kind := verdict.KindContains
	if found.WholeLabel {
		if s.addLabel(b, n.LabelAlone(within.Label), at) {
			return
		}
		kind = verdict.KindTypo
		if found.Variation == brand.AsItIs && !slices.ContainsFunc(found.Edits, isRespelling) {
			kind = verdict.KindElsewhere // a brand of several words, joined
		}
	}
	c := comparisonOf(b.Label, n, found)
	reason := reasonOf(c.A, n.Shown(), kind, found, c.Spans)
	s.hits = append(s.hits, Hit{Brand: b, Kind: kind, Comparison: c, Place: at, reason: reason})
}

func isRespelling(e brand.Edit) bool { return e.Change != brand.Disguised }
