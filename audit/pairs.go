package audit

import (
	"cmp"
	"context"
	"iter"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/spill"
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
	// Brand is as in [Member].
	Brand string
}

// PairList is the outcome of [Pairs].
type PairList struct {
	// Summary counts pairs where an audit's counts members. Its Verdicts are those of the pairs.
	Summary Summary

	auditor *auditor
	pairs   *spill.Sorter[anchoredLink]
	count   int
	err     error
}

// anchoredLink is a pair. All those of one anchor share it while they are in memory.
type anchoredLink struct {
	anchor *Name
	link   *link
}

// Len returns the number of pairs.
func (l *PairList) Len() int { return l.count }

// All yields the pairs, most alike first.
func (l *PairList) All() iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		if l.count == 0 {
			return
		}
		for p, err := range counted(l.auditor, "writing pairs", l.pairs) {
			if err != nil {
				l.err = err
				return
			}
			if !yield(p.pair()) {
				return
			}
		}
	}
}

// Err returns the error that has ended All early, if one has. Only a list with Options.Memory can have one.
func (l *PairList) Err() error { return l.err }

// Close removes the temporary files. Only a list with Options.Memory or Options.TempDir needs it.
func (l *PairList) Close() {
	if l.auditor != nil {
		l.auditor.space.Close()
	}
}

func (p anchoredLink) pair() Pair {
	m := &p.link.Member
	return Pair{
		A: *p.anchor, B: m.Name, Brand: m.Brand,
		Kind: m.Kind, Comparison: m.Comparison, Verdict: m.Verdict, Reason: m.Reason, Undecided: m.Undecided,
	}
}

// Keep drops the pairs for which keep is false. The Summary still counts them.
func (l *PairList) Keep(keep func(*Pair) bool) {
	if l.count == 0 {
		return
	}
	kept := spill.NewSorter(l.auditor.space, l.auditor.share(forLastSorting), pairKind)
	for p, err := range l.pairs.All() {
		if err == nil && keep(new(p.pair())) {
			err = kept.Add(p)
		}
		if err != nil {
			l.err = err
			break
		}
	}
	l.pairs.Free()
	l.pairs, l.count = kept, kept.Len()
}

// Pairs finds every matching pair among entries, and each entry's worst match with each protected brand.
// Options.Against and Options.Baseline do not apply.
func Pairs(ctx context.Context, entries iter.Seq2[registry.Entry, error], options Options) (*PairList, error) {
	a, err := newAuditor(ctx, options, true)
	if err != nil {
		return nil, err
	}
	pairs := spill.NewSorter(a.space, a.share(forLastSorting), pairKind)
	err = a.audit(ctx, entries)
	if err == nil {
		err = a.anchorLinks(ctx, pairs)
	}
	if err != nil {
		a.space.Close()
		return nil, err
	}
	pairs.Sort()
	return &PairList{Summary: a.summary, auditor: a, pairs: pairs, count: pairs.Len()}, nil
}

// anchorLinks gives each link its anchor. It holds few at a time, however many one anchor has.
func (a *auditor) anchorLinks(ctx context.Context, pairs *spill.Sorter[anchoredLink]) error {
	defer a.found.placed.Free()
	done := a.counter("pairing", a.found.placed.Len())
	var anchor *Name
	var at anchorID
	for lot, err := range lots(a.found.placed.All()) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		links := make([]anchoredLink, 0, len(lot))
		for _, p := range lot {
			if anchor == nil || p.at != at {
				anchor, at = a.anchorOf(p), p.at
			}
			if p.link != nil {
				links = append(links, anchoredLink{anchor, p.link})
			}
		}
		done(len(lot))
		if err := pairs.Add(links...); err != nil {
			return err
		}
	}
	return nil
}

func mostAlikeFirst(x, y anchoredLink) int {
	first, second := &x.link.Comparison, &y.link.Comparison
	if order := cmp.Or(cmp.Compare(second.Score, first.Score), cmp.Compare(second.Level, first.Level)); order != 0 {
		return order
	}
	if order := compareSpelling(&x.anchor.Entry, &y.anchor.Entry); order != 0 {
		return order
	}
	return cmp.Or(compareSpelling(&x.link.Entry, &y.link.Entry), cmp.Compare(x.link.place, y.link.place))
}
