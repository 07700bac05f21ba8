package name

import (
	"bytes"
	"strings"

	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

// maxParentLabels is the most labels of a parent that a name inherits matches from.
// It keeps the work linear for a name of very many labels.
const maxParentLabels = 10

// isParentAt reports whether a name's labels, from one on, count as a parent. A TLD is none.
func isParentAt(label, labels int) bool {
	return label >= max(1, labels-maxParentLabels) && label < labels-1
}

// Parent is a name that another is under.
type Parent struct {
	Name *Name
	// Label is the index of its first label in the name under it, and Start that label's offset.
	Label, Start int
}

// Parents returns the names of two labels or more that the name is under, the nearest first.
// They are cut from it, and not parsed again.
func (n *Name) Parents() []Parent {
	labels := n.parts.labels
	if len(labels) <= 2 {
		return nil
	}
	if parents := n.parts.parents.Load(); parents != nil {
		return *parents
	}
	var parents []Parent
	for i, label := range labels {
		if isParentAt(i, len(labels)) {
			parents = append(parents, Parent{n.parentAt(i), i, label.Start})
		}
	}
	n.parts.parents.Store(&parents)
	return parents
}

// ChosenParents are the Parents that somebody has chosen, and so not a public suffix.
func (n *Name) ChosenParents() []Parent {
	parents := n.Parents()
	for len(parents) > 0 && parents[len(parents)-1].Label >= n.Suffix().Label {
		parents = parents[:len(parents)-1]
	}
	return parents
}

// AppendPlainParents is the fast path of ChosenParents, for an ID from [Parser.ParsePlain]. It appends their IDs.
func AppendPlainParents(dst [][]byte, id []byte) [][]byte {
	labels := bytes.Count(id, []byte{'.'}) + 1
	if labels <= 2 {
		return dst
	}
	suffix := len(tld.ASCIISuffix(id))
	for label := 0; len(id) > suffix; label++ {
		if isParentAt(label, labels) {
			dst = append(dst, id)
		}
		_, id, _ = bytes.Cut(id, []byte{'.'})
	}
	return dst
}

func (n *Name) parentAt(label int) *Name {
	count := len(n.parts.labels) - label
	parent := n.cut(label, len(n.parts.labels))
	parent.mapped = n.mappedFrom(label)
	parent.id = n.parser.lastLabels(n.id, count)
	parent.registration = n.parser.lastLabels(n.registration, count)
	if n.normalized == "" { // the fault may lie in a label that the parent lacks
		parent.classify(parent.id)
		return parent
	}
	parent.normalized = n.parser.lastLabels(n.normalized, count)
	parent.status = Unnormalized
	if parent.normalized == parent.id {
		parent.status = Normalized
	}
	return parent
}

// LabelAlone returns one label as a name under no parent, for comparing with another label.
// It is normal if the name that it is cut from is.
func (n *Name) LabelAlone(i int) *Name {
	label := n.cut(i, i+1)
	label.OneLabel = true
	label.mapped = n.parts.labels[i].Mapped
	label.id, label.registration = label.folded, label.folded
	label.status = n.status
	if n.IsNormal() {
		label.status = Normalized
	}
	return label
}

// cut returns a name with the text and the structure of some labels.
func (n *Name) cut(from, to int) *Name {
	labels := n.parts.labels[from:to]
	start, end := labels[0].Start, labels[len(labels)-1].End
	part := new(Buffer).emptyName(n.parser)
	part.shown, part.folded = n.shown[start:end], n.folded[start:end]
	part.Text = part.shown
	moved := part.parts.labels
	for _, l := range labels {
		moved = append(moved, Label{l.Start - start, l.End - start, l.Mapped})
	}
	part.setLabels(moved)
	return part
}

// lastLabels returns the end of a name's text.
func (p *Parser) lastLabels(s string, count int) string {
	at := len(s)
	for range count {
		at = strings.LastIndexAny(s[:at], p.stops())
		if at < 0 {
			return s
		}
	}
	_, stop := text.Decode(s[at:])
	return s[at+stop:]
}

// RegistrationFrom returns the Registration of the labels from one on. Unlike Parents, it reaches any of them.
func (n *Name) RegistrationFrom(label int) string {
	if label == 0 {
		return n.registration
	}
	return n.parser.lastLabels(n.registration, len(n.parts.labels)-label)
}
