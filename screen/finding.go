package screen

import (
	"fmt"
	"slices"
)

// Verdict is what to do with a name. Higher is worse.
type Verdict uint8

// The verdicts.
const (
	Allow Verdict = iota + 1
	Review
	Block
	// Never is a threshold that no verdict reaches.
	Never
)

// The zero Verdict is no verdict, so that a name that was not screened never reads as allowed.
var verdictNames = [...]string{"unscreened", "allow", "review", "block", "never"}

// String returns the verdict in lower case.
func (v Verdict) String() string { return verdictNames[min(v, Never)] }

// MarshalText returns the verdict's name.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText sets v to the named verdict or threshold.
func (v *Verdict) UnmarshalText(name []byte) error {
	i := slices.Index(verdictNames[:], string(name))
	if i < int(Allow) {
		return fmt.Errorf("unknown verdict %+q: choose allow, review or block", name)
	}
	*v = Verdict(i)
	return nil
}

// Code names a kind of finding. Codes are stable, and later releases may add more.
type Code string

// The codes, which docs/screening.md describes.
const (
	Invalid            Code = "invalid"
	Unnormalized       Code = "unnormalized"
	Registered         Code = "registered"
	LookalikeProtected Code = "lookalike-protected"
	TypoProtected      Code = "typo-protected"
	Lookalike          Code = "lookalike"
	ScriptConflict     Code = "script-conflict"
	MixedScript        Code = "mixed-script"
	MixedNumbers       Code = "mixed-numbers"
	HiddenMark         Code = "hidden-mark"
	Invisible          Code = "invisible"
	BidiOrder          Code = "bidi-order"
	Punycode           Code = "punycode"
	AddressLike        Code = "address-like"
	UnknownLabel       Code = "unknown-label"
	DotInLabel         Code = "dot-in-label"
	HashMismatch       Code = "hash-mismatch"
)

var codes = [...]Code{
	Invalid, Unnormalized, Registered, LookalikeProtected, TypoProtected, Lookalike, ScriptConflict, MixedScript,
	MixedNumbers, HiddenMark, Invisible, BidiOrder, Punycode, AddressLike, UnknownLabel, DotInLabel, HashMismatch,
}

// Finding is one thing to know about a name.
type Finding struct {
	Code    Code
	Verdict Verdict
	// Message is safe to print.
	Message string
	// Label is the index of the label, from zero. Start and End are byte offsets in [confusables.Name.Shown].
	Label, Start, End int
}
