package match

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/normalize"
)

// Protected is the protected entries, compiled. It is safe for concurrent use, and a nil one is empty.
type Protected struct {
	listings []*Listing
	// owners finds a listing by its registration, and by the name that it owns.
	owners map[string]*Listing
	// wholeKeys holds the keys of the listed names.
	wholeKeys map[uint64]bool

	brands []Brand
	// byLabelKey finds the indexes of brands by the keys of their labels.
	byLabelKey map[uint64][]int32
	patterns   *brand.Set
}

// Brand is a label to look for, and the entries that it is the brand of. They are all bare, or all under one suffix.
type Brand struct {
	Label    *name.Name
	Listings []*Listing
}

// Compile makes the set of some protected entries. Their order and their repeats make no difference to it.
func Compile(parser *name.Parser, entries []store.Entry, lures []string) *Protected {
	p := &Protected{listings: listingsOf(parser, entries)}
	p.owners = make(map[string]*Listing, len(p.listings))
	p.wholeKeys = make(map[uint64]bool, len(p.listings))
	var keys []uint64
	for _, l := range p.listings {
		p.owners[l.Name.Registration()] = l
		if p.owners[l.Owns] == nil {
			p.owners[l.Owns] = l
		}
		if l.Name.TooComplex() {
			continue
		}
		keys = l.Name.AppendKeys(keys[:0])
		for _, key := range keys {
			p.wholeKeys[key] = true
		}
	}
	p.compileBrands(lures)
	return p
}

// listingsOf returns a listing for each registration, the bare ones first.
func listingsOf(parser *name.Parser, entries []store.Entry) []*Listing {
	type parsed struct {
		*store.Entry
		name *name.Name
	}
	all := make([]parsed, len(entries))
	for i := range entries {
		all[i] = parsed{&entries[i], parser.Parse(entries[i].Spelling)}
	}
	slices.SortFunc(all, func(a, b parsed) int {
		return cmp.Or(
			cmp.Compare(b.Protection, a.Protection),
			strings.Compare(a.name.Registration(), b.name.Registration()),
			strings.Compare(b.Text, a.Text),
		)
	})
	listings := make([]*Listing, 0, len(all))
	seen := make(map[string]*Listing, len(all))
	for _, e := range all {
		if first := seen[e.name.Registration()]; first != nil {
			first.Entry = store.Merged(first.Entry, *e.Entry)
			continue
		}
		listing := newListing(*e.Entry, e.name)
		seen[e.name.Registration()] = listing
		listings = append(listings, listing)
	}
	return listings
}

// compileBrands compiles each brand once, however many entries have it.
func (p *Protected) compileBrands(lures []string) {
	type identity struct {
		label, suffix string
		bare          bool
	}
	indexes := make(map[identity]int, len(p.listings))
	p.byLabelKey = make(map[uint64][]int32, len(p.listings))
	var patterns []brand.Brand
	var keys []uint64
	for _, l := range p.listings {
		if l.Name.TooComplex() {
			continue
		}
		label := l.Name.LabelAlone(l.label)
		id := identity{label: label.Typed(), bare: l.IsBare()}
		if !l.IsBare() {
			id.suffix = l.Name.Suffix().Text
		}
		if i, ok := indexes[id]; ok {
			p.brands[i].Listings = append(p.brands[i].Listings, l)
			continue
		}
		indexes[id] = len(p.brands)
		keys = label.AppendKeys(keys[:0])
		for _, key := range keys {
			p.byLabelKey[key] = append(p.byLabelKey[key], int32(len(p.brands)))
		}
		p.brands = append(p.brands, Brand{label, []*Listing{l}})
		patterns = append(patterns, brand.Brand{Letters: lettersOf(label), Suffix: id.suffix})
	}
	if len(patterns) > 0 {
		p.patterns = brand.Compile(patterns, lures)
	}
}

// Listings returns every listing. They must not be changed.
func (p *Protected) Listings() []*Listing {
	if p == nil {
		return nil
	}
	return p.listings
}

// Owner returns the listing of the name with an ID, or nil.
func (p *Protected) Owner(id string) *Listing {
	if p == nil {
		return nil
	}
	return p.owners[id]
}

// ListingOf returns the listing that owns a stored name, or nil.
// In ENS a name with a capital is another name than its normalized form. In DNS it leads to the same place.
func (p *Protected) ListingOf(n *name.Name) *Listing {
	listing := p.Owner(n.Registration())
	if listing == nil && n.Profile() == normalize.UTS46 {
		return p.Owner(n.NormalizedID())
	}
	return listing
}

// IsClear is the fast path of [Gather] for the ID of a plain name.
// It is true only if that has no hit, and neither it nor a parent is or looks like a protected name.
func (p *Protected) IsClear(id []byte) bool {
	if p == nil || p.patterns == nil {
		return true
	}
	for rest := id; ; {
		label, parent, found := bytes.Cut(rest, []byte{'.'})
		if !found && len(rest) < len(id) { // the TLD
			break
		}
		whole, _ := look.ASCIIKey(rest)
		alone, _ := look.ASCIIKey(label)
		if p.wholeKeys[whole] || p.byLabelKey[alone] != nil {
			return false
		}
		if !found {
			break
		}
		rest = parent
	}
	buffer := searchBuffers.Get()
	defer searchBuffers.Put(buffer)
	buffer.letters = brand.AppendASCII(buffer.letters[:0], id)
	if !buffer.scanner.Load(p.patterns, buffer.letters) {
		return true
	}
	suffixAt := len(id) - len(tld.ASCIISuffix(id))
	return !buffer.scanner.HasHit(brand.Scope{End: suffixAt, SuffixAt: suffixAt, Suffix: string(id[suffixAt:])})
}
