package view

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/render/sheet"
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
}

// VariantOptions say which variants to list.
type VariantOptions struct {
	Limit int
	// Typos adds up to Limit misspellings, beside the look-alikes.
	Typos    bool
	MinLevel confusables.Level
	MinScore float64
}

// Variants lists the variants of a name, the most alike first.
func Variants(m *confusables.Matcher, name string, options VariantOptions) []Variant {
	variants := []Variant{}
	add := func(text string, kind screen.Kind, c *confusables.Comparison) {
		if c.Level < options.MinLevel || c.Score < options.MinScore {
			return
		}
		v := Variant{Name: text, Likeness: likenessOf(c, name, text), Kind: kind}
		if profile := m.Options().Profile; profile.DecodesPunycode() {
			v.ASCII, _ = profile.ToASCII(m.Name(text).Shown()) // it is empty if the name does not fit DNS
		}
		variants = append(variants, v)
	}
	byScore := func(a, b Variant) int { return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Name, b.Name)) }
	if options.Typos {
		stage := match.New(match.Options{Matcher: m}, match.Policy[screen.Code, screen.Verdict, screen.Kind]{})
		for _, v := range stage.Typos(name) {
			add(v.Name, screen.Kind(v.Match.Kind), &v.Match.Comparison)
		}
		slices.SortFunc(variants, byScore)
		variants = variants[:min(len(variants), options.Limit)]
	}
	for _, v := range m.Variants(name, options.Limit) {
		add(v.Name, screen.KindLookalike, &v.Comparison)
	}
	slices.SortFunc(variants, byScore)
	return variants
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
			held := slices.ContainsFunc(found.Entries, func(e registry.Entry) bool {
				stored := m.Read(e.Spelling)
				return (stored.ID() == own.ID() || match.IsHashOf(stored, own)) && !e.Lapsed(time.Now())
			})
			v.Registered = new(held || v.Registered != nil && *v.Registered)
		}
	}
	return nil
}

// VariantColumns are the columns of a [Variant].
func VariantColumns() []sheet.Column {
	return []sheet.Column{
		{Title: "name", Kind: sheet.Name},
		{Title: "level"},
		{Title: "score", Kind: sheet.Number},
		{Title: "registered"},
		{Title: "differences", Kind: sheet.Prose},
		{Title: "kind"},
		{Title: "ascii", Kind: sheet.Exact},
	}
}

// Rows implements [sheet.Record].
func (v Variant) Rows() []sheet.Row {
	_, name := v.names("", v.Name)
	registered := ""
	if v.Registered != nil {
		registered = yesNo(*v.Registered)
	}
	return []sheet.Row{
		append(sheet.Row{name}, sheet.Texts(v.Level, v.scoreText(), registered, v.brief(), string(v.Kind), v.ASCII)...),
	}
}
