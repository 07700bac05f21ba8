package audit

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// Results are the outcome of [Stream]: a [Report] whose lists may be on disk. They can be read more than once.
type Results struct {
	Summary Summary
	// Against is set if Options.Against was. It is held in memory.
	Against *Migration

	auditor *auditor
	groups  *spill.Sorter[*rankedGroup]
	flagged *spill.Sorter[*flaggedName]
	// keepsMember and keepsFlagged are nil if everything is listed.
	keepsMember  func(*Member) bool
	keepsFlagged func(*Name) bool
}

// Stream is [Run] for a registry whose report may not fit in memory. The caller has to close the results.
func Stream(ctx context.Context, entries iter.Seq2[registry.Entry, error], options Options) (*Results, error) {
	a, err := newAuditor(ctx, options, false)
	if err != nil {
		return nil, err
	}
	a.summary.Verdicts = map[screen.Verdict]int{screen.Allow: 0, screen.Review: 0, screen.Block: 0}
	r := &Results{auditor: a, flagged: a.found.flagged}
	if err := r.fill(ctx, entries); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Results) fill(ctx context.Context, entries entrySeq) (err error) {
	a := r.auditor
	if err := a.audit(ctx, entries); err != nil {
		return err
	}
	var sorting sync.WaitGroup
	defer sorting.Wait()
	sorting.Go(r.flagged.Sort)
	r.groups, err = a.groups(ctx)
	if err != nil {
		return err
	}
	r.groups.Sort()
	r.Summary = a.summary
	if a.Against != nil {
		r.Against, err = a.migration(ctx)
	}
	return err
}

// Close removes the temporary files.
func (r *Results) Close() { r.auditor.space.Close() }

// Keep leaves the members and the flagged names for which a test is false out of the lists, and so the groups that
// have no member left. The Summary still counts them.
func (r *Results) Keep(member func(*Member) bool, flagged func(*Name) bool) {
	r.keepsMember, r.keepsFlagged = member, flagged
}

// Groups yields the groups, the most dangerous first.
func (r *Results) Groups() iter.Seq2[Group, error] {
	isLeftOut := func(m Member) bool { return !r.keepsMember(&m) }
	groups := ordered.Each(counted(r.auditor, "writing groups", r.groups), func(g *rankedGroup) Group {
		kept := g.Group
		if r.keepsMember != nil {
			kept.Members = slices.DeleteFunc(slices.Clone(g.Members), isLeftOut)
		}
		return kept
	})
	return ordered.Keep(groups, func(g Group) bool { return len(g.Members) > 0 })
}

// Flagged yields the names with findings of their own: the live ones first, then the worst.
func (r *Results) Flagged() iter.Seq2[Name, error] {
	isKept := func(n *flaggedName) bool { return r.keepsFlagged == nil || r.keepsFlagged(&n.Name) }
	kept := ordered.Keep(counted(r.auditor, "writing flagged names", r.flagged), isKept)
	return ordered.Each(kept, func(n *flaggedName) Name { return n.Name })
}

// counted yields a sorter's items, and tells how far it has got.
func counted[T any](a *auditor, step string, items *spill.Sorter[T]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		done, count := a.counter(step, items.Len()), 0
		for item, err := range items.All() {
			count++
			if count%lotSize == 0 {
				done(lotSize)
			}
			if !yield(item, err) {
				return
			}
		}
	}
}
