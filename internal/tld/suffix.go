// Package tld finds a name's public suffix and the scripts that it owns.
package tld

import (
	"bytes"
	"strings"

	"golang.org/x/net/publicsuffix"

	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
)

// ENS is the TLD under which any name can be a registrar, so that no list has its suffixes.
const ENS = "eth"

// SuffixLength returns how many of a name's mapped labels are its public suffix: one for "eth", and two for "com.au" or
// for a host of users' pages such as "github.io". One label is always left before it, so a name of one label has none.
func SuffixLength(labels []string) int {
	const longestRule = 7 // in the Public Suffix List
	if hasOneLabelSuffix(labels) {
		return min(len(labels)-1, 1)
	}
	for length := min(len(labels)-1, longestRule); length > 1; length-- {
		if end := lastLabels(labels, length); end != "" {
			suffix, _ := publicsuffix.PublicSuffix(end)
			return strings.Count(suffix, ".") + 1
		}
	}
	return 1
}

// RegistryLength is SuffixLength without the private suffixes: two for "com.au", and one for "github.io".
func RegistryLength(labels []string) int {
	const longestRule = 3 // that says anything of a name's script
	if hasOneLabelSuffix(labels) {
		return min(len(labels)-1, 1)
	}
	for length := min(len(labels)-1, longestRule); length > 1; length-- {
		suffix := lastLabels(labels, length)
		if found, icann := publicsuffix.PublicSuffix(suffix); suffix != "" && icann && found == suffix {
			return length
		}
	}
	return 1
}

// IsKnown reports a mapped label that is a TLD of DNS or of ENS.
func IsKnown(label string) bool {
	_, icann := publicsuffix.PublicSuffix("a." + lastLabels([]string{label}, 1))
	return icann || label == ENS
}

func hasOneLabelSuffix(labels []string) bool {
	return len(labels) <= 2 || labels[len(labels)-1] == ENS
}

// lastLabels returns the end of a name as the list spells it, or "" if it has no form in DNS.
func lastLabels(labels []string, length int) string {
	suffix := strings.Join(labels[len(labels)-length:], ".")
	if !text.IsASCII(suffix) {
		suffix, _ = normalize.UTS46.ToASCII(suffix)
	}
	return suffix
}

// ASCIISuffix is the fast path of SuffixLength for a normalized ASCII name. It returns the suffix's text.
func ASCIISuffix(name []byte) []byte {
	first, last := bytes.IndexByte(name, '.'), bytes.LastIndexByte(name, '.')
	switch {
	case first < 0:
		return nil
	case first == last || string(name[last+1:]) == ENS:
		return name[last+1:]
	}
	found, _ := publicsuffix.PublicSuffix(string(name[first+1:]))
	return name[len(name)-len(found):]
}
