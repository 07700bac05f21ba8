package brand

import (
	"slices"

	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/verdict"
)

// Weights are all that is learned of how brands are imitated.
type Weights struct {
	// Habits are indexed by model.Side.
	Habits [2]model.Habits
	// OwnSuffix is the surprise that a brand's own suffix follows it, as in "kivo-co-jp" and "kivo.com.example.net".
	OwnSuffix  model.Bits
	Variations [Variations]model.Bits
	// Changes has the surprise of one edit of each kind, at a given place and with a given letter.
	Changes [Changes]model.Bits
	// Closed counts against a registered label under a suffix where imitations are rare, unless the brand's own name is
	// there too. ClosedJoined is added if other letters touch the brand, since together they may be a word of a
	// language that the model lacks. OpenCountries are the countries' TLDs that are not closed.
	Closed, ClosedJoined model.Bits
	OpenCountries        string
	// Corrections has what each sign counts for, in sixteenths. They make up for what the rest has left out.
	// That of Odds is always sixteen, and that of IsOtherWord is never positive.
	Corrections Signs
	Needed      Thresholds
}

// Thresholds are the least evidence that counts at each sensitivity.
type Thresholds struct{ Low, Normal, High model.Bits }

// At returns the threshold of a sensitivity.
func (t Thresholds) At(s verdict.Sensitivity) model.Bits {
	switch s {
	case verdict.SensitivityLow:
		return t.Low
	case verdict.SensitivityHigh:
		return t.High
	}
	return t.Normal
}

// LowestFor returns the lowest sensitivity at which some evidence counts, if it does at any.
func (t Thresholds) LowestFor(evidence model.Bits) verdict.Sensitivity {
	s := verdict.SensitivityLow
	for s < verdict.SensitivityHigh && evidence < t.At(s) {
		s++
	}
	return s
}

// Learned returns the built-in weights, which must not be changed.
func Learned() *Weights { return &learned }

// Signs is what is known of a hit, each in bits. A fact that holds or not is one bit or none.
type Signs [signCount]model.Bits

// The signs.
const (
	// Odds is the likelihood ratio: the model's gain, less the surprise of the variation, the edits and the suffix.
	Odds = iota
	// Length is the brand's letters, up to maxLength.
	Length
	// IsShortened is for a variation that leaves out a word.
	IsShortened
	// The rest are known only once the span is aligned. Of the first three, a span with a typo has one:
	// it is a whole label, or other whole words, or neither. Under a closed suffix, a label near a short brand is most
	// often somebody's initials, and counts as words.
	HasTypoAsLabel
	HasTypoAsWord
	HasTypoInside
	HasFirstTypo
	HasDisguise
	// IsOtherWord is for a span in an English word that is not the brand, as harbor is in "harboring" and "arbor".
	IsOtherWord
	signCount
)

const maxLength = 12

// Evidence adds up signs.
func (w *Weights) Evidence(signs *Signs) model.Bits {
	var sum int64
	for i, sign := range signs {
		sum += int64(sign) * int64(w.Corrections[i])
	}
	return model.Bits(sum >> 4)
}

// signsOf returns the signs that a pattern has however it is aligned.
func (w *Weights) signsOf(p *pattern, gain model.Bits) (signs Signs) {
	signs[Odds] = gain - w.Variations[p.variation]
	signs[Length] = model.Bits(min(len(p.letters), maxLength)) * model.Bit
	signs[IsShortened] = sign(p.variation >= EndDropped && p.variation <= Fragment)
	return signs
}

func sign(holds bool) model.Bits {
	if holds {
		return model.Bit
	}
	return 0
}

// bounds are the most that an alignment can add to the evidence of a span.
type bounds struct {
	// corrections is the most that its signs add, and edited the most with the cost of a typo or a disguise.
	corrections, edited model.Bits
}

func (w *Weights) bounds() bounds {
	c := &w.Corrections
	typo := max(c[HasTypoAsLabel], c[HasTypoAsWord], c[HasTypoInside]) + max(c[HasFirstTypo], 0)
	disguise := c[HasDisguise]
	b := bounds{corrections: max(typo, 0) + max(disguise, 0)}
	typo -= slices.Min(w.Changes[Doubled:])
	disguise -= min(w.Changes[Disguised], w.Changes[Digit], w.Changes[Lookalike])
	b.edited = max(typo, disguise, typo+disguise)
	return b
}

// most bounds the evidence of a span, from what it has before it is aligned.
func (b bounds) most(unaligned model.Bits, isEdited bool) model.Bits {
	if isEdited {
		return unaligned + b.edited
	}
	return unaligned + max(b.edited, 0)
}

// weigh aligns a span, and makes a hit of it if it has at least some evidence.
func (s *Scanner) weigh(b *boundedSpan, isWholeLabel bool, least model.Bits) (Hit, bool) {
	p, w, letters := &s.set.patterns[b.pattern], s.set.weights, s.text.letters
	limit := b.gain + b.prior + s.set.bounds.corrections - least
	if s.exhaustive {
		limit = model.Impossible - 1
	}
	s.aligner.costs = &w.Changes
	cost, ok := s.aligner.align(p, letters, &b.span, limit)
	if !ok {
		return Hit{}, false
	}
	signs, typo := w.signsOf(p, b.gain-cost), HasTypoAsWord
	switch {
	case isWholeLabel && (len(p.letters) >= minOneEdit || s.closed == ""):
		typo = HasTypoAsLabel
	case s.isJoined(&b.span):
		typo = HasTypoInside
	}
	for _, st := range s.aligner.steps {
		switch {
		case st.change == Dotted && (st.own == 0 || st.own == len(p.letters)):
			return Hit{}, false // it takes in a label that has nothing of the brand, as "w.zorvanex" does
		case st.change.IsTypo():
			signs[typo] = sign(true)
			signs[HasFirstTypo] |= sign(st.own == 0)
		case st.change.IsDisguise():
			signs[HasDisguise] = sign(true)
		}
	}
	signs[IsOtherWord] = sign((signs[typo] > 0 || typo == HasTypoInside) && s.isInWord(&b.span))
	hit := Hit{Brand: int(p.brand), Variation: p.variation, WholeLabel: isWholeLabel, Signs: signs}
	hit.Start, hit.End = int(letters[b.first].Start), int(letters[b.end-1].End)
	hit.Evidence = w.Evidence(&signs)
	if hit.Evidence < least {
		return Hit{}, false
	}
	hit.Edits = s.aligner.edits(p, letters, &b.span)
	return hit, true
}
