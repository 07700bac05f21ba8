package match

import (
	"cmp"
	"math"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/scripts"
)

// Rank is a name's place in the order from the likeliest original to the likeliest imitation:
// protected, then normalized, then earliest, then least odd, then lowest in byte order.
type Rank struct {
	standing int
	date     int64
	oddities oddities
	id       string
}

// oddities count what an original seldom has, the most telling first.
type oddities [6]int

const (
	hidden = iota
	mixedLabels
	nonASCII
	oddSpellings
	length
	capitals
)

// RankOf returns the rank of a name. The zero date is an unknown one, and comes last.
func RankOf(known Known) Rank {
	name, date := known.Name, known.Entry.Date
	r := Rank{date: math.MaxInt64, id: name.ID()}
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
	for _, label := range name.Labels() {
		r.oddities.count(label)
	}
	return r
}

func (o *oddities) count(label string) {
	if !text.IsASCII(label) && scripts.Resolved(label).IsEmpty() {
		o[mixedLabels]++
	}
	label = strings.TrimPrefix(label, "0x")
	for i, r := range text.All(label) {
		o[length]++
		switch p := ucd.Of(r); {
		case p.Invisible() && r != 0x200D || ucd.Blank(r):
			o[hidden]++
		case r >= 0x80:
			o[nonASCII]++
		case p.Category() == ucd.Capital:
			o[capitals]++
		case oddAt(label, i):
			o[oddSpellings]++
		}
	}
}

// oddAt reports the marks of a look-alike spelling in ASCII: a digit beside a
// letter, a doubled i or v, or an l with no vowel beside it.
func oddAt(label string, i int) bool {
	at := func(i int) byte {
		if i < 0 || i >= len(label) {
			return 0
		}
		return label[i]
	}
	letter := func(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
	before, after := at(i-1), at(i+1)
	switch c := label[i]; c {
	case '0', '1':
		return letter(before) || letter(after)
	case 'i', 'v':
		return before == c
	case 'l':
		return letter(after) && !strings.ContainsAny(string([]byte{before, after}), "aeiouyl")
	}
	return false
}

// Compare is negative if r is the likelier original.
func (r *Rank) Compare(other *Rank) int {
	if c := cmp.Or(cmp.Compare(r.standing, other.standing), cmp.Compare(r.date, other.date)); c != 0 {
		return c
	}
	for i, n := range r.oddities {
		if n != other.oddities[i] {
			return cmp.Compare(n, other.oddities[i])
		}
	}
	return strings.Compare(r.id, other.id)
}
