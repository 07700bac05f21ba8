package main

import (
	"math"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/corpus"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
)

// The alarms that each sensitivity aims at, in 100,000 ordinary names with listedMarks marks listed.
// They are under our targets of 400, 1,200 and 5,000, since one list of marks is noisier than another.
const (
	listedMarks                         = 2450
	lowAlarms, normalAlarms, highAlarms = 330, 1000, 4200
)

// leastFitted is the evidence from which a hit takes part in the fit. Below it, no sensitivity would take one.
const leastFitted = 6 * model.Bit

// mistypedLabel makes a label that is only a typo of a brand count as four. It catches mail and visitors by itself,
// where any other imitation has to fool somebody, so it is worth more false alarms.
const mistypedLabel = 2 * model.Bit

// otherWord counts against a hit in another English word. The regression sees too few of those to learn it, and the
// model makes a rare word of two pieces, which is about this much less likely than a word is as a name.
const otherWord = -4 * model.Bit

// fit learns what each sign counts for, and then the thresholds.
func (t *trainer) fit(all []imitated) {
	var ordinary []*name.Name
	for _, registry := range t.registries {
		for _, domain := range t.corpus.Ordinary(registry, corpus.Tuning) {
			ordinary = append(ordinary, t.parser.ParseText(domain))
		}
	}
	var marks []brand.Brand
	for _, mark := range corpus.Brands(t.corpus.Imitations(corpus.Disputes)) {
		marks = append(marks, t.brandOf(mark, false))
	}
	t.learnCountries(all, ordinary)
	everyMark := t.searcherOf(marks...)
	examples := appendExamples(nil, everyMark, ordinary, false)
	for _, b := range all {
		examples = appendExamples(examples, t.searcherOf(b.Brand), b.names, true)
	}
	t.weights.Corrections = regress(examples)
	t.weights.Corrections[brand.HasTypoAsLabel] += mistypedLabel
	t.weights.Corrections[brand.IsOtherWord] = otherWord
	t.setThresholds(everyMark, ordinary, float64(len(marks)))
}

// learnCountries finds the countries' TLDs under which imitations are about as common as under com.
func (t *trainer) learnCountries(all []imitated, ordinary []*name.Name) {
	// Disputes are heard for few countries, so the true odds are not known. These are under what the data shows.
	t.weights.Closed, t.weights.ClosedJoined = 2*model.Bit, 3*model.Bit
	const leastBrands = 6
	brands, names := map[string]int{}, map[string]int{}
	for _, b := range all {
		var own []string
		for _, n := range b.names {
			if tld := tldOf(n); !strings.HasSuffix(b.suffix(), tld) {
				own = append(own, tld)
			}
		}
		slices.Sort(own)
		for _, tld := range slices.Compact(own) {
			brands[tld]++
		}
	}
	for _, n := range ordinary {
		names[tldOf(n)]++
	}
	var open []string
	for tld, count := range brands {
		if len(tld) == 2 && count >= leastBrands && 4*count*names["com"] >= names[tld]*brands["com"] {
			open = append(open, tld)
		}
	}
	slices.Sort(open)
	t.weights.OpenCountries = strings.Join(open, " ")
}

func tldOf(n *name.Name) string { return n.Labels()[len(n.Labels())-1].Mapped }

// example is the best hit in a name.
type example struct {
	signs       brand.Signs
	isImitation bool
}

func appendExamples(dst []example, s *searcher, names []*name.Name, isImitation bool) []example {
	for _, n := range names {
		if hit, ok := s.best(n, leastFitted); ok && !alwaysMatches(&hit) {
			dst = append(dst, example{hit.Signs, isImitation})
		}
	}
	return dst
}

// alwaysMatches reports a label that is the brand itself, which is flagged whatever its evidence.
func alwaysMatches(hit *brand.Hit) bool {
	return hit.WholeLabel && hit.Variation == brand.AsItIs && len(hit.Edits) == 0
}

// setThresholds counts down the ordinary names, from the one with the most evidence.
func (t *trainer) setThresholds(s *searcher, ordinary []*name.Name, marks float64) {
	var evidence []model.Bits
	for _, n := range ordinary {
		hit, ok := s.best(n, -64*model.Bit)
		switch {
		case ok && alwaysMatches(&hit):
			evidence = append(evidence, model.Impossible)
		case ok:
			evidence = append(evidence, hit.Evidence)
		}
	}
	slices.Sort(evidence)
	needed := func(alarms float64) model.Bits {
		allowed := math.Round(alarms * marks / listedMarks * float64(len(ordinary)) / 100_000)
		return evidence[len(evidence)-1-int(allowed)] + 1
	}
	w := &t.weights
	w.Needed.Low, w.Needed.Normal, w.Needed.High = needed(lowAlarms), needed(normalAlarms), needed(highAlarms)
}
