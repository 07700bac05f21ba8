package tld

import (
	"bytes"
	"strings"

	"golang.org/x/net/publicsuffix"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
)

// MaxDepth is the most labels of a parent that a name inherits matches from.
// It keeps the work linear for a name of very many labels.
const MaxDepth = 10

// Parent is a name that another is under.
type Parent struct {
	Name *confusables.Name
	// Label is the index of its first label in the name under it, and Start that label's offset.
	Label, Start int
}

// Parents returns the names of two labels or more that a name is under, the nearest first.
func Parents(m *confusables.Matcher, name *confusables.Name) []Parent {
	if strings.Count(name.Shown(), ".") < 2 && (name.Profile() != normalize.UTS46 || text.IsASCII(name.Shown())) {
		return nil
	}
	var starts []int
	for start := range name.Labels() {
		starts = append(starts, start)
	}
	var parents []Parent
	for i := max(1, len(starts)-MaxDepth); i < len(starts)-1; i++ {
		parents = append(parents, Parent{m.Read(confusables.Spelling{Text: name.Shown()[starts[i]:]}), i, starts[i]})
	}
	return parents
}

// Normalized returns what a name would be registered as: its normalized form if it has one, or else itself.
func Normalized(m *confusables.Matcher, name *confusables.Name) *confusables.Name {
	if name.Status() != confusables.Unnormalized {
		return name
	}
	spelling := name.Spelling
	spelling.Text = name.Normalized()
	return m.Read(spelling)
}

// Suffix is the end of a name under which anyone can have a name of their own.
type Suffix struct {
	// Text is mapped, and empty for a name of one label.
	Text string
	// Label is the index of its first label, and Start that label's offset, or the length of the name.
	Label, Start int
}

// SuffixOf returns a name's public suffix, counting the private ones such as a host of users' pages.
// At least one label is before it, so a private suffix on its own is a name under its TLD.
func SuffixOf(name *confusables.Name) Suffix {
	const maxLabels = 7 // of any rule in the list
	var starts []int
	for start := range name.Labels() {
		starts = append(starts, start)
	}
	count, shown := len(starts), name.Shown()
	if count == 1 {
		return Suffix{Label: 1, Start: len(shown)}
	}
	at := func(label int) Suffix {
		suffix := shown[starts[label]:]
		if name.Status() != confusables.Normalized {
			suffix = name.Profile().Map(suffix)
		}
		return Suffix{suffix, label, starts[label]}
	}
	last := at(count - 1)
	if count == 2 || last.Text == "eth" {
		return last
	}
	for label := max(1, count-maxLabels); label < count-1; {
		suffix := at(label)
		ascii := suffix.Text
		if !text.IsASCII(ascii) {
			ascii, _ = normalize.UTS46.ToASCII(ascii)
		}
		found, _ := publicsuffix.PublicSuffix(ascii)
		if found == ascii && ascii != "" {
			return suffix
		}
		// The list has named the suffix of this end of the name, so no longer one needs to be tried.
		label++
		if ascii != "" {
			label = max(label, count-1-strings.Count(found, "."))
		}
	}
	return last
}

// ASCIISuffix is the fast path of SuffixOf for a normalized ASCII name. It returns the suffix's text.
func ASCIISuffix(name []byte) []byte {
	first, last := bytes.IndexByte(name, '.'), bytes.LastIndexByte(name, '.')
	switch {
	case first < 0:
		return nil
	case first == last || string(name[last+1:]) == "eth":
		return name[last+1:]
	}
	found, _ := publicsuffix.PublicSuffix(string(name[first+1:]))
	return name[len(name)-len(found):]
}
