package scripts

import (
	"strings"
	"unicode"
)

// IdentifierType is a character's set of Identifier_Type values (UTS #39 section 3.1).
type IdentifierType uint16

// The values of Identifier_Type.
const (
	NotCharacter IdentifierType = 1 << iota
	Deprecated
	DefaultIgnorable
	NotNFKC
	NotXID
	Exclusion
	Obsolete
	Technical
	UncommonUse
	LimitedUse
	Inclusion
	Recommended
)

var typeNames = [...]string{
	"Not_Character", "Deprecated", "Default_Ignorable", "Not_NFKC", "Not_XID", "Exclusion",
	"Obsolete", "Technical", "Uncommon_Use", "Limited_Use", "Inclusion", "Recommended",
}

// String returns the values as the standard spells them, separated by spaces.
func (t IdentifierType) String() string {
	var names []string
	for i, name := range typeNames {
		if t>>i&1 != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " ")
}

// TypeOf returns the Identifier_Type values of r.
func TypeOf(r rune) IdentifierType { return classOf(r).types }

// IsAllowed reports whether the Identifier_Status of r is Allowed, and not Restricted.
func IsAllowed(r rune) bool { return TypeOf(r)&(Inclusion|Recommended) != 0 }

// AllowedCharacters returns the characters whose Identifier_Status is Allowed.
// The table is shared, and must not be changed.
func AllowedCharacters() *unicode.RangeTable { return &allowedTable }

// NFKCCharacters returns the assigned characters that can occur in NFKC text.
// The table is shared, and must not be changed.
func NFKCCharacters() *unicode.RangeTable { return &nfkcTable }
