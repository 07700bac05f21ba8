package audit

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"runtime"
	"slices"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sync/errgroup"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/inspect"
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

	// protected is nil if no name is. protectedRows maps each one's ID to its row, or to noRow.
	protected     *registry.Index
	protectedRows map[string]rowID

	batches []*batch
	// A bucket is two or more rows with one key.
	buckets [][]keyed
	crowded Crowding
}

// flagged is a row with findings of its own.
type flagged struct {
	row      rowID
	findings []screen.Finding
}

// load reads and examines the entries, and finds the keys that they share.
func load(ctx context.Context, entries iter.Seq2[registry.Entry, error], options Options) (*auditor, error) {
	a, err := newAuditor(ctx, options)
	if err != nil {
		return nil, err
	}
	if err := a.read(ctx, entries); err != nil {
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
				a.protectedRows[p.id] = p.row
			}
		}
	}
	return a, nil
}

func newAuditor(ctx context.Context, options Options) (*auditor, error) {
	// A screener checks the options that the two share.
	if _, err := screen.New(screen.Options{Policy: options.Policy, MinScore: options.MinScore}); err != nil {
		return nil, err
	}
	matching := match.Options{Matcher: options.Matcher, MinLevel: options.MinLevel, MinScore: options.MinScore}
	a := &auditor{
		Options:       options,
		stage:         match.New(matching, match.Policy[screen.Code, screen.Verdict](options.Policy)),
		cores:         runtime.GOMAXPROCS(0),
		protectedRows: map[string]rowID{},
	}
	a.Matcher = a.stage.Matcher
	if len(a.Protected) == 0 {
		return a, nil
	}
	for _, e := range a.Protected {
		a.protectedRows[a.Matcher.Read(e.Spelling).ID()] = noRow
	}
	a.protected = registry.New(a.Matcher)
	_, err := a.protected.Add(ctx, registry.Protect(ordered.Of(a.Protected...)))
	return a, err
}

// read fills batches, while other goroutines examine the full ones.
func (a *auditor) read(ctx context.Context, entries iter.Seq2[registry.Entry, error]) error {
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

// examine does all the work that needs one name at a time.
func (a *auditor) examine(ctx context.Context, b *batch) error {
	list := keyLists.Get()
	defer keyLists.Put(list)
	*list = (*list)[:0]
	var (
		entry registry.Entry
		name  confusables.Name
		keys  []uint64
		room  = make([]byte, 0, 2*match.MinAddress)
	)
	for i := range b.rows {
		row := b.first + rowID(i)
		if a.protected == nil && !b.source(i).hashMismatch {
			// The row's zero status is already that of a normalized name.
			if id, key, ok := a.stage.QuietName(room, b.spelling(i)); ok {
				*list = append(*list, keyed{key, uint32(xxhash.Sum64(id)), row})
				continue
			}
		}
		entry = b.entry(i)
		name.Reset(a.Matcher, entry.Spelling)
		b.rows[i].status = uint8(slices.Index(statuses[:], name.Status()))
		subject := inspect.Subject{Known: match.Known{Entry: &entry, Name: &name}, Stored: true}
		if findings := inspect.Name[screen.Finding](a.stage, subject); len(findings) > 0 {
			slices.SortStableFunc(findings, func(x, y screen.Finding) int { return cmp.Compare(y.Verdict, x.Verdict) })
			b.flagged = append(b.flagged, flagged{row, findings})
		}
		if entry.HashMismatch { // its text is not its name, so it is neither a duplicate nor a look-alike
			continue
		}
		if err := a.guard(ctx, b, row, &name); err != nil {
			return err
		}
		idHash := uint32(xxhash.Sum64String(name.ID()))
		keys = name.Keys(keys[:0])
		for _, key := range keys {
			*list = append(*list, keyed{key, idHash, row})
		}
	}
	b.keys = newKeyBlock(*list)
	return ctx.Err()
}

// guard records a row's worst match with a protected name, and whether it is one itself.
func (a *auditor) guard(ctx context.Context, b *batch, row rowID, name *confusables.Name) error {
	if a.protected == nil {
		return nil
	}
	candidates, err := a.protected.Candidates(ctx, name)
	if err != nil {
		return err
	}
	found := a.stage.Find(name, name, candidates)
	if found.Self != nil {
		b.protected = append(b.protected, protectedRow{name.ID(), row})
	}
	if i := slices.IndexFunc(found.Matches, func(m match.Match) bool { return m.Code != "" }); i >= 0 {
		b.guarded = append(b.guarded, linkOf(row, noRow, &found.Matches[i]))
	}
	return nil
}
