package view

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// Variant is a name like another that could be registered. Registered is absent if there was no registry to ask.
type Variant struct {
	Name string `json:"name"`
	Likeness
	Registered *bool       `json:"registered,omitempty"`
	Kind       screen.Kind `json:"kind"`
	// ASCII is the form for a DNS look-up, under the profiles that have one.
	ASCII string `json:"ascii,omitempty"`
	// Of is the name that it is a variant of, as that was supplied.
	Of    string `json:"of"`
	OfHex string `json:"of_hex,omitempty"`
}

// VariantOptions say which variants to list.
type VariantOptions struct {
	Limit int
	// Typos adds up to Limit misspellings, beside the look-alikes.
	Typos    bool
	MinLevel confusables.Level
	MinScore float64
	// Suffixes are others than the name's own, such as "net" and "co.uk", to list its variants under too.
	Suffixes []string
}

// Variants lists the variants of a name under its own suffix and then under each other one, the most alike first.
func Variants(m *confusables.Matcher, input string, options VariantOptions) []Variant {
	variants := variantsOf(m, input, input, options)
	n := (*name.Name)(m.Name(input)).ToRegister()
	if n.TooComplex() {
		return variants
	}
	brand := n.Labels()[max(n.Suffix().Label-1, 0)].Mapped
	for _, suffix := range options.Suffixes {
		if moved := brand + "." + suffix; moved != n.NormalizedID() {
			variants = append(variants, variantsOf(m, input, moved, options)...)
		}
	}
	return variants
}

// variantsOf lists the variants of base, which is the input or its brand under another suffix. That is then one too.
func variantsOf(m *confusables.Matcher, input, base string, options VariantOptions) []Variant {
	variants := []Variant{}
	add := func(text string, kind screen.Kind, c *confusables.Comparison) {
		if c.Level < options.MinLevel || c.Score < options.MinScore {
			return
		}
		if base != input && kind == screen.KindLookalike {
			kind = screen.KindElsewhere
		}
		v := Variant{Name: text, Likeness: likenessOf(c, input, text), Kind: kind, Of: input, OfHex: hexOf(input)}
		if profile := m.Options().Profile; profile.DecodesPunycode() {
			v.ASCII, _ = profile.ToASCII(m.Name(text).Shown()) // it is empty if the name does not fit DNS
		}
		variants = append(variants, v)
	}
	byScore := func(a, b Variant) int { return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Name, b.Name)) }
	if options.Typos {
		for text, found := range typosOf(m, base) {
			add(text, found.Kind, found.Comparison)
		}
		slices.SortFunc(variants, byScore)
		variants = variants[:min(len(variants), options.Limit)]
	}
	if moved := m.Name(base); base != input && moved.Status() == confusables.Normalized {
		add(base, screen.KindElsewhere, new(moved.Compare(m.Name(base))))
	}
	for _, v := range m.Variants(base, options.Limit) {
		add(v.Name, screen.KindLookalike, &v.Comparison)
	}
	slices.SortFunc(variants, byScore)
	return variants
}

// typosOf yields the valid misspellings of a name that would be flagged if it were protected, each with its match.
// Look-alikes are left out; the matcher lists those.
func typosOf(m *confusables.Matcher, input string) iter.Seq2[string, *decide.Match] {
	return func(yield func(string, *decide.Match) bool) {
		parser := (*name.Parser)(m)
		source := parser.ParseText(input).ToRegister()
		listed := []registry.Entry{{Spelling: source.Spelling, Protection: registry.ProtectedName}}
		if source.OneLabel {
			listed[0].Protection = registry.ProtectedLabel
		}
		protected := match.Compile(parser, listed, match.Options{})
		rules, _ := decide.New(parser, decide.Options{}) // the default policy has no mistake
		for text := range match.Misspellings(source) {
			typo := parser.Parse(name.Spelling{Text: text, Parent: source.Parent, OneLabel: source.OneLabel})
			// With no deadline, neither step can fail.
			evidence, _ := match.Gather(context.Background(), match.Subject{Name: typo}, protected)
			_ = evidence.Compare(context.Background(), listed, protected)
			matches := rules.Decide(&evidence).Matches
			isTypo := typo.Status() == name.Normalized && len(matches) > 0 && matches[0].Kind != screen.KindLookalike
			if isTypo && !yield(text, &matches[0]) {
				return
			}
		}
	}
}

// MarkRegistered looks each variant up in the indexes.
func MarkRegistered(ctx context.Context, variants []Variant, indexes []*registry.Index) error {
	for _, index := range indexes {
		m := index.Matcher()
		for i := range variants {
			v := &variants[i]
			own := m.Name(v.Name)
			found, err := index.Lookup(ctx, own)
			if err != nil {
				return err
			}
			id := (*name.Name)(own).Registration()
			held := slices.ContainsFunc(found.Entries, func(e registry.Entry) bool {
				stored := (*name.Name)(m.Read(e.Spelling))
				return (stored.Registration() == id || store.IsHashOf(stored, id)) && !e.Lapsed(time.Now())
			})
			v.Registered = new(held || v.Registered != nil && *v.Registered)
		}
	}
	return nil
}

// VariantColumns are the columns of a [Variant]. A table of several names' variants shows whose each is.
func VariantColumns(ofSeveral bool) []sheet.Column {
	return []sheet.Column{
		{Title: "name", Kind: sheet.Name},
		{Title: "level"},
		{Title: "score", Kind: sheet.Number},
		{Title: "registered"},
		{Title: "differences", Kind: sheet.Prose, Explains: true},
		{Title: "kind", Minor: true},
		{Title: "ascii", Kind: sheet.Exact},
		{Title: "of", Kind: sheet.Name, Detail: !ofSeveral},
	}
}

// Rows implements [sheet.Record].
func (v Variant) Rows() []sheet.Row {
	_, name := v.names("", v.Name)
	registered := ""
	if v.Registered != nil {
		registered = yesNo(*v.Registered)
	}
	cells := sheet.Texts(v.Level, v.scoreText(), registered, v.brief(), string(v.Kind), v.ASCII, v.Of)
	return []sheet.Row{append(sheet.Row{name}, cells...)}
}
