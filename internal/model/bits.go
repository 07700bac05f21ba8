package model

import "math"

// Bits is a surprise: what has n bits happens about once in 2ⁿ times. It counts sixteenths of a bit.
// All of a model's arithmetic is on these integers, so its answers are the same on every platform.
type Bits int32

const (
	// Bit is one bit.
	Bit Bits = 16
	// Impossible is the surprise of what cannot happen. A few of them can be added up without overflow.
	Impossible Bits = 1 << 28
)

// BitsOf returns the surprise of a probability. It is for training.
func BitsOf(probability float64) Bits {
	return Bits(math.Round(min(-math.Log2(probability)*float64(Bit), float64(Impossible))))
}

func chanceOf(bits Bits) float64 { return math.Exp2(-float64(bits) / float64(Bit)) }

// Either returns the surprise that one or the other of two things happens.
func Either(a, b Bits) Bits {
	if gap := max(a-b, b-a); int(gap) < len(eitherGains) {
		return min(a, b) - Bits(eitherGains[gap])
	}
	return min(a, b)
}

// eitherGains holds log₂(1 + 2^-gap) for each gap between two surprises.
var eitherGains = [...]uint8{
	16, 16, 15, 15, 14, 14, 13, 13, 12, 12, 12, 11, 11, 10, 10, 10, 9, 9, 9, 8, 8, 8, 8, 7, 7, 7, 6, 6,
	6, 6, 6, 5, 5, 5, 5, 5, 4, 4, 4, 4, 4, 4, 3, 3, 3, 3, 3, 3, 3, 3, 3, 2, 2, 2, 2, 2,
	2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
	1, 1, 1, 1, 1,
}
