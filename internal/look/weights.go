package look

import "math"

// A weight is how easily a difference is missed: near 1 if nobody sees it, about 0.7 if a glance misses it, and under
// 0.5 if only a careless reader does. The generated steps carry their own; all the others are here.
// confusables/testdata/scores.golden has a pair for each.

// What a profile maps or drops.
const (
	weightInvisible = 0.995 // nothing is drawn; it is below 1 so that only the same text scores 1
	weightDigit     = 0.98  // one digit of two number systems, mapped because it is drawn the same
	weightCase      = 0.9   // seen, but taken for the same name
	weightSpace     = 0.9   // at the end of a label, or a thin one, where a margin hides it
	weightMapping   = 0.85  // a wide or styled letter, taken for the same name in another font
)

// Marks.
const (
	weightDot     = 0.8  // a dot passes for dust, and an accent on an i for its dot
	weightAccent  = 0.7  // seen when looked for
	weightKashida = 0.85 // seen, but read as the same word
	weightPile    = 0.45 // three or more marks on one character make a blot
)

// Emoji.
const (
	weightTone   = 0.7  // the same outline in another colour
	weightJoiner = 0.6  // alike only where a font lacks the joined emoji
	weightGender = 0.55 // the same pose with other hair
)

// ASCII look-alikes, which keys merge.
const (
	weightOneL      = 0.82 // 1 for l: nearly one glyph in serif and monospaced faces
	weightRNM       = 0.74 // rn for m: the gap closes at reading size
	weightZeroO     = 0.72 // 0 for o: taller, and read as a capital O
	weightVVW       = 0.7  // vv for w: a little wider
	weightInitialIL = 0.62 // l for i at the start of a label, where it reads as a capital I
	weightDollarS   = 0.7  // $ for s inside a word: seen, and read as the word all the same
	weightOneI      = 0.55 // 1 for i: taller, and with no dot
	weightIL        = 0.48 // l for i elsewhere, which tells honest words apart: mail, mall
	weightNNM       = 0.48 // nn for m: one stem too many
	weightCLD       = 0.45 // cl for d: the bowl stays open
)

// Pairs that are known to be alike by other means than their steps.
const (
	// WeightReordered is for texts whose glyphs are the same once in display order.
	WeightReordered = 0.99
	// WeightUnaligned is for confusable texts whose shapes do not line up. It is just under a prototype's step.
	WeightUnaligned = 0.8

	weightNextUnicode = 0.7 // two characters that the next version of Unicode calls confusable
	weightObvious     = 0.4 // what any reader sees, in texts that are confusable all the same
)

// Thresholds.
const (
	weightNearIdentical = 0.9  // from here up, a resemblance is a homoglyph and carries on through other steps
	weightFaint         = 0.65 // below it, what resembles l does not also resemble 1 and i
	weightSiblings      = 0.42 // the least for two characters that are alike only as both resemble a third: 0.65²
	weightFloor         = 0.3  // where a chain of resemblances stops being one
)

// The constants of [Score].
const (
	weightOfOthers = 0.25 // a reader stops at the most visible difference, so the rest count for less
	typicalLength  = 10   // six letters and ".eth", at which one difference scores its own weight
	minExposure    = 0.8  // reached at 16 characters: a longer text hides no more
	maxExposure    = 1.3  // reached at 6 characters: a shorter text is taken in at one glance too
)

// Score combines the differences in a text of the given length, in characters:
//
//	(most visible weight × other weights^weightOfOthers)^exposure,  where exposure = √(typicalLength / length)
func Score(differences []Difference, length int) float64 {
	var lowest, all float64 // logarithms
	for _, d := range differences {
		weight := math.Log(d.Weight)
		lowest = min(lowest, weight)
		all += weight
	}
	exposure := math.Sqrt(typicalLength / float64(max(length, 1)))
	exposure = min(max(exposure, minExposure), maxExposure)
	return math.Exp((lowest + (all-lowest)*weightOfOthers) * exposure)
}
