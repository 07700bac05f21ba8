// Package guard gives protected labels the keys that find them inside other
// names: under another parent, as a subdomain, or one edit away.
package guard

import (
	"slices"
	"strconv"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

// Version has to rise whenever this code would give a name other keys, so that stored indexes rebuild.
const Version = 1

// MinTypoLength is the shortest protected label, in characters, that is guarded
// against one edit. Shorter ones are one edit from too many honest words.
const MinTypoLength = 7

// labelSalt sets a label's keys apart from those of a whole name with the same text.
const labelSalt = 0x9E3779B97F4A7C15

// Label is a label that could imitate a protected one.
type Label struct {
	// Name is the label alone.
	Name         *confusables.Name
	Index, Start int
	// Mapped is its characters after the profile's mapping.
	Mapped []rune
}

// Labels returns the labels of name that come before its public suffix.
func Labels(m *confusables.Matcher, name *confusables.Name) []Label {
	var labels []Label
	var mapped []string
	for start, label := range name.Labels() {
		mapped = append(mapped, name.Profile().Map(label))
		labels = append(labels, Label{m.Read(confusables.Spelling{Text: label, OneLabel: true}), len(labels), start, text.Runes(mapped[len(labels)])})
	}
	return labels[:len(labels)-tld.Length(mapped)]
}

// StoredKeys appends the keys of a protected name's first label, which is guarded under every parent if it is bare.
func StoredKeys(dst []uint64, m *confusables.Matcher, name *confusables.Name, bare bool) []uint64 {
	label := Labels(m, name)[0]
	if bare {
		dst = label.Keys(dst)
	}
	if n := len(label.Mapped); n >= MinTypoLength {
		for length := n - 1; length <= n+1; length++ {
			dst = label.typoKeys(dst, length)
		}
	}
	return dst
}

// Probes appends the keys under which the protected labels near those of name are stored.
func Probes(dst []uint64, labels []Label) []uint64 {
	for _, label := range labels {
		if dst = label.Keys(dst); len(label.Mapped) >= MinTypoLength-1 {
			dst = label.typoKeys(dst, len(label.Mapped))
		}
	}
	return dst
}

// Keys appends the label's own keys.
func (l Label) Keys(dst []uint64) []uint64 {
	first := len(dst)
	dst = l.Name.Keys(dst)
	for i := range dst[first:] {
		dst[first+i] ^= labelSalt
	}
	return dst
}

// typoKeys hashes each end with a length. One edit to seven characters or more leaves three at one end as they were.
func (l Label) typoKeys(dst []uint64, length int) []uint64 {
	n := strconv.Itoa(length)
	return append(dst, xxhash.Sum64String("\x00"+n+"<"+string(l.Mapped[:3])), xxhash.Sum64String("\x00"+n+">"+string(l.Mapped[len(l.Mapped)-3:])))
}

// OneEditFrom reports whether inserting, deleting or replacing one character,
// or swapping two neighbours, turns the label into a long protected one.
func (l Label) OneEditFrom(protected Label) bool {
	a, b := l.Mapped, protected.Mapped
	if len(b) < MinTypoLength {
		return false
	}
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) == 1 || len(a) == 2 && slices.Equal(b, []rune{a[1], a[0]})
}
