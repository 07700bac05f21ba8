package verdict

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Policy turns findings into verdicts. The zero value is the default policy.
type Policy struct {
	// Verdicts replace the default verdict of some codes.
	Verdicts map[Code]Verdict
	// LowScore is the score below which a merely similar match with a protected name gets review. Zero means 0.5.
	LowScore float64
	// ExemptNames are not suspected of imitating. They can still be invalid.
	// "*.meadow.org" stands for every name under meadow.org.
	ExemptNames []string
	// ExemptPairs never match each other. Either side may start with "*.".
	ExemptPairs [][2]string
	// Lures are more words that phishers put beside a brand, in small ASCII letters and digits.
	Lures []string
	// Kinds limits some protected names to some kinds of match.
	// A key is a whole name, or a bare brand for all of its names.
	Kinds map[string][]Kind
	// FaintScore is the score below which a look-alike of an unprotected name is allowed, as are two ordinary words.
	// Zero means 0.5, unless Verdicts has Lookalike. A negative one allows neither.
	FaintScore float64
	// Causes give the verdict of a look-alike of an unprotected name by what differs, as of accents.
	Causes map[Cause]Verdict
	// Sensitivity is that of every brand that Sensitivities does not name. Its keys are as those of Kinds.
	Sensitivity   Sensitivity
	Sensitivities map[string]Sensitivity
}

// CheckPolicy returns a mistake in a policy, if it has any.
func CheckPolicy(p *Policy) error {
	problems := []error{CheckLures(p.Lures), CheckSensitivity(p.Sensitivity)}
	for _, sensitivity := range p.Sensitivities {
		problems = append(problems, CheckSensitivity(sensitivity))
	}
	for code, verdict := range p.Verdicts {
		problems = append(problems, CheckVerdict(code, verdict))
	}
	for _, kinds := range p.Kinds {
		problems = append(problems, CheckKinds(kinds))
	}
	for cause, verdict := range p.Causes {
		problems = append(problems, CheckCause(cause, verdict))
	}
	if !(p.FaintScore <= 1) {
		problems = append(problems, errors.New("the faint score must be at most 1"))
	}
	return cmp.Or(problems...)
}

// CheckVerdict refuses a verdict that a code cannot have.
func CheckVerdict(code Code, verdict Verdict) error {
	switch {
	case code == Allowed || code == Blocked:
		return fmt.Errorf("%s is a reviewer's decision, and has no other verdict", code)
	case !slices.Contains(Codes[:], code):
		return fmt.Errorf("unknown finding %+q: choose from %s", code, Codes)
	case verdict < Allow || verdict > Block:
		return fmt.Errorf("the verdict of %s must be allow, review or block", code)
	case verdict == Allow && Uninspected(code):
		return fmt.Errorf("%s cannot be allowed, since the real name was never inspected", code)
	}
	return nil
}

// CheckCause refuses a verdict that a cause cannot have.
func CheckCause(cause Cause, verdict Verdict) error {
	switch {
	case !slices.Contains(lookalikeCauses[:], cause):
		return fmt.Errorf("unknown cause %+q: choose from %s", cause, lookalikeCauses)
	case verdict < Allow || verdict > Block:
		return fmt.Errorf("the verdict of %s must be allow, review or block", cause)
	}
	return nil
}

// The bounds on a user's own lures. A model looks for no longer piece.
const (
	maxLures      = 1500
	maxLureLength = 32
)

// CheckLures refuses too many lures, or one that could never be found.
func CheckLures(lures []string) error {
	if len(lures) > maxLures {
		return fmt.Errorf("there are more than %d lures", maxLures)
	}
	for _, lure := range lures {
		isAlphanumeric := strings.Trim(lure, "abcdefghijklmnopqrstuvwxyz0123456789") == ""
		if len(lure) < 2 || len(lure) > maxLureLength || !isAlphanumeric {
			return fmt.Errorf("the lure %+q must be 2 to %d small ASCII letters and digits", lure, maxLureLength)
		}
	}
	return nil
}

// CheckKinds refuses a list that no protected name can be limited to.
func CheckKinds(kinds []Kind) error {
	if len(kinds) == 0 {
		return fmt.Errorf("a name with no kind would not be protected: choose from %s", Kinds)
	}
	for _, kind := range kinds {
		if !slices.Contains(Kinds[:], kind) {
			return fmt.Errorf("unknown kind %+q: choose from %s", kind, Kinds)
		}
	}
	return nil
}
