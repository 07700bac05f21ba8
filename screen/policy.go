package screen

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/match/brand"
)

// Policy turns findings into verdicts. The zero value is the default policy.
type Policy struct {
	// Verdicts replace the default verdict of some codes.
	Verdicts map[Code]Verdict
	// LowScore is the score below which a merely similar match with a protected name gets review. Zero means 0.5.
	LowScore float64
	// ExemptNames, exactly as spelled, are not suspected of imitating. They can still be invalid.
	ExemptNames []string
	// ExemptPairs never match each other.
	ExemptPairs [][2]string
	// Lures are more words that phishers put beside a brand, in small ASCII letters and digits.
	Lures []string
	// Kinds limits some protected names to some kinds of match. A key is a whole name, or a bare brand for all of its names.
	Kinds map[string][]Kind
	// FaintScore is the score below which a look-alike of an unprotected name is allowed, as are two ordinary words.
	// Zero means 0.5, unless Verdicts has Lookalike. A negative one allows neither.
	FaintScore float64
	// Causes give the verdict of a look-alike of an unprotected name by what differs, as of accents.
	Causes map[confusables.Cause]Verdict
}

func checkVerdict(code Code, verdict Verdict) error {
	switch {
	case !slices.Contains(codes[:], code):
		return fmt.Errorf("unknown finding %+q: choose from %s", code, codes)
	case verdict < Allow || verdict > Block:
		return fmt.Errorf("the verdict of %s must be allow, review or block", code)
	case verdict == Allow && (code == UnknownLabel || code == HashMismatch):
		return fmt.Errorf("%s cannot be allowed, since the real name was never inspected", code)
	}
	return nil
}

func (p *Policy) check() error {
	problems := []error{checkLures(p.Lures)}
	for code, verdict := range p.Verdicts {
		problems = append(problems, checkVerdict(code, verdict))
	}
	for _, kinds := range p.Kinds {
		problems = append(problems, checkKinds(kinds))
	}
	for cause, verdict := range p.Causes {
		problems = append(problems, checkCause(cause, verdict))
	}
	if !(p.FaintScore <= 1) {
		problems = append(problems, errors.New("the faint score must be at most 1"))
	}
	return cmp.Or(problems...)
}

// causes are those that a comparison of two names can give.
var causes = []confusables.Cause{
	confusables.CauseComposition, confusables.CauseInvisible, confusables.CauseCase, confusables.CauseMapping,
	confusables.CauseHomoglyph, confusables.CauseAccent, confusables.CauseShape, confusables.CauseSequence,
	confusables.CauseEmoji, confusables.CauseSpace, confusables.CauseOrder, confusables.CauseCustom,
	confusables.CauseVariant, confusables.CauseOther,
}

func checkCause(cause confusables.Cause, verdict Verdict) error {
	switch {
	case !slices.Contains(causes, cause):
		return fmt.Errorf("unknown cause %+q: choose from %s", cause, causes)
	case verdict < Allow || verdict > Block:
		return fmt.Errorf("the verdict of %s must be allow, review or block", cause)
	}
	return nil
}

func checkLures(lures []string) error {
	if len(lures) > brand.MaxLures {
		return fmt.Errorf("there are more than %d lures", brand.MaxLures)
	}
	for _, lure := range lures {
		if err := brand.CheckLure(lure); err != nil {
			return err
		}
	}
	return nil
}

func checkKinds(kinds []Kind) error {
	if len(kinds) == 0 {
		return fmt.Errorf("a name with no kind would not be protected: choose from %s", match.Kinds)
	}
	for _, kind := range kinds {
		if !slices.Contains(match.Kinds[:], match.Kind(kind)) {
			return fmt.Errorf("unknown kind %+q: choose from %s", kind, match.Kinds)
		}
	}
	return nil
}
