package screening

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/internal/verdict"
)

// Tally counts what a watch has met.
type Tally struct{ Names, Flagged int }

// A watch stores its cases once it has this many, and at least this often.
const (
	watchBatch    = 500
	watchInterval = time.Second
)

var errStopped = errors.New("the alerts were not written")

// Watch screens names, opens a case for each registration that is flagged, and yields a result for each case that it
// opens. Those are followed by [ordered.ErrPause], and are stored only once that has been taken.
func (s *Screener) Watch(ctx context.Context, entries Entries, tally *Tally) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		alert := func(opened []Result) error {
			for _, r := range opened {
				if !yield(r, nil) {
					return errStopped
				}
			}
			if len(opened) > 0 && !yield(Result{}, ordered.ErrPause) {
				return errStopped
			}
			return nil
		}
		if err := s.watch(ctx, entries, tally, alert); err != nil && !errors.Is(err, errStopped) {
			yield(Result{}, err)
		}
	}
}

func (s *Screener) watch(ctx context.Context, entries Entries, tally *Tally, alert func([]Result) error) error {
	var batch Batch
	record := func() error {
		if batch.Len() == 0 {
			return nil
		}
		err := s.Record(ctx, &batch, alert)
		batch = Batch{}
		return err
	}
	for r, readErr := range s.flagged(ctx, pausing(entries), tally) {
		batch.Add(r)
		if readErr == nil && batch.Len() < watchBatch {
			continue
		}
		if err := record(); err != nil {
			return err
		}
		if ordered.Failed(readErr) {
			return readErr
		}
	}
	return record()
}

// WatchWhole is Watch for a report that is of no use until it is whole. It stores nothing unless report succeeds.
func (s *Screener) WatchWhole(ctx context.Context, entries Entries, tally *Tally, report func([]Result) error) error {
	var batch Batch
	for r, err := range s.flagged(ctx, entries, tally) {
		if ordered.Failed(err) {
			return err
		}
		batch.Add(r)
	}
	return s.Record(ctx, &batch, report)
}

// flagged yields the results that have to do with a case, and counts them and the names.
func (s *Screener) flagged(ctx context.Context, entries Entries, tally *Tally) iter.Seq2[Result, error] {
	counted := ordered.Each(entries, func(e store.Entry) store.Entry {
		tally.Names++
		return e
	})
	return ordered.Each(s.Remembering().Scan(ctx, counted, verdict.Review), func(r Result) Result {
		if r.Verdict >= verdict.Review {
			tally.Flagged++
		}
		return r
	})
}

// pausing adds pauses to a source that is too fast to make any, so that no alert waits long.
func pausing(entries Entries) Entries {
	const betweenLooks = 64
	return func(yield func(store.Entry, error) bool) {
		count, last := 0, time.Now()
		for e, err := range entries {
			if !yield(e, err) {
				return
			}
			count++
			if count%betweenLooks != 0 || ordered.Failed(err) || time.Since(last) < watchInterval {
				continue
			}
			if !yield(store.Entry{}, ordered.ErrPause) {
				return
			}
			last = time.Now()
		}
	}
}
