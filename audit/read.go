package audit

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/ensscan/ensscan/registry"
)

type entrySeq = iter.Seq2[registry.Entry, error]

// inputCounts describe the input, repeats and all.
type inputCounts struct {
	entries int
	newest  time.Time
	users   userSets
}

// reading fills batches, while other goroutines examine the full ones.
type reading struct {
	*auditor
	role    role
	workers *errgroup.Group
	// open is the last of the auditor's batches, and text is its text so far.
	open    *batch
	text    strings.Builder
	repeats repeats
}

// read adds a row for each entry.
func (a *auditor) read(ctx context.Context, entries entrySeq, role role) error {
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(a.cores)
	r := reading{auditor: a, role: role, workers: workers}
	err := r.fill(working, entries)
	return cmp.Or(workers.Wait(), err)
}

func (r *reading) fill(ctx context.Context, entries entrySeq) error {
	for e, err := range entries {
		if err == nil && r.open == nil {
			err = r.startBatch()
		}
		if err != nil {
			return err
		}
		r.add(&e)
		if len(r.open.rows) == batchSize || r.text.Len() >= batchBytes {
			r.finishBatch(ctx)
		}
		// A long run of repeats fills no batch, so the context is asked by the count of entries.
		if r.input.entries%batchSize == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	if r.open != nil {
		r.finishBatch(ctx)
	}
	return ctx.Err()
}

func (r *reading) startBatch() error {
	if len(r.batches) == maxBatches {
		return errors.New("too many names for one audit")
	}
	r.open = &batch{first: rowID(len(r.batches) << batchBits), role: r.role, rows: make([]row, 0, batchSize)}
	r.batches = append(r.batches, r.open)
	return nil
}

func (r *reading) finishBatch(ctx context.Context) {
	full := r.open
	r.open = nil
	// The next batch is probably as long, and a builder that need not grow wastes little.
	size := r.text.Len()
	r.text.Reset()
	r.text.Grow(min(size+size/8, batchBytes))
	r.workers.Go(func() error { return r.examine(ctx, full) })
}

// add gives an entry a row, unless it is spelled just as an earlier one is. Then it only adds to that.
func (r *reading) add(e *registry.Entry) {
	if r.role == audited {
		r.input.entries++
		r.noteUsers(e)
		if e.Date.After(r.input.newest) {
			r.input.newest = e.Date
		}
		next := r.open.first + rowID(len(r.open.rows))
		if earlier := r.repeats.firstRow(r.auditor, e, next); earlier != next {
			r.merge(earlier, mergedOf(*e))
			return
		}
	}
	r.text.WriteString(e.Text)
	r.open.text = r.text.String()
	r.open.add(e, r.text.Len())
}
