package chain

import (
	"encoding/hex"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
)

func hashedLabel(labelhash normalize.Hash) string {
	return "[" + hex.EncodeToString(labelhash[:]) + "]"
}

// storedLabel keeps a label that is itself spelled like "[hash]" as its own hash, or it would pass for another name.
func storedLabel(label string) string {
	if confusables.IsLabelHash(label) {
		return hashedLabel(normalize.Labelhash(label))
	}
	return label
}

func (c *Contracts) spell(label string) confusables.Spelling {
	return confusables.Spelling{Text: label, Parent: c.Parent, OneLabel: true}
}

// isRegistration reports a name directly under the parent, which the registrar and not the wrapper accounts for.
func (c *Contracts) isRegistration(s confusables.Spelling) bool {
	if s.OneLabel {
		return s.Parent == c.Parent
	}
	_, parent, _ := strings.Cut(s.Text, ".")
	return parent == c.Parent
}

// wireLabels splits a name in DNS wire form.
func wireLabels(wire string) (labels []string, ok bool) {
	for wire != "" && wire[0] != 0 {
		size := int(wire[0])
		if size >= len(wire) {
			return nil, false
		}
		labels = append(labels, wire[1:1+size])
		wire = wire[1+size:]
	}
	return labels, wire == "\x00"
}

// spellWire returns the name that a wrapper's event gives, if that has the event's namehash and is under a parent.
func (c *Contracts) spellWire(wire string, node Hash) (confusables.Spelling, bool) {
	labels, ok := wireLabels(wire)
	var hash normalize.Hash
	for i, label := range slices.Backward(labels) {
		labelhash := normalize.Labelhash(label)
		hash = store.Subnode(hash, labelhash)
		labels[i] = storedLabel(label)
		if i > 0 && strings.Contains(label, ".") { // only a first label can be told from two
			labels[i] = hashedLabel(labelhash)
		}
	}
	if !ok || Hash(hash) != node || len(labels) == 0 {
		return confusables.Spelling{}, false
	}
	parent := strings.Join(labels[1:], ".")
	if parent == c.Parent || parent == "" || strings.Contains(labels[0], ".") {
		return confusables.Spelling{Text: labels[0], Parent: parent, OneLabel: true}, true
	}
	return confusables.Spelling{Text: labels[0] + "." + parent}, true
}

// Dictionary holds labels to try on the names that are known only by their hash.
type Dictionary map[normalize.Hash]string

// Add takes some text as one label, and each of its labels.
func (d Dictionary) Add(text string) {
	for _, label := range append(strings.Split(text, "."), text) {
		if !confusables.IsLabelHash(label) {
			d[normalize.Labelhash(label)] = label
		}
	}
}

// reveal gives a record the text of its first label, and reports whether it lacked that and now has it.
func (d Dictionary) reveal(r *store.Record) bool {
	first, parent, _ := strings.Cut(r.Text, ".")
	if len(d) == 0 || !confusables.IsLabelHash(first) {
		return false
	}
	label, ok := d[store.Labelhash(first)]
	switch {
	case !ok || r.OneLabel && parent != "":
		return false
	case r.OneLabel:
		r.Text = label
	case strings.Contains(label, "."):
		r.Spelling = confusables.Spelling{Text: label, Parent: parent, OneLabel: true}
	default:
		r.Text = label + "." + parent
	}
	return true
}
