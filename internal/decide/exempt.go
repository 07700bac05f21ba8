package decide

import (
	"iter"
	"strings"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/verdict"
)

// pattern is one registration, or every name under it.
type pattern struct {
	registration string
	under        bool
}

// exemptions are the policy's exempt names and pairs.
type exemptions struct {
	names map[pattern]bool
	// pairs holds each in both orders.
	pairs        map[[2]pattern]bool
	hasWildcards bool
}

func newExemptions(parser *name.Parser, policy *verdict.Policy) exemptions {
	x := exemptions{names: map[pattern]bool{}, pairs: map[[2]pattern]bool{}}
	for _, text := range policy.ExemptNames {
		x.names[x.read(parser, text)] = true
	}
	for _, pair := range policy.ExemptPairs {
		a, b := x.read(parser, pair[0]), x.read(parser, pair[1])
		x.pairs[[2]pattern{a, b}] = true
		x.pairs[[2]pattern{b, a}] = true
	}
	return x
}

func (x *exemptions) read(parser *name.Parser, text string) pattern {
	if !strings.HasPrefix(text, "*.") {
		return pattern{registration: parser.ParseText(text).Registration()}
	}
	x.hasWildcards = true
	// "*.com" is under a TLD, and "*.wallet" under a label, which has its parent as any label does.
	under := parser.ParseText(text[len("*."):])
	if under.OneLabel && under.Err() == nil && !tld.IsKnown(under.Normalized()) {
		text = "*." + under.ID()
	}
	whole := parser.Parse(name.Spelling{Text: text}).Registration()
	return pattern{registration: strings.TrimPrefix(whole, "*."), under: true}
}

// patternsOf yields each pattern that would stand for a name.
func (x *exemptions) patternsOf(n *name.Name) iter.Seq[pattern] {
	return func(yield func(pattern) bool) {
		if !yield(pattern{registration: n.Registration()}) || !x.hasWildcards {
			return
		}
		for label := 1; label < len(n.Labels()); label++ {
			if !yield(pattern{registration: n.RegistrationFrom(label), under: true}) {
				return
			}
		}
	}
}

// covers reports an exempt name.
func (x *exemptions) covers(n *name.Name) bool {
	if len(x.names) == 0 {
		return false
	}
	for p := range x.patternsOf(n) {
		if x.names[p] {
			return true
		}
	}
	return false
}

// silences reports a match that lies within an exempt name, or within one that is paired with the other name.
// So exempting vvallet.eth frees pay.vvallet.eth of its parent's match, and z0rvanex.vvallet.eth of nothing more.
func (x *exemptions) silences(e *match.Evidence, m *Match) bool {
	for i := range e.Parts {
		part := &e.Parts[i]
		if m.start() >= part.Start && (x.covers(part.Name) || x.isPaired(part.Name, m)) {
			return true
		}
	}
	return false
}

func (x *exemptions) isPaired(n *name.Name, m *Match) bool {
	if len(x.pairs) == 0 {
		return false
	}
	for own := range x.patternsOf(n) {
		if m.Listing != nil && x.pairs[[2]pattern{own, {registration: m.Listing.Owns}}] {
			return true
		}
		for other := range x.patternsOf(m.other()) {
			if x.pairs[[2]pattern{own, other}] {
				return true
			}
		}
	}
	return false
}
