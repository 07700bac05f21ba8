package match

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/scripts"
)

// Rank is a name's place in the order from the likeliest original to the likeliest imitation: protected, then
// normalized, then earliest, then highest in its list, then least odd, then most plausible, then lowest in byte order.
type Rank struct {
	known    Known
	standing int
	date     int64
	listed   int
	oddities oddities
	// plausibility is worked out only for names that nothing before it parts.
	plausibility float64
	weighed      bool
}

// oddities count what an original seldom has, the most telling first.
type oddities [3]int

const (
	hidden = iota
	mixedLabels
	nonASCII
)

// RankOf returns the rank of a name. The zero date is an unknown one, and comes last.
func RankOf(known Known) Rank {
	name, date := known.Name, known.Entry.Date
	r := Rank{known: known, date: math.MaxInt64, listed: cmp.Or(known.Entry.Rank, math.MaxInt)}
	if !known.Entry.Protected() {
		r.standing += 2
	}
	if name.Status() != confusables.Normalized {
		r.standing++
	}
	if !date.IsZero() {
		r.date = date.Unix()
	}
	if name.Decoded() != nil {
		r.oddities[hidden]++
	}
	if look.IsASCIIShapes(name.Shown()) {
		return r
	}
	for _, label := range name.Labels() {
		r.oddities.count(label)
	}
	return r
}

func (o *oddities) count(label string) {
	if !text.IsASCII(label) && scripts.Resolved(label).IsEmpty() {
		o[mixedLabels]++
	}
	for _, r := range text.All(label) {
		switch {
		case ucd.Of(r).Invisible() && r != 0x200D || ucd.Blank(r):
			o[hidden]++
		case r >= utf8.RuneSelf:
			o[nonASCII]++
		}
	}
}

// byFacts compares all that comes before plausibility.
func (r *Rank) byFacts(other *Rank) int {
	return cmp.Or(
		cmp.Compare(r.standing, other.standing),
		cmp.Compare(r.date, other.date),
		cmp.Compare(r.listed, other.listed),
		slices.Compare(r.oddities[:], other.oddities[:]),
	)
}

func (r *Rank) plausible() float64 {
	if !r.weighed {
		r.plausibility, r.weighed = plausibility(r.known), true
	}
	return r.plausibility
}

// Compare is negative if r is the likelier original.
func (r *Rank) Compare(other *Rank) int {
	if order := r.byFacts(other); order != 0 {
		return order
	}
	return cmp.Or(
		cmp.Compare(other.plausible(), r.plausible()),
		strings.Compare(r.known.Name.ID(), other.known.Name.ID()),
	)
}

// ties reports two names of which the evidence does not make either the original.
func (r *Rank) ties(other *Rank) bool {
	return r.byFacts(other) == 0 && math.Abs(r.plausible()-other.plausible()) < decidingBits
}
