package match

import (
	"context"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/model"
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
	// Needs is the lowest sensitivity at which it counts. It is zero for a label that matches by a rule.
	Needs verdict.Sensitivity
	// InUser is true if it is before the @ of a link, and so has no place in the name.
	InUser bool
	// reason is empty for a label that looks like the brand, which the comparison explains.
	reason string
}

const (
	// maxDNSName is the length up to which a name is always searched in full.
	maxDNSName = 255
	// maxWork bounds the search of a longer name, in the units of brand.Scanner. That takes some tenths of a second.
	maxWork = 400_000
)

// search is the search of one name for brands.
type search struct {
	*Protected
	name *name.Name
	hits []Hit
	// least is the evidence below which no hit could count.
	least model.Bits
	// workLeft is negative once the name has proved too complex.
	workLeft int
}

// search returns every hit in a name. Past the bound it returns none, as which came first would be chance.
func (p *Protected) search(ctx context.Context, subject Subject) (hits []Hit, complete bool) {
	if p == nil || p.patterns == nil {
		return nil, true
	}
	n := subject.Name
	s := search{Protected: p, name: n, least: brand.Learned().Needed.At(subject.Sensitivity), workLeft: brand.Unbounded}
	if len(n.Shown()) > maxDNSName {
		s.workLeft = maxWork
	}
	if scanned := subject.Scanned; scanned.by == p {
		s.addHits(n, scanned.hits)
	} else {
		s.findInside(ctx, n)
	}
	if decoded := n.Decoded(); decoded != nil {
		s.findInside(ctx, decoded)
	}
	s.findLabels()
	if s.workLeft < 0 {
		return nil, false
	}
	return s.hits, true
}

// findLabels finds the brands that a whole label is, or looks like.
func (s *search) findLabels() {
	for i := range s.name.Suffix().Label {
		label, at := s.name.LabelAlone(i), s.name.PlaceOfLabel(i)
		for _, index := range s.brandsLike(label) {
			// A whole name's brand as a host name, as in "mail.", needs the evidence that findInside weighs.
			if b := &s.brands[index]; isRegistered(s.name, i) || b.Listings[0].IsBare() {
				s.addLabel(Hit{Brand: b, Place: at}, label)
			}
		}
		if isRegistered(s.name, i) {
			s.findBare(label, at)
			s.findBetweenSigns(label, at)
		}
	}
}

// brandsLike returns the indexes of the brands that share a key with a label.
func (s *search) brandsLike(label *name.Name) []int32 {
	var keys [4]uint64
	var brands []int32
	for _, key := range label.AppendKeys(keys[:0]) {
		brands = append(brands, s.byLabelKey[key]...)
	}
	slices.Sort(brands)
	return slices.Compact(brands)
}

// isRegistered reports a label that someone had to register, and that is not just a host name of theirs.
func isRegistered(n *name.Name, label int) bool {
	suffix := n.Suffix()
	return label+1 == suffix.Label || suffix.Text == tld.ENS && !isGeneric(n.Labels()[label].Mapped)
}

// addLabel compares a label with a hit's brand. If they are alike it completes the hit, adds it and reports that.
func (s *search) addLabel(hit Hit, label *name.Name) bool {
	s.workLeft -= labelWork(label)
	if s.workLeft < 0 {
		return false
	}
	c := compare(hit.Brand.Label, label)
	if c.Level == confusables.None || !hit.Listings[0].IsBare() && isChance(hit.Brand.Label, label, c.Score) {
		return false
	}
	hit.Kind, hit.Comparison = verdict.KindElsewhere, c
	s.hits = append(s.hits, hit)
	return true
}

// labelWork is what it counts for to compare a label with a brand.
func labelWork(label *name.Name) int { return 20 + len(label.Shown())/3 }

// isChance reports a label that is like a whole name's brand only as honest names under other parents often are:
// they are ordinary letters that differ faintly, or in a word too short to tell.
func isChance(brand, label *name.Name, score float64) bool {
	const shortWord, faintScore = 4, 0.5
	own, other := brand.Folded(), label.Typed()
	isLetters := func(s string) bool { return strings.Trim(s, "abcdefghijklmnopqrstuvwxyz") == "" }
	if !isLetters(own) || !isLetters(other) {
		return false
	}
	return own != other && (len(own) <= shortWord || score < faintScore)
}

// searchBuffer is what a search inside a name uses again for the next.
type searchBuffer struct {
	scanner brand.Scanner
	text    brand.Text
	hits    []brand.Hit
	bare    []byte
}

var searchBuffers pool.Of[searchBuffer]

// findInside finds the brands inside n, which is the name or its decoded Punycode.
func (s *search) findInside(ctx context.Context, n *name.Name) {
	if n.TooComplex() {
		s.workLeft = -1
		return
	}
	buffer := searchBuffers.Get()
	defer searchBuffers.Put(buffer)
	for reading := range buffer.text.Readings(n) {
		var work int
		buffer.hits, work = buffer.scanner.Scan(buffer.hits[:0], s.patterns, reading, s.least, s.workLeft)
		s.workLeft -= work
		if s.workLeft < 0 || ctx.Err() != nil {
			return
		}
		s.addHits(n, buffer.hits)
	}
}

func (s *search) addHits(n *name.Name, found []brand.Hit) {
	for i := range found {
		s.addHit(n, &found[i])
	}
}

func (s *search) addHit(n *name.Name, found *brand.Hit) {
	within := n.PlaceOf(found.Start, found.End)
	hit := Hit{Brand: &s.brands[found.Brand], Kind: verdict.KindContains, Place: within}
	hit.Needs = brand.Learned().Needed.LowestFor(found.Evidence)
	if n != s.name { // no part of a Punycode label stands for a letter
		hit.Place = s.name.PlaceOfLabel(min(within.Label, len(s.name.Labels())-1))
	}
	if found.WholeLabel {
		if s.addLabel(hit, n.LabelAlone(within.Label)) {
			return
		}
		hit.Kind = verdict.KindTypo
		if found.Variation == brand.AsItIs && !slices.ContainsFunc(found.Edits, isRespelling) {
			hit.Kind = verdict.KindElsewhere // a brand of several words, joined
		}
	}
	hit.Comparison = comparisonOf(hit.Brand.Label, n, found)
	hit.reason = reasonOf(&hit, found.Variation, besideOf(n, found))
	s.hits = append(s.hits, hit)
}

func isRespelling(e brand.Edit) bool { return e.Change != brand.Disguised }
