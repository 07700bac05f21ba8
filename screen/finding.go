package screen

import (
	"fmt"
	"slices"

	"github.com/ensscan/ensscan/internal/inspect"
	"github.com/ensscan/ensscan/internal/match"
)

// Verdict is what to do with a name. Higher is worse.
type Verdict uint8

// The verdicts.
const (
	Allow  = Verdict(match.Allow)
	Review = Verdict(match.Review)
	Block  = Verdict(match.Block)
	// Never is a threshold that no verdict reaches.
	Never = Block + 1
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
	Invalid            = Code(inspect.Invalid)
	Unnormalized       = Code(inspect.Unnormalized)
	Registered         = Code("registered")
	LookalikeProtected = Code(match.CodeLookalikeProtected)
	TypoProtected      = Code(match.CodeTypoProtected)
	ContainsProtected  = Code(match.CodeContainsProtected)
	Lookalike          = Code(match.CodeLookalike)
	ScriptConflict     = Code(inspect.ScriptConflict)
	FakeSeparator      = Code(inspect.FakeSeparator)
	UncommonCharacter  = Code(inspect.UncommonCharacter)
	MixedScript        = Code(inspect.MixedScript)
	MixedNumbers       = Code(inspect.MixedNumbers)
	HiddenMark         = Code(inspect.HiddenMark)
	Invisible          = Code(inspect.Invisible)
	BidiOrder          = Code(inspect.BidiOrder)
	Punycode           = Code(inspect.Punycode)
	AddressLike        = Code(inspect.AddressLike)
	UnknownLabel       = Code(inspect.UnknownLabel)
	DotInLabel         = Code(inspect.DotInLabel)
	HashMismatch       = Code(inspect.HashMismatch)
)

var codes = [...]Code{
	Invalid,
	Unnormalized,
	Registered,
	LookalikeProtected,
	TypoProtected,
	ContainsProtected,
	Lookalike,
	ScriptConflict,
	FakeSeparator,
	UncommonCharacter,
	MixedScript,
	MixedNumbers,
	HiddenMark,
	Invisible,
	BidiOrder,
	Punycode,
	AddressLike,
	UnknownLabel,
	DotInLabel,
	HashMismatch,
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
