package audit

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// Pair is two names that match. A is the likelier original.
type Pair struct {
	A, B       Name
	Kind       screen.Kind
	Comparison confusables.Comparison
	Verdict    screen.Verdict
	// Reason is as in [Member].
	Reason string
	// Undecided is true if nothing shows which is the original.
	Undecided bool
}

// PairList is the outcome of [Pairs].
type PairList struct {
	// Summary counts pairs where an audit's counts members. Its Verdicts are those of the pairs.
	Summary Summary
	auditor *auditor
	links   []*link
}

// Len returns the number of pairs.
func (l *PairList) Len() int { return len(l.links) }

// All yields the pairs, most alike first.
func (l *PairList) All() iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		for i := range l.links {
			if !yield(l.pair(l.links[i])) {
				return
			}
		}
	}
}

func (l *PairList) pair(k *link) Pair {
	return Pair{
		A: l.auditor.anchor(k), B: l.auditor.named(k.member),
		Kind: k.kind, Comparison: k.comparison, Verdict: k.verdict, Reason: k.reason, Undecided: k.undecided,
	}
}

// Keep drops the pairs for which keep is false. The Summary still counts them.
func (l *PairList) Keep(keep func(*Pair) bool) {
	l.links = slices.DeleteFunc(l.links, func(k *link) bool { return !keep(new(l.pair(k))) })
}

// Pairs finds every matching pair among entries, and each entry's worst match with each protected brand.
// Options.Against and Options.Baseline do not apply.
func Pairs(ctx context.Context, entries iter.Seq2[registry.Entry, error], options Options) (*PairList, error) {
	a, err := newAuditor(ctx, options)
	if err != nil {
		return nil, err
	}
	a.everyPair = true
	outcomes, err := a.audit(ctx, entries)
	if err != nil {
		return nil, err
	}
	list := &PairList{Summary: a.counted(), auditor: a}
	for _, o := range outcomes {
		for i := range o.links {
			l := &o.links[i]
			if len(o.findings) > 0 {
				l.verdict = max(l.verdict, o.findings[0].Verdict)
			}
			list.Summary.countMatch(l)
			list.Summary.Verdicts[l.verdict]++
			list.links = append(list.links, l)
		}
	}
	slices.SortStableFunc(list.links, a.mostAlikeFirst)
	list.Summary.Members = len(list.links)
	return list, nil
}

func (a *auditor) mostAlikeFirst(x, y *link) int {
	first, second := &x.comparison, &y.comparison
	if order := cmp.Or(cmp.Compare(second.Score, first.Score), cmp.Compare(second.Level, first.Level)); order != 0 {
		return order
	}
	if x.anchor != y.anchor {
		return a.compareRows(x.anchor, y.anchor)
	}
	return a.compareRows(x.member, y.member)
}

func (a *auditor) compareRows(x, y rowID) int {
	first, second := a.entry(x), a.entry(y)
	return compareSpelling(&first, &second)
}
