package store

import (
	"strconv"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

// A protected name is also stored under keys of its first label, by which registry.Index.Candidates finds it from a name that
// has that label under another parent, or one edit away.

// keysVersion has to rise whenever this package gives a name other keys or another digest, so that stored indexes rebuild.
const keysVersion = 2

const (
	// minTypoLength is the shortest label that has keys for edits. One edit leaves endLength characters at one end of it.
	minTypoLength = 7
	endLength     = 3
	// labelSalt sets a label's keys apart from those of a whole name with the same text.
	labelSalt = 0x9E3779B97F4A7C15
)

// label is one label of a name, read on its own, and its characters after the profile's mapping.
type label struct {
	name   *confusables.Name
	mapped []rune
}

// ownLabels returns the labels of name that come before its public suffix.
func (x *Index) ownLabels(name *confusables.Name) []label {
	var labels []label
	var mapped []string
	for _, shown := range name.Labels() {
		mapped = append(mapped, name.Profile().Map(shown))
		alone := x.matcher.Read(confusables.Spelling{Text: shown, OneLabel: true})
		labels = append(labels, label{alone, text.Runes(mapped[len(labels)])})
	}
	return labels[:len(labels)-tld.Length(mapped)]
}

// appendLabelKeys appends the keys that a protected name is stored under, beside its own.
func (x *Index) appendLabelKeys(dst []uint64, name *confusables.Name, protection Protection) []uint64 {
	first := x.ownLabels(name)[0]
	if protection == ProtectedLabel {
		dst = first.appendKeys(dst)
	}
	if n := len(first.mapped); n >= minTypoLength {
		for length := n - 1; length <= n+1; length++ {
			dst = first.appendEndKeys(dst, length)
		}
	}
	return dst
}

// appendLabelProbes appends the keys under which the protected labels near those of name are stored.
func (x *Index) appendLabelProbes(dst []uint64, name *confusables.Name) []uint64 {
	for _, l := range x.ownLabels(name) {
		dst = l.appendKeys(dst)
		if len(l.mapped) >= minTypoLength-1 {
			dst = l.appendEndKeys(dst, len(l.mapped))
		}
	}
	return dst
}

func (l label) appendKeys(dst []uint64) []uint64 {
	for _, key := range l.name.Keys(nil) {
		dst = append(dst, key^labelSalt)
	}
	return dst
}

// appendEndKeys appends a hash of each end of the label, with a length.
func (l label) appendEndKeys(dst []uint64, length int) []uint64 {
	prefix := "\x00" + strconv.Itoa(length)
	head := string(l.mapped[:endLength])
	tail := string(l.mapped[len(l.mapped)-endLength:])
	return append(dst, xxhash.Sum64String(prefix+"<"+head), xxhash.Sum64String(prefix+">"+tail))
}
