package screening

import (
	"context"
	"errors"

	"github.com/ensscan/ensscan/internal/store"
)

var errNoIndex = errors.New("there is no index to keep claims and cases in")

// Batch gathers the results of a screener that remembers, by their cases. The zero value is empty.
type Batch struct {
	// digests are those of the cases, in the order in which they were met.
	digests []store.Digest
	met     map[store.Digest]*met
}

// met is all that a batch has of one case.
type met struct {
	sighting *store.Case
	// results are those that each added a reason.
	results []Result
}

// Len returns the number of cases.
func (b *Batch) Len() int { return len(b.digests) }

// Add passes over a result that has nothing to do with a case.
func (b *Batch) Add(r Result) {
	if r.sighting == nil {
		return
	}
	r.details.SaysIfTaken = false // the name is in somebody's feed, whatever the index knows
	digest := r.sighting.Digest()
	earlier := b.met[digest]
	if earlier == nil {
		if b.met == nil {
			b.met = map[store.Digest]*met{}
		}
		b.digests = append(b.digests, digest)
		b.met[digest] = &met{r.sighting.Clone(), []Result{r}}
		return
	}
	had := len(earlier.sighting.Reasons)
	earlier.sighting.See(r.sighting)
	if len(earlier.sighting.Reasons) > had {
		earlier.results = append(earlier.results, r)
	}
}

// worstNew returns the first of the worst results that have a reason which a stored case lacks.
func (m *met) worstNew(stored *store.Case) (worst Result) {
	for _, r := range m.results {
		if r.Verdict > worst.Verdict && (stored == nil || len(stored.Lacks(r.sighting.Reasons)) > 0) {
			worst = r
		}
	}
	return worst
}

// Record stores a batch in the first index in one step.
//
// Before the step ends, alert is given a result for each case that it opens. If that fails, nothing is stored. So a
// crash may repeat an alert and never drops one, and of several processes that meet a case at once, one alerts.
func (s *Screener) Record(ctx context.Context, b *Batch, alert func([]Result) error) error {
	if s.Index() == nil {
		return errNoIndex
	}
	return s.Index().Update(ctx, store.CaseLocks(b.digests...), func(tx store.Tx) error {
		stored, err := store.CasesByDigest(ctx, tx.Desk(), b.digests)
		if err != nil {
			return err
		}
		var opened []Result
		var changes []store.Change
		for _, digest := range b.digests {
			before, m := stored[digest], b.met[digest]
			after, isOpened := afterSighting(before, m.sighting)
			if isOpened {
				opened = append(opened, m.worstNew(before))
			}
			if after != nil {
				changes = append(changes, store.Change{Before: before, After: after})
			}
		}
		if err := alert(opened); err != nil {
			return err
		}
		return tx.Desk().Put(ctx, changes)
	})
}

// afterSighting returns what becomes of a stored case, or of none, and whether that opens it.
// A name that is flagged only for the decision on another of its cases opens nothing.
func afterSighting(stored, sighting *store.Case) (after *store.Case, isOpened bool) {
	switch {
	case stored != nil:
		after = stored.Clone()
		return after, after.See(sighting)
	case len(sighting.Reasons) > 0:
		return sighting, true
	}
	return nil, false
}
