// Package tld finds a name's public suffix and the scripts that it owns.
package tld

import (
	"slices"
	"strings"

	"golang.org/x/net/publicsuffix"

	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
)

type owner struct{ tld, scripts string }

// Length returns how many of the mapped labels are the name's suffix: one for
// "eth" and two for "com.au". A name of one label has none.
func Length(labels []string) int {
	if len(labels) <= 2 || labels[len(labels)-1] == "eth" {
		return min(len(labels)-1, 1)
	}
	for n := min(len(labels)-1, 3); n > 1; n-- {
		suffix, err := normalize.UTS46.ToASCII(strings.Join(labels[len(labels)-n:], "."))
		if found, icann := publicsuffix.PublicSuffix(suffix); err == nil && icann && found == suffix {
			return n
		}
	}
	return 1
}

// Scripts returns the scripts that a suffix is spelled in, and those of its country.
func Scripts(suffix []string) scripts.Set {
	var owned scripts.Set
	for _, label := range suffix {
		set := scripts.SetOf(scripts.Latin)
		if !text.IsASCII(label) {
			set = scripts.Resolved(label)
		}
		owned = owned.Union(set)
	}
	i, ok := slices.BinarySearchFunc(
		owners[:],
		suffix[len(suffix)-1],
		func(o owner, tld string) int { return strings.Compare(o.tld, tld) },
	)
	if ok {
		for code := range strings.FieldsSeq(owners[i].scripts) {
			script, _ := scripts.Lookup(code)
			owned = owned.Union(scripts.SetOf(script))
		}
	}
	return owned
}
