package normalize

import (
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/nf"
)

// Fragment normalizes a piece of a name, such as a search term: it is mapped
// and put in NFC, and fails only on a disallowed character.
func (p Profile) Fragment(fragment string) (string, error) { return p.process(fragment, fragmenting) }

// Contains reports whether the normalized name holds the fragment. Both are
// compared in NFD, so "café" contains "cafe".
func (p Profile) Contains(name, fragment string) (bool, error) {
	name, err := p.Normalize(name)
	if err != nil {
		return false, err
	}
	fragment, err = p.Fragment(fragment)
	if err != nil {
		return false, err
	}
	return strings.Contains(nf.NFD(name), nf.NFD(fragment)), nil
}
