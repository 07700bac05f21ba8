package screen

import "github.com/ensscan/ensscan/internal/verdict"

// Verdict is what to do with a name. Higher is worse, and the zero Verdict is none.
// It prints and marshals as a word such as "allow".
type Verdict = verdict.Verdict

// The verdicts.
const (
	Allow  = verdict.Allow
	Review = verdict.Review
	Block  = verdict.Block
	// Never is a threshold that no verdict reaches.
	Never = verdict.Never
)

// Finding is one thing to know about a name: a Code, a Verdict, and a Message that is safe to print.
// Label is the index of the label, from zero. Start and End are byte offsets in [confusables.Name.Shown].
type Finding = verdict.Finding

// Code names a kind of finding. Codes are stable, and later releases may add more.
type Code = verdict.Code

// The codes, which docs/screening.md describes.
const (
	Invalid            = verdict.Invalid
	Unnormalized       = verdict.Unnormalized
	Registered         = verdict.Registered
	LookalikeProtected = verdict.LookalikeProtected
	TypoProtected      = verdict.TypoProtected
	ContainsProtected  = verdict.ContainsProtected
	Lookalike          = verdict.Lookalike
	ScriptConflict     = verdict.ScriptConflict
	FakeSeparator      = verdict.FakeSeparator
	UncommonCharacter  = verdict.UncommonCharacter
	MixedScript        = verdict.MixedScript
	MixedNumbers       = verdict.MixedNumbers
	HiddenMark         = verdict.HiddenMark
	Invisible          = verdict.Invisible
	BidiOrder          = verdict.BidiOrder
	Punycode           = verdict.Punycode
	AddressLike        = verdict.AddressLike
	UnknownLabel       = verdict.UnknownLabel
	DotInLabel         = verdict.DotInLabel
	HashMismatch       = verdict.HashMismatch
	TooComplex         = verdict.TooComplex
	Reserved           = verdict.Reserved
	Allowed            = verdict.Allowed
	Blocked            = verdict.Blocked
)

// Kind is how a name relates to a known one. Later releases may add kinds.
type Kind = verdict.Kind

// The kinds.
const (
	// KindLookalike is a name that looks like the known one, or is under a name that does.
	KindLookalike = verdict.KindLookalike
	// KindElsewhere has a brand, or a look-alike of it, as a whole label under another parent.
	KindElsewhere = verdict.KindElsewhere
	// KindTypo has a label that is a few edits from a brand.
	KindTypo = verdict.KindTypo
	// KindContains has a brand inside a label, or across hyphens and dots.
	KindContains = verdict.KindContains
)

// Sensitivity says how little evidence is enough for a typo or a contained brand. The zero value means normal.
// It prints and marshals as a word such as "high".
type Sensitivity = verdict.Sensitivity

// The sensitivities. docs/protection.md says how much each finds, and at how many false alarms.
const (
	SensitivityLow    = verdict.SensitivityLow
	SensitivityNormal = verdict.SensitivityNormal
	SensitivityHigh   = verdict.SensitivityHigh
)

// Policy turns findings into verdicts. The zero value is the default policy. Its fields are the keys of the policy
// file, which docs/screening.md describes and [ParsePolicy] reads:
//
//	Verdicts       map[Code]Verdict                replace the default verdict of some codes
//	Causes         map[confusables.Cause]Verdict   judge look-alikes of unprotected names by what differs
//	LowScore       float64                         below it, a similar match with a protected name gets review
//	FaintScore     float64                         below it, a look-alike is allowed; a negative one allows none
//	ExemptNames    []string                        are not suspected of imitating
//	ExemptPairs    [][2]string                     never match each other
//	Lures          []string                        more words that phishers put beside a brand
//	Kinds          map[string][]Kind               limit a protected name or brand to some kinds of match
//	Sensitivity    Sensitivity                     is that of every brand
//	Sensitivities  map[string]Sensitivity          give a protected name or brand its own
type Policy = verdict.Policy
