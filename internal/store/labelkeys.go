package store

import (
	"strconv"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

// A protected name is also stored under keys of its first label. By those, registry.Index.Candidates finds it from a
// name that has that label under another parent, or one edit away.

// keysVersion has to rise whenever this package gives a name other keys or another digest.
// Stored indexes then rebuild.
const keysVersion = 3

const (
	// minTypoLength is the shortest label that has keys for edits.
	// One edit leaves endLength characters at one end of it.
	minTypoLength = 7
	endLength     = 3
	// labelSalt sets a label's keys apart from those of a whole name with the same text.
	labelSalt = 0x9E3779B97F4A7C15
)

// label is one label of a name on its own, and its characters after the profile's mapping.
type label struct {
	alone  *name.Name
	mapped []rune
}

// ownLabels returns the labels of a name that come before its registry's suffix.
func ownLabels(n *name.Name) []label {
	if n.TooComplex() {
		return nil
	}
	mapped := n.AppendMappedLabels(nil)
	labels := make([]label, len(mapped)-tld.RegistryLength(mapped))
	for i := range labels {
		labels[i] = label{n.LabelAlone(i), text.Runes(mapped[i])}
	}
	return labels
}

// appendLabelKeys appends the keys that a protected name is stored under, beside its own.
func appendLabelKeys(dst []uint64, n *name.Name, protection Protection) []uint64 {
	labels := ownLabels(n)
	if len(labels) == 0 {
		return dst
	}
	first := labels[0]
	if protection == ProtectedLabel {
		dst = first.appendKeys(dst)
	}
	if own := len(first.mapped); own >= minTypoLength {
		for length := own - 1; length <= own+1; length++ {
			dst = first.appendEndKeys(dst, length)
		}
	}
	return dst
}

// appendLabelProbes appends the keys under which the protected labels near those of a name are stored.
func appendLabelProbes(dst []uint64, n *name.Name) []uint64 {
	for _, l := range ownLabels(n) {
		dst = l.appendKeys(dst)
		if len(l.mapped) >= minTypoLength-1 {
			dst = l.appendEndKeys(dst, len(l.mapped))
		}
	}
	return dst
}

func (l label) appendKeys(dst []uint64) []uint64 {
	for _, key := range l.alone.AppendKeys(nil) {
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
