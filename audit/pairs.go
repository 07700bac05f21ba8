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
	links   []link
}

// Len returns the number of pairs.
func (l *PairList) Len() int { return len(l.links) }

// All yields the pairs, most alike first.
func (l *PairList) All() iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		for i := range l.links {
			if !yield(l.pair(&l.links[i])) {
				return
			}
		}
	}
}

func (l *PairList) pair(k *link) Pair {
	return Pair{l.auditor.anchor(k), l.auditor.named(k.member), k.kind, k.comparison, k.verdict, k.reason, k.undecided}
}

// Keep drops the pairs for which keep is false. The Summary still counts them.
func (l *PairList) Keep(keep func(*Pair) bool) {
	l.links = slices.DeleteFunc(l.links, func(k link) bool { return !keep(new(l.pair(&k))) })
}

// Pairs finds every matching pair among entries, and each entry's worst match
// with a protected name. Options.Against and Options.Baseline do not apply.
func Pairs(ctx context.Context, entries iter.Seq2[registry.Entry, error], options Options) (*PairList, error) {
	a, err := load(ctx, entries, options)
	if err != nil {
		return nil, err
	}
	guarded := a.guardedLinks()
	found := make([][]link, a.cores)
	err = a.sweep(ctx, func(worker int, p *peer, originals []*peer) {
		toProtected := guarded[p.row]
		for _, original := range originals {
			protected := a.protected.Owner(&original.name)
			if toProtected != nil && protected == toProtected.protected {
				continue
			}
			l, ok := a.relate(p, original)
			if ok && protected == nil {
				a.bequeath(p, l)
			}
			if ok && !a.isImplied(p.row) {
				found[worker] = append(found[worker], l)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	list := &PairList{a.counted(), a, slices.Concat(found...)}
	list.links = slices.AppendSeq(list.links, a.inherited())
	for _, l := range guarded {
		list.links = append(list.links, *l)
	}
	sortBy(list.links, func(x, y *link) int {
		if c := cmp.Or(
			cmp.Compare(y.comparison.Score, x.comparison.Score),
			cmp.Compare(y.comparison.Level, x.comparison.Level),
		); c != 0 {
			return c
		}
		if c := compareSpelling(a.anchorEntry(x), a.anchorEntry(y)); c != 0 {
			return c
		}
		return compareSpelling(new(a.entry(x.member)), new(a.entry(y.member)))
	})
	own := map[rowID]screen.Verdict{}
	for _, b := range a.batches {
		for _, f := range b.flagged {
			own[f.row] = f.findings[0].Verdict
		}
	}
	for i := range list.links {
		l := &list.links[i]
		l.verdict = max(l.verdict, own[l.member])
		list.Summary.countMatch(l)
		list.Summary.Verdicts[l.verdict]++
	}
	list.Summary.Members = len(list.links)
	return list, nil
}
