package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/corpus"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/name"
)

// imitated is a brand, and names that imitate it.
type imitated struct {
	brand.Brand
	names []*name.Name
	// isDisputed is true if a panel found each name to be like the brand. A reported host may show no trace of it.
	isDisputed bool
}

// One phisher makes thousands of hosts for one brand, so each brand counts for only so many.
const (
	mostDisputed = 40
	mostReported = 100
)

// imitatedBrands returns the brands that are not held out.
func (t *trainer) imitatedBrands() []imitated {
	reported := slices.Concat(t.corpus.Crypto(), t.unlabelled())
	for _, file := range []string{corpus.JPCERT, corpus.PhishTank, corpus.Phishunt} {
		reported = append(reported, t.corpus.Imitations(file)...)
	}
	return slices.Concat(t.byBrand(t.corpus.Imitations(corpus.Disputes), true), t.byBrand(reported, false))
}

// unlabelled returns the hosts of a phishing list that hold a crypto brand.
func (t *trainer) unlabelled() []corpus.Imitation {
	var rows []corpus.Imitation
	hosts := t.corpus.Lines("phishing/unlabelled.txt.gz")
	for _, domain := range t.corpus.CryptoBrands() {
		for _, host := range hosts {
			if strings.Contains(host, corpus.LabelOf(domain)) {
				rows = append(rows, corpus.Imitation{Brand: domain, Name: host})
			}
		}
	}
	return rows
}

func (t *trainer) byBrand(rows []corpus.Imitation, isDisputed bool) []imitated {
	names := map[string][]string{}
	for _, row := range rows {
		names[row.Brand] = append(names[row.Brand], row.Name)
	}
	var all []imitated
	for _, listed := range slices.DeleteFunc(corpus.Brands(rows), corpus.IsHeldOut) {
		one := imitated{Brand: t.brandOf(listed, !isDisputed), isDisputed: isDisputed}
		one.names = t.sample(&one, names[listed])
		all = append(all, one)
	}
	return all
}

func (t *trainer) brandOf(listed string, isDomain bool) brand.Brand {
	n := t.parser.Parse(name.Spelling{Text: listed, OneLabel: !isDomain})
	return brand.Brand{Label: n.LabelAlone(n.Suffix().Label - 1), Suffixes: strings.Fields(n.Suffix().Text)}
}

// suffix is empty for a mark.
func (b *imitated) suffix() string { return strings.Join(b.Suffixes, "") }

// sample picks a brand's names by their hashes. Of reported hosts it takes those that show something of the brand.
func (t *trainer) sample(b *imitated, texts []string) []*name.Name {
	slices.SortFunc(texts, func(a, b string) int { return cmp.Compare(xxhash.Sum64String(a), xxhash.Sum64String(b)) })
	most := mostReported
	if b.isDisputed {
		most = mostDisputed
	}
	var names []*name.Name
	for _, text := range slices.Compact(texts) {
		if n := t.parser.ParseText(text); len(names) < most && (b.isDisputed || showsPart(n, b.Label)) {
			names = append(names, n)
		}
	}
	return names
}

// showsPart reports a name that holds the first or the last half of a brand, or all of a short one.
func showsPart(n, label *name.Name) bool {
	const shortest = 4
	own := label.Mapped()
	half := min(max(len(own)/2, shortest), len(own))
	return strings.Contains(n.Mapped(), own[:half]) || strings.Contains(n.Mapped(), own[len(own)-half:])
}
