package model

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// OfOrdinary is the trainer for ordinary labels, both of the built-in model and of a user's own.
var OfOrdinary = Trainer{MinShared: 4, MaxPieces: 160_000}

// maxLabels bounds the time and the memory of learning. More labels than that teach little more.
const maxLabels = 1_500_000

// Labels gathers distinct labels to learn from. Of very many it keeps a fair sample, whatever their order.
type Labels struct {
	kept map[string]bool
	// halvings is how many of the top bits of a kept label's hash are zero.
	halvings int
}

// Add takes in one mapped label.
func (l *Labels) Add(label string) {
	if label == "" || len(label) > maxSampleBytes || l.isLeftOut(label, true) {
		return
	}
	if l.kept == nil {
		l.kept = map[string]bool{}
	}
	l.kept[strings.Clone(label)] = true
	for len(l.kept) > maxLabels {
		l.halvings++
		maps.DeleteFunc(l.kept, l.isLeftOut)
	}
}

func (l *Labels) isLeftOut(label string, _ bool) bool {
	return l.halvings > 0 && xxhash.Sum64String(label)>>(64-l.halvings) != 0
}

// Len returns how many labels are kept.
func (l *Labels) Len() int { return len(l.kept) }

// Samples returns the labels, in an order that does not depend on that in which they came.
func (l *Labels) Samples() []Sample {
	samples := make([]Sample, 0, len(l.kept))
	for label := range l.kept {
		samples = append(samples, Sample{label, 1})
	}
	slices.SortFunc(samples, func(a, b Sample) int { return cmp.Compare(a.Text, b.Text) })
	return samples
}

// Brands are texts whose imitations must not be learned as ordinary names.
type Brands struct{ texts map[string]bool }

// minBrand is the fewest bytes of a brand that is seldom in a label by chance.
const minBrand = 5

// Add takes in a brand.
func (b *Brands) Add(brand string) {
	if b.texts == nil {
		b.texts = map[string]bool{}
	}
	b.texts[brand] = true
}

// AnyShortIn reports a label with a short brand as a word, or with one of four letters at either end.
func (b *Brands) AnyShortIn(label string) bool {
	const edge = minBrand - 1
	if len(label) > edge && (b.texts[label[:edge]] || b.texts[label[len(label)-edge:]]) {
		return true
	}
	isBetweenWords := func(r rune) bool { return r == '-' || r >= '0' && r <= '9' }
	isBrand := func(word string) bool { return b.texts[word] }
	return slices.ContainsFunc(strings.FieldsFunc(label, isBetweenWords), isBrand)
}

// AnyIn reports a label that holds one of the brands that are not short.
func (b *Brands) AnyIn(label string) bool {
	for start := 0; len(b.texts) > 0 && start < min(len(label), maxSampleBytes); start++ {
		for end := start + minBrand; end <= min(len(label), start+maxPiece); end++ {
			if b.texts[label[start:end]] {
				return true
			}
		}
	}
	return false
}
