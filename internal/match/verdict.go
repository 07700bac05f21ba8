package match

import (
	"cmp"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/registry"
)

// Verdict is what to do with a name. Package screen exports it, with the same values.
type Verdict uint8

// The verdicts. The zero Verdict is none.
const (
	Allow Verdict = iota + 1
	Review
	Block
)

// Code names a kind of finding. Package screen exports them all.
type Code string

// The findings that matches give.
const (
	CodeLookalikeProtected Code = "lookalike-protected"
	CodeTypoProtected      Code = "typo-protected"
	CodeContainsProtected  Code = "contains-protected"
	CodeLookalike          Code = "lookalike"
)

// Codes lists the findings that matches give, the gravest first.
var Codes = [...]Code{CodeLookalikeProtected, CodeTypoProtected, CodeContainsProtected, CodeLookalike}

// Policy has the fields of screen.Policy, which converts to Policy[screen.Code, screen.Verdict, screen.Kind].
// So screen and audit hand one on whole, and the compiler refuses a field that only one of the two has.
type Policy[C ~string, V ~uint8, K ~string] struct {
	Verdicts    map[C]V
	LowScore    float64
	ExemptNames []string
	ExemptPairs [][2]string
	Lures       []string
	Kinds       map[string][]K
	FaintScore  float64
	Causes      map[confusables.Cause]V
}

const (
	defaultLowScore   = 0.5
	defaultFaintScore = 0.5
)

// Verdict returns the policy's verdict for a finding.
func (s *Stage) Verdict(code Code, byDefault Verdict) Verdict {
	return cmp.Or(s.verdicts[code], byDefault)
}

// judge sets the finding that a match gives, and its verdict.
func (s *Stage) judge(m *Match) {
	c := &m.Comparison
	byDefault := Review
	switch {
	case m.Kind == Typo:
		m.Code = CodeTypoProtected
	case m.Kind == Contains:
		m.Code = CodeContainsProtected
	case m.Entry.Protected():
		m.Code = CodeLookalikeProtected
		// The owner of a whole name may well have its brand under other suffixes.
		guarded := m.Kind == Lookalike || m.Entry.Protection == registry.ProtectedLabel
		if guarded && (c.Level > confusables.Similar || c.Score >= s.lowScore) {
			byDefault = Block
		}
	default:
		m.Code, m.Verdict = CodeLookalike, s.byCauses(c, s.lookalikeVerdict(m))
		return
	}
	m.Verdict = s.Verdict(m.Code, byDefault)
}

func (s *Stage) lookalikeVerdict(m *Match) Verdict {
	c := &m.Comparison
	// Honest ASCII names are often confusable, as modern and modem are.
	bothASCII := text.IsASCII(c.A) && text.IsASCII(c.B)
	switch {
	case c.Level >= confusables.Equivalent || c.Level == confusables.Confusable && !bothASCII:
		return s.Verdict(CodeLookalike, Block)
	case s.allowsIdle && s.isIdle(m):
		return Allow
	}
	return s.Verdict(CodeLookalike, Review)
}

// isIdle reports a match that is not worth a review: two ordinary words, or a faint likeness,
// unless that is of something that is no word to a name that is well known.
func (s *Stage) isIdle(m *Match) bool {
	c := &m.Comparison
	newIsWord, knownIsWord := len(c.Spans) > 0, true
	for _, span := range c.Spans {
		newIsWord = newIsWord && isWordAt(c.B, span.B)
		knownIsWord = knownIsWord && newIsWord && isWordAt(c.A, span.A)
	}
	if newIsWord && knownIsWord {
		return true
	}
	return c.Score < s.faintScore && (newIsWord || !isWellKnown(m.Known))
}

// byCauses returns the worst verdict of a match's differences. One whose cause the policy leaves out has the default.
func (s *Stage) byCauses(c *confusables.Comparison, byDefault Verdict) Verdict {
	if len(s.causes) == 0 {
		return byDefault
	}
	var worst Verdict
	for _, span := range c.Spans {
		worst = max(worst, cmp.Or(s.causes[span.Cause], byDefault))
	}
	return cmp.Or(worst, byDefault)
}
