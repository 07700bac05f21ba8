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
}

const defaultLowScore = 0.5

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
		m.Code = CodeLookalike
		// Honest ASCII names are often confusable, as modern and modem are.
		bothASCII := text.IsASCII(c.A) && text.IsASCII(c.B)
		if c.Level >= confusables.Equivalent || c.Level == confusables.Confusable && !bothASCII {
			byDefault = Block
		}
	}
	m.Verdict = s.Verdict(m.Code, byDefault)
}
