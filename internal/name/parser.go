package name

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/normalize"
)

// Options say how names are read. confusables.Options describes each.
type Options struct {
	Profile normalize.Profile
	Parent  string
	Labels  bool
	Pairs   []pairlist.Pair
}

// noParent is the Parent under which a bare label is a whole name.
const noParent = "."

// Parser reads names under fixed options. It is safe for concurrent use, and its zero value reads ENS names under
// "eth". A confusables.Matcher converts to one.
type Parser struct {
	options   Options
	table     look.Table
	spellings look.Spellings
}

// NewParser fails if the parent is not a valid name or a pair cannot be used.
func NewParser(options Options) (*Parser, error) {
	p := &Parser{options: options}
	p.options.Pairs = slices.Clone(options.Pairs)
	if parent := options.Parent; parent != "" && parent != noParent {
		normalized, err := options.Profile.Normalize(strings.Trim(parent, "."))
		if err != nil {
			return nil, fmt.Errorf("the parent %+q is not a valid name: %w", parent, err)
		}
		p.options.Parent = cmp.Or(normalized, noParent)
	}
	for _, pair := range options.Pairs {
		if !(pair.Weight >= 0 && pair.Weight <= 1) {
			const problem = "the pair %+q, %+q has the weight %v, which is not between 0 and 1"
			return nil, fmt.Errorf(problem, pair.From, pair.To, pair.Weight)
		}
		pair.Weight = cmp.Or(pair.Weight, pairlist.DefaultWeight)
		if err := p.table.Add(pair); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// Options returns the options, with the parent filled in and normalized. The pairs must not be changed.
func (p *Parser) Options() Options {
	options := p.options
	options.Parent = p.parent()
	return options
}

func (p *Parser) parent() string { return cmp.Or(p.options.Parent, tld.ENS) }

// Profile returns the profile that names are read under.
func (p *Parser) Profile() normalize.Profile { return p.options.Profile }

// isDNS reports the one profile whose names are those of DNS.
func (p *Parser) isDNS() bool { return p.options.Profile == normalize.UTS46 }

// Table returns the built-in look-alikes with the custom ones.
func (p *Parser) Table() *look.Table { return &p.table }

// SpellingsOf returns the short texts that share a key with s.
func (p *Parser) SpellingsOf(s string) []string { return p.spellings.Of(&p.table, s) }

// Spelling is a name as it was supplied. One with only its Text set is read as the matcher would spell that.
type Spelling struct {
	// Text is the raw bytes.
	Text string
	// Parent is the parent that Text was put under, or empty if Text is a whole name.
	Parent string
	// OneLabel is true if Text is never split at dots.
	OneLabel bool
}

// Spell applies the parent and label options to input.
func (p *Parser) Spell(input string) Spelling {
	s := Spelling{Text: input, OneLabel: p.options.Labels || !p.hasStop(input)}
	if s.OneLabel && p.options.Parent != noParent {
		s.Parent = p.parent()
	}
	return s
}

// wideStops are the other full stops at which UTS #46 splits a name.
const wideStops = "\u3002\uFF0E\uFF61"

// AnyStops are the characters at which any profile splits a name.
const AnyStops = "." + wideStops

// stops returns the characters that part labels.
func (p *Parser) stops() string {
	if p.isDNS() {
		return AnyStops
	}
	return "."
}

func (p *Parser) hasStop(s string) bool {
	return strings.IndexByte(s, '.') >= 0 || p.isDNS() && strings.ContainsAny(s, wideStops)
}
