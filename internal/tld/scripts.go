package tld

import (
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/scripts"
)

type owner struct{ tld, scripts string }

func (o owner) compare(tld string) int { return strings.Compare(o.tld, tld) }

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
	i, ok := slices.BinarySearchFunc(owners[:], suffix[len(suffix)-1], owner.compare)
	if !ok {
		return owned
	}
	for code := range strings.FieldsSeq(owners[i].scripts) {
		script, _ := scripts.Lookup(code)
		owned = owned.Union(scripts.SetOf(script))
	}
	return owned
}
