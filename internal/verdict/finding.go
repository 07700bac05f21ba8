package verdict

// Code names a kind of finding. Codes are stable, and later releases may add more.
type Code string

// The codes, which docs/screening.md describes.
const (
	Invalid            Code = "invalid"
	Unnormalized       Code = "unnormalized"
	Registered         Code = "registered"
	LookalikeProtected Code = "lookalike-protected"
	TypoProtected      Code = "typo-protected"
	ContainsProtected  Code = "contains-protected"
	Lookalike          Code = "lookalike"
	ScriptConflict     Code = "script-conflict"
	FakeSeparator      Code = "fake-separator"
	UncommonCharacter  Code = "uncommon-character"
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
	TooComplex         Code = "too-complex"
	Reserved           Code = "reserved"
	Allowed            Code = "allowed"
	Blocked            Code = "blocked"
)

// Codes lists every code that a policy can give a verdict. Allowed and Blocked are a reviewer's to give.
var Codes = [...]Code{
	Invalid, Unnormalized, Registered, LookalikeProtected, TypoProtected, ContainsProtected, Lookalike,
	ScriptConflict, FakeSeparator, UncommonCharacter, MixedScript, MixedNumbers, HiddenMark, Invisible, BidiOrder,
	Punycode, AddressLike, UnknownLabel, DotInLabel, HashMismatch, TooComplex, Reserved,
}

// MatchCodes lists the codes that matches give, the gravest first.
var MatchCodes = [...]Code{LookalikeProtected, TypoProtected, ContainsProtected, Lookalike}

// Uninspected reports a code which says that the real name was not inspected, and so can never be allowed.
func Uninspected(code Code) bool {
	return code == UnknownLabel || code == HashMismatch || code == TooComplex
}

// Finding is one thing to know about a name.
type Finding struct {
	Code    Code
	Verdict Verdict
	// Message is safe to print.
	Message string
	// Label is the index of the label, from zero. Start and End are byte offsets in the name as it is shown.
	Label, Start, End int
}
