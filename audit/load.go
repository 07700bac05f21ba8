package audit

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// auditor holds every input name, and the sets of them that share a key.
type auditor struct {
	Options
	stage *match.Stage
	cores int

	protected *match.Protected
	// protectedRows holds the row of each protected entry that is also audited.
	protectedRows map[*registry.Entry]rowID
	// now is when the audit started, by which names have lapsed.
	now time.Time

	batches []*batch
	// A bucket is two or more rows with one key.
	buckets [][]keyed
	crowded Crowding

	// parents holds the ID of each name that a row is under.
	parents  map[string]bool
	bequests bequests

	tied tiedRows
	// verdicts holds the one verdict of each row that has a match or a finding.
	verdicts map[rowID]screen.Verdict
}

// flagged is a row with findings of its own.
type flagged struct {
	row      rowID
	findings []screen.Finding
}

// load reads and examines the entries, and finds the keys that they share.
func load(ctx context.Context, entries iter.Seq2[registry.Entry, error], options Options) (*auditor, error) {
	a, err := newAuditor(options)
	if err != nil {
		return nil, err
	}
	if err := a.read(ctx, entries, false); err != nil {
		return nil, err
	}
	if err := a.read(ctx, a.parentEntries(), true); err != nil {
		return nil, err
	}
	a.buckets, err = a.sharedKeys(ctx)
	if err != nil {
		return nil, err
	}
	a.dropDuplicates()
	for _, b := range a.batches {
		for _, p := range b.protected {
			if !a.isDuplicate(p.row) {
				a.protectedRows[p.entry] = p.row
			}
		}
	}
	return a, nil
}

func newAuditor(options Options) (*auditor, error) {
	// A screener checks the options that the two share.
	if _, err := screen.New(screen.Options{Policy: options.Policy, MinScore: options.MinScore}); err != nil {
		return nil, err
	}
	matching := match.Options{Matcher: options.Matcher, MinLevel: options.MinLevel, MinScore: options.MinScore}
	a := &auditor{
		Options:       options,
		stage:         match.New(matching, match.Policy[screen.Code, screen.Verdict, screen.Kind](options.Policy)),
		cores:         runtime.GOMAXPROCS(0),
		protectedRows: map[*registry.Entry]rowID{},
		now:           time.Now(),
	}
	a.Matcher = a.stage.Matcher
	var protected []registry.Entry
	for e, err := range registry.Protect(ordered.Of(a.Protected...)) {
		if err != nil {
			return nil, err
		}
		protected = append(protected, e)
	}
	a.protected = a.stage.Compile(protected)
	return a, nil
}

// read fills batches, while other goroutines examine the full ones.
func (a *auditor) read(ctx context.Context, entries iter.Seq2[registry.Entry, error], implied bool) error {
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(a.cores)
	open := new(batch)
	var text []byte
	flush := func() error {
		if len(a.batches) == maxBatches {
			return errors.New("too many names for one audit")
		}
		full := open
		full.first = rowID(len(a.batches) << batchBits)
		full.text = string(text)
		full.implied = implied
		a.batches = append(a.batches, full)
		workers.Go(func() error { return a.examine(working, full) })
		open = &batch{rows: make([]row, 0, batchSize)}
		text = text[:0]
		return working.Err()
	}
	fill := func() error {
		for e, err := range entries {
			if err != nil {
				return err
			}
			text = append(text, e.Text...)
			open.add(&e, len(text))
			if len(open.rows) < batchSize && len(text) < batchBytes {
				continue
			}
			if err := flush(); err != nil {
				return err
			}
		}
		return flush()
	}
	err := fill()
	return cmp.Or(workers.Wait(), err)
}
