package audit

import (
	"cmp"
	"context"
	"iter"

	"golang.org/x/sync/errgroup"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/registry"
)

type entrySeq = iter.Seq2[registry.Entry, error]

// input is what one entry may say about any other, and so is needed whole before a name is decided on.
type input struct {
	protected []registry.Entry
	// users holds what stands before the @ of the links to each registration.
	users map[string]map[string]bool
}

// reading fills batches, while other goroutines examine the full ones.
type reading struct {
	*auditor
	role    role
	workers *errgroup.Group
	open    *draft
	facts   spill.Coder
	repeats repeats
}

// read adds a row for each entry.
func (a *auditor) read(ctx context.Context, entries entrySeq, role role) error {
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(a.cores + 1)
	r := reading{auditor: a, role: role, workers: workers, repeats: newRepeats(a.share(forRepeats))}
	r.open = newDraft(role)
	err := r.fill(working, entries)
	return cmp.Or(workers.Wait(), err)
}

func (r *reading) fill(ctx context.Context, entries entrySeq) error {
	var e registry.Entry // one for all, as its address is passed on
	count := 0
	for next, err := range entries {
		if err != nil {
			return err
		}
		e = next
		r.add(&e)
		if r.open.isFull() {
			r.finishBatch()
		}
		// A long run of repeats fills no batch, so the context is asked by the count of entries.
		count++
		if count%batchSize == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	if r.open.count > 0 {
		r.finishBatch()
	}
	return ctx.Err()
}

func (r *reading) finishBatch() {
	full := r.open
	r.open = newDraft(r.role)
	r.workers.Go(func() error { return r.examine(full) })
}

// add gives an entry a row, unless it only repeats an earlier one.
func (r *reading) add(e *registry.Entry) {
	r.facts.Out = r.facts.Out[:0]
	if hasFacts(e) {
		codeFacts(&r.facts, e)
	}
	if r.role == audited {
		r.summary.Entries++
		if r.repeats.isRepeat(e, r.facts.Out) {
			return
		}
		r.note(e)
	}
	r.open.add(e, r.facts.Out)
}

func (a *auditor) note(e *registry.Entry) {
	if e.Protected() {
		a.input.protected = append(a.input.protected, *e)
	}
	if !e.Date.IsZero() && e.Date.After(a.summary.Newest) {
		a.summary.Newest = e.Date
	}
	if e.Original == "" {
		return
	}
	for _, user := range match.UsersOf(e) {
		registration := a.parser.Parse(e.Spelling).Registration()
		if a.input.users == nil {
			a.input.users = map[string]map[string]bool{}
		}
		if a.input.users[registration] == nil {
			a.input.users[registration] = map[string]bool{}
		}
		a.input.users[registration][user] = true
	}
}
