package view

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/normalize"
)

// ListedName returns a name as one line of a block list: in DNS as a resolver knows it, and otherwise as it was
// supplied. One that is not normalized could hold anything, and is escaped.
func ListedName(n *confusables.Name) string {
	if n.Normalized() == "" {
		return safe.Text(n.Text)
	}
	parsed := (*name.Name)(n)
	if parsed.Profile() == normalize.UTS46 {
		return asciiHost(parsed.NormalizedID())
	}
	if n.Status() == confusables.Normalized {
		return n.Text
	}
	return safe.Text(n.Text)
}

// asciiHost goes a label at a time, since a host such as "_dmarc" is no valid label, and is ASCII already.
func asciiHost(host string) string {
	labels := strings.Split(host, ".")
	for i, label := range labels {
		ascii, _ := normalize.UTS46.ToASCII(label)
		labels[i] = cmp.Or(ascii, safe.Text(label))
	}
	return strings.Join(labels, ".")
}

// NameOfCase returns the name that a case is about. A bare label may have been under another parent than the matcher's.
func NameOfCase(m *confusables.Matcher, c *store.Case) *confusables.Name {
	n := m.Name(string(c.Name))
	if slices.Contains((*name.Name)(n).CaseIDs(false), string(c.ID)) || n.Normalized() == "" {
		return n
	}
	return m.Read(confusables.Spelling{Text: string(c.ID)})
}
