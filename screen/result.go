package screen

import "github.com/ensscan/ensscan/internal/screening"

// MaxMatches is the most matches that a Result lists.
const MaxMatches = screening.MaxMatches

// Result is the outcome for one name. It embeds the registry.Entry that was screened, and has these fields too:
//
//	Status       confusables.Status
//	Normalized   string      the form to register, if there is one
//	Verdict      Verdict     the worst of the findings' verdicts
//	Findings     []Finding
//	Matches      []Match     the worst first
//	MoreMatches  int         how many there are past [MaxMatches]
//
// Its method Has reports whether it has a finding with a code. A name that is taken has [Registered].
type Result = screening.Result

// Match is a known name that the screened one looks like. It embeds that name's registry.Entry, and has these too:
//
//	Kind        Kind
//	Comparison  confusables.Comparison   has the known name as A, or for other kinds than a look-alike its brand
//	Code        Code      the finding that it gives, or empty if it does not count against the name
//	Verdict     Verdict
//	Start, End  int       the bytes of [confusables.Name.Shown] that it is about
//	Reason      string    safe to print, as in: "zorvanex" with 0 for o, and "login" added
//	Undecided   bool      both names are registered, and nothing shows which is the original
type Match = screening.Match
