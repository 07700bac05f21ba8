package verdict

// Kind is how a name relates to a known one. Later releases may add kinds.
type Kind string

// The kinds, which package screen describes.
const (
	KindLookalike Kind = "lookalike"
	KindElsewhere Kind = "elsewhere"
	KindTypo      Kind = "typo"
	KindContains  Kind = "contains"
)

// Kinds lists the kinds, the most direct first.
var Kinds = [...]Kind{KindLookalike, KindElsewhere, KindTypo, KindContains}

// Cause is the kind of difference between two names. Later releases may add causes.
type Cause string

// The causes, which package confusables describes.
const (
	CauseComposition Cause = "composition"
	CauseInvisible   Cause = "invisible"
	CauseCase        Cause = "case"
	CauseMapping     Cause = "mapping"
	CauseHomoglyph   Cause = "homoglyph"
	CauseAccent      Cause = "accent"
	CauseShape       Cause = "shape"
	CauseSequence    Cause = "sequence"
	CauseEmoji       Cause = "emoji"
	CauseSpace       Cause = "space"
	CauseOrder       Cause = "order"
	CauseCustom      Cause = "custom"
	CauseVariant     Cause = "variant"
	CauseTypo        Cause = "typo"
	CauseOther       Cause = "other"
)

// lookalikeCauses are those that a comparison of two names can give.
var lookalikeCauses = [...]Cause{
	CauseComposition, CauseInvisible, CauseCase, CauseMapping, CauseHomoglyph, CauseAccent, CauseShape,
	CauseSequence, CauseEmoji, CauseSpace, CauseOrder, CauseCustom, CauseVariant, CauseOther,
}
