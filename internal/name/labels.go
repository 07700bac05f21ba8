package name

import (
	"iter"
	"sort"
	"strings"

	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

// The bounds on a name that is inspected. DNS stops at 253 bytes and 127 labels, and the longest real ENS label that
// we know has 116,682 bytes.
const (
	// MaxBytes holds for a name as it is shown and as it is mapped, each together with its parents.
	MaxBytes  = 256 << 10
	MaxLabels = 256
)

// TooComplex reports a name past the bounds. It has a status, but no labels, suffix or parents.
func (n *Name) TooComplex() bool { return n.parts.labels == nil }

// A name of more than longName bytes is the original of no name under shortName. So a check of an ordinary name need
// not read the giants that someone has padded with invisible characters until they share its key.
const (
	shortName = 1 << 10
	longName  = 4 << 10
)

// IsShort reports a name that no long one is compared with as its original.
func (n *Name) IsShort() bool { return len(n.shown) < shortName }

// IsLong reports a name that only those of some length can imitate.
func (n *Name) IsLong() bool { return len(n.shown) > longName }

// Label is one label of a name.
type Label struct {
	// Start and End are its offsets in the name as it is shown.
	Start, End int
	Mapped     string
}

// Labels returns the labels, which must not be changed.
func (n *Name) Labels() []Label { return n.parts.labels }

// split maps the name, and finds its labels and its suffix.
func (n *Name) split() {
	labels := n.parts.labels
	n.parts.labels = nil
	if len(n.shown) > MaxBytes {
		return
	}
	for start, label := range n.ShownLabels() {
		if len(labels) == MaxLabels {
			return
		}
		labels = append(labels, Label{Start: start, End: start + len(label)})
	}
	// The IDNA profiles keep some joiners in a normalized name, which the mapping drops.
	n.mapped = n.normalized
	if n.mapped == "" || n.Profile().DecodesPunycode() {
		n.mapped = n.Profile().Map(n.folded)
	}
	n.mapLabels(labels)
	if sizeWithParents(labels) <= MaxBytes {
		n.setLabels(labels)
	}
}

// mapLabels cuts the mapped name into its labels, unless one of them holds a dot.
func (n *Name) mapLabels(labels []Label) {
	dotsPartLabels := strings.Count(n.mapped, ".") == len(labels)-1
	rest := n.mapped
	for i := range labels {
		label := &labels[i]
		if dotsPartLabels {
			label.Mapped, rest, _ = strings.Cut(rest, ".")
		} else {
			label.Mapped = n.Profile().Map(n.folded[label.Start:label.End])
		}
	}
}

// sizeWithParents adds up the bytes of a name and of its parents, since each is compared in its turn.
func sizeWithParents(labels []Label) int {
	total, size := 0, 0
	for i := len(labels) - 1; i >= 0; i-- {
		size += max(labels[i].End-labels[i].Start, len(labels[i].Mapped))
		if i == 0 || isParentAt(i, len(labels)) {
			total += size
		}
	}
	return total
}

func (n *Name) setLabels(labels []Label) {
	n.parts.labels = labels
	n.parts.suffixAt = len(labels) - tld.SuffixLength(n.AppendMappedLabels(make([]string, 0, 8)))
}

// AppendMappedLabels appends the mapped text of each label.
func (n *Name) AppendMappedLabels(dst []string) []string {
	for _, label := range n.parts.labels {
		dst = append(dst, label.Mapped)
	}
	return dst
}

// ShownLabels yields each label as it is shown, with its offset. It also serves a name that is too complex.
func (n *Name) ShownLabels() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		start := 0
		if n.OneLabel {
			label := n.WithoutParent(n.shown)
			start = len(label) + 1
			if !yield(0, label) || start > len(n.shown) {
				return
			}
		}
		for {
			length := strings.IndexAny(n.shown[start:], n.parser.stops())
			if length < 0 {
				yield(start, n.shown[start:])
				return
			}
			if !yield(start, n.shown[start:start+length]) {
				return
			}
			_, stop := text.Decode(n.shown[start+length:])
			start += length + stop
		}
	}
}

// Suffix is the end of a name under which anyone can have a name of their own.
type Suffix struct {
	// Text is mapped, and empty for a name of one label.
	Text string
	// Label is the index of its first label, and Start that label's offset, or the length of the name.
	Label, Start int
}

// Suffix returns the public suffix, counting the private ones such as a host of users' pages.
func (n *Name) Suffix() Suffix {
	at := n.parts.suffixAt
	if at == len(n.parts.labels) {
		return Suffix{Label: at, Start: len(n.shown)}
	}
	return Suffix{Text: n.mappedFrom(at), Label: at, Start: n.parts.labels[at].Start}
}

// mappedFrom returns the mapped name from a label on.
func (n *Name) mappedFrom(label int) string {
	length := -1
	for _, l := range n.parts.labels[label:] {
		length += len(l.Mapped) + 1
	}
	return n.mapped[max(len(n.mapped)-length, 0):]
}

// Place is a label's index, from zero, and a byte range of a name as it is shown.
type Place struct{ Label, Start, End int }

// Whole returns the place of all of the name.
func (n *Name) Whole() Place { return Place{End: len(n.shown)} }

// PlaceOfLabel returns the place of one label.
func (n *Name) PlaceOfLabel(i int) Place {
	return Place{i, n.parts.labels[i].Start, n.parts.labels[i].End}
}

// PlaceOf returns the place of some bytes, with the label that they start in.
func (n *Name) PlaceOf(start, end int) Place {
	labels := n.parts.labels
	next := sort.Search(len(labels), func(i int) bool { return labels[i].Start > start })
	return Place{max(next-1, 0), start, end}
}
