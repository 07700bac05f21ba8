package match

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
)

// Protected is the protected entries and the reserved words, compiled.
// It is safe for concurrent use, and a nil one is empty.
type Protected struct {
	listings []*Listing
	// owners finds a listing by its registration, and by the name that it owns.
	owners map[string]*Listing
	// oddKeys holds the keys of the listed names that a name can look like without a label like their brand.
	oddKeys map[uint64]bool
	// labelKeys holds the keys of the brands' labels and spellings, and of the reserved words.
	labelKeys map[uint64]bool
	reserved  map[uint64][]*name.Name

	brands []Brand
	// byLabelKey finds the indexes of brands by the keys of their labels.
	byLabelKey map[uint64][]int32
	// bySpelling finds them by their labels without signs.
	bySpelling map[string][]int32
	patterns   *brand.Set
}

// Options are what is compiled beside the entries. The zero value is the built-in model alone.
type Options struct {
	// Model is a user's own, which is used beside the built-in one.
	Model *model.Model
	Lures []string
	// Reserved are labels that are nobody's.
	Reserved []string
}

func (o Options) forBrands() brand.Options {
	return brand.Options{Model: model.BuiltIn().With(o.Model).WithLures(o.Lures)}
}

// Brand is a label to look for, and the entries that it is the brand of. They are all bare, or all whole names.
type Brand struct {
	Label    *name.Name
	Listings []*Listing
}

func (b *Brand) suffixes() []string {
	var suffixes []string
	for _, l := range b.Listings {
		if !l.IsBare() && l.Name.Suffix().Text != "" {
			suffixes = append(suffixes, l.Name.Suffix().Text)
		}
	}
	slices.Sort(suffixes)
	return slices.Compact(suffixes)
}

// Compile makes the set of some protected entries. Their order and their repeats make no difference to it.
func Compile(parser *name.Parser, entries []store.Entry, options Options) *Protected {
	p := &Protected{listings: listingsOf(parser, entries)}
	p.owners = make(map[string]*Listing, len(p.listings))
	p.oddKeys, p.labelKeys = map[uint64]bool{}, make(map[uint64]bool, len(p.listings))
	var keys []uint64
	for _, l := range p.listings {
		p.owners[l.Name.Registration()] = l
		if p.owners[l.Owns] == nil {
			p.owners[l.Owns] = l
		}
		if l.Name.TooComplex() || l.isPlain() {
			continue
		}
		keys = l.Name.AppendKeys(keys[:0])
		for _, key := range keys {
			p.oddKeys[key] = true
		}
	}
	p.compileBrands(options)
	p.compileReserved(parser, options.Reserved)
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
func (p *Protected) compileBrands(options Options) {
	type identity struct {
		label string
		bare  bool
	}
	indexes := make(map[identity]int, len(p.listings))
	p.byLabelKey = make(map[uint64][]int32, len(p.listings))
	p.bySpelling = make(map[string][]int32, len(p.listings))
	var keys []uint64
	for _, l := range p.listings {
		if l.Name.TooComplex() {
			continue
		}
		label := l.label
		id := identity{label.Typed(), l.IsBare()}
		if i, ok := indexes[id]; ok {
			p.brands[i].Listings = append(p.brands[i].Listings, l)
			continue
		}
		indexes[id] = len(p.brands)
		keys = label.AppendKeys(keys[:0])
		for _, key := range keys {
			p.byLabelKey[key] = append(p.byLabelKey[key], int32(len(p.brands)))
			p.labelKeys[key] = true
		}
		p.addSpelling(len(p.brands), withoutSigns(label.Mapped()))
		p.brands = append(p.brands, Brand{label, []*Listing{l}})
	}
	if len(p.brands) > 0 {
		p.compilePatterns(options)
	}
}

func (p *Protected) compilePatterns(options Options) {
	patterns := make([]brand.Brand, len(p.brands))
	for i, b := range p.brands {
		patterns[i] = brand.Brand{Label: b.Label, Suffixes: b.suffixes()}
	}
	p.patterns = brand.Compile(patterns, options.forBrands())
	for i, spelling := range p.patterns.Spellings {
		if isLatin(p.brands[i].Label.Mapped()) {
			p.addSpelling(i, spelling)
		}
	}
}

// isLatin is false for a text with letters that only look like Latin ones, and are not spelled so without accents.
func isLatin(s string) bool {
	const firstGreek = 0x370
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= firstGreek && model.IsWordCharacter(r) })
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
