package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/chain"
	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/reports"
	"github.com/ensscan/ensscan/screen"
)

var errOutputEnded = errors.New("the output has ended")

// follower screens the registrations that a sync meets.
type follower struct {
	screener *screening.Screener
	// recent holds the names that come earlier in the same batch, and so are not yet in the index.
	recent *registry.Index
	least  screen.Verdict
	counts reports.Counts
	yield  func(screen.Result, error) bool
}

// follow syncs until ctx ends, and prints each new name's result.
func (a *app) follow(ctx context.Context, syncer *chain.Syncer, options screen.Options, s *syncFlags) error {
	f := follower{recent: registry.New(options.Matcher), least: *s.least}
	options.Indexes = append(options.Indexes, f.recent)
	screener, err := screen.New(options)
	if err != nil {
		return err
	}
	f.screener = (*screening.Screener)(screener).ForStored().Remembering()
	syncer.Alert = f.alert
	a.note(a.reader.Stats.Notes...)
	a.reader.Stats.Notes = nil
	results := func(yield func(screen.Result, error) bool) {
		f.yield = yield
		if err := a.keepUp(ctx, syncer, s.poll); err != nil && !errors.Is(err, errOutputEnded) {
			yield(screen.Result{}, err)
		}
	}
	o := a.style()
	o.Counts = func() reports.Counts { return f.counts }
	return a.write(nil, func(w io.Writer) error { return reports.Checks(w, results, o) })
}

// keepUp waits out the faults of a node that has worked before.
func (a *app) keepUp(ctx context.Context, syncer *chain.Syncer, poll time.Duration) error {
	for first := true; ; first = false {
		err := syncer.CatchUp(ctx)
		switch {
		case ctx.Err() != nil:
			return nil //nolint:nilerr // being stopped is how following ends
		case err != nil && (first || !chain.IsPassing(err)):
			return err
		case err != nil:
			a.note(err.Error() + "; trying again")
		case first:
			a.noteSync(syncer)
			a.note(fmt.Sprintf("up to date at block %d, and following", syncer.Stats.Block))
		}
		a.printNotes()
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(poll):
		}
	}
}

// alert returns once the results have been written out and their cases opened, so that the cursor never passes one
// that was not.
func (f *follower) alert(ctx context.Context, records []store.Record, areLate bool) error {
	var flagged screening.Batch
	screened := store.AppendEntries(nil, slices.Clone(records))
	if areLate { // their dates have to rank them, as a name that is not registered comes after all that are
		if _, err := f.recent.Add(ctx, ordered.Of(screened...)); err != nil {
			return err
		}
	}
	for _, r := range records {
		e := r.Entry()
		result, err := f.screener.Check(ctx, e)
		if err != nil {
			return err
		}
		f.counts.Add(result.Verdict)
		if result.Verdict >= f.least && !f.yield(result, nil) {
			return errOutputEnded
		}
		if _, err := f.recent.Add(ctx, ordered.Of(e)); err != nil {
			return err
		}
		flagged.Add(result)
	}
	if !f.yield(screen.Result{}, ordered.ErrPause) {
		return errOutputEnded
	}
	if flagged.Len() > 0 {
		if err := f.screener.Record(ctx, &flagged, func([]screen.Result) error { return nil }); err != nil {
			return err
		}
	}
	_, err := f.recent.Remove(ctx, ordered.Of(screened...))
	return err
}
