package main

import (
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/corpus"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/words"
	"github.com/ensscan/ensscan/normalize"
)

// openRegistries are those that squatters and phishers use most, beside ENS.
var openRegistries = []string{"com", "nrd-2024", "nrd-2026"}

// One ENS label in ensStride is learned from, which makes ENS about as large as a country.
const ensStride = 8

// ordinarySamples returns the labels to learn from, and the dictionary's words, so that rare ones are known too.
//
// Abuse would make "google" a common word, so a label that holds a famous brand is left out. In the open registries
// that goes for any known brand. A country's names keep those, as that is where a brand such as "markt" is a word.
func (t *trainer) ordinarySamples(dictionary []string) []model.Sample {
	var labels model.Labels
	known, famous := t.knownBrands(), t.famousBrands(dictionary)
	add := func(registered []string, isOpen bool) {
		for _, label := range registered {
			if !famous.AnyIn(label) && (!isOpen || !known.AnyIn(label)) {
				labels.Add(label)
			}
		}
	}
	for _, registry := range t.registries {
		add(t.labelsOf(registry), slices.Contains(openRegistries, registry))
	}
	add(t.ensLabels(), true)
	for _, word := range dictionary {
		if words.Is(word) {
			labels.Add(word)
		}
	}
	return labels.Samples()
}

func (t *trainer) labelsOf(registry string) []string {
	labels := t.corpus.Ordinary(registry, corpus.Training)
	for i, domain := range labels {
		labels[i] = registeredLabel(t.parser.ParseText(domain))
	}
	return labels
}

func (t *trainer) ensLabels() []string {
	return slices.DeleteFunc(t.corpus.ENSLabels(), func(label string) bool {
		isSampled := xxhash.Sum64String(label)%ensStride == 0
		return !isSampled || !text.IsASCII(label) || !normalize.ENSIP15.IsNormalized(label)
	})
}

// famousBrands returns the best-known sites, but for ordinary words that the dictionary does not also have as names.
func (t *trainer) famousBrands(dictionary []string) *model.Brands {
	const count = 100
	famous, sites := new(model.Brands), t.corpus.Lines("honest/sites.txt.gz")
	for _, site := range sites[:min(count, len(sites))] {
		label := registeredLabel(t.parser.ParseText(site))
		if !words.Is(label) || slices.Contains(dictionary, strings.ToUpper(label[:1])+label[1:]) {
			famous.Add(label)
		}
	}
	return famous
}

// knownBrands returns the real brands that are no ordinary word.
func (t *trainer) knownBrands() *model.Brands {
	known := new(model.Brands)
	for _, domain := range slices.Concat(t.corpus.Lines("disputes/brands.txt.gz"), t.corpus.CryptoBrands()) {
		label := strings.ReplaceAll(registeredLabel(t.parser.ParseText(domain)), "-", "")
		if !words.Is(label) {
			known.Add(label)
		}
	}
	return known
}
