package audit

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sync/errgroup"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/quiet"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// auditor holds every input name, and the sets of them that share a key.
type auditor struct {
	Options
	screener *screen.Screener
	// protected maps the ID of each protected name to its row, or to noRow.
	protected map[string]nameID
	cores     int
	batches   []*batch
	buckets   [][]keyed
	crowded   Crowding

	// What the fast path needs. It is off if thorough is set.
	profile  normalize.Profile
	parent   string
	thorough bool
}

const noRow = ^nameID(0)

// flagged is a name with findings of its own.
type flagged struct {
	id       nameID
	findings []screen.Finding
}

// load reads the entries while other goroutines screen each full batch, and then finds the shared keys.
func load(ctx context.Context, entries iter.Seq2[registry.Entry, error], options Options) (*auditor, error) {
	a, err := newAuditor(ctx, options)
	if err != nil {
		return nil, err
	}
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(a.cores)
	b, text := new(batch), []byte(nil)
	flush := func() {
		full := b
		full.first, full.text = nameID(len(a.batches)<<batchBits), string(text)
		a.batches, b, text = append(a.batches, full), &batch{rows: make([]row, 0, batchSize)}, text[:0]
		workers.Go(func() error { return a.screen(working, full) })
	}
	for e, readErr := range entries {
		if err = readErr; err != nil {
			break
		}
		text = append(text, e.Text...)
		if b.add(&e, len(text)); len(b.rows) < batchSize && len(text) < batchBytes {
			continue
		}
		if flush(); len(a.batches) == 1<<(32-batchBits) {
			err = errors.New("too many names for one audit")
		}
		if err = cmp.Or(err, working.Err()); err != nil {
			break
		}
	}
	if err == nil {
		flush()
	}
	if err := cmp.Or(workers.Wait(), err); err != nil {
		return nil, err
	}
	if a.buckets, err = a.sharedKeys(ctx); err != nil {
		return nil, err
	}
	a.dropDuplicates()
	for _, b := range a.batches {
		for _, row := range b.protected {
			if !a.isDuplicate(row.id) {
				a.protected[row.identity] = row.id
			}
		}
	}
	return a, nil
}

func newAuditor(ctx context.Context, options Options) (*auditor, error) {
	a := &auditor{Options: options, cores: runtime.GOMAXPROCS(0), protected: map[string]nameID{}}
	a.Matcher = cmp.Or(a.Matcher, new(confusables.Matcher))
	matching := a.Matcher.Options()
	a.profile, a.parent, a.thorough = matching.Profile, matching.Parent, len(a.Protected)+len(matching.Pairs) > 0
	screening := screen.Options{Matcher: a.Matcher, Policy: a.Policy, MinLevel: a.MinLevel, MinScore: a.MinScore, Stored: true}
	if len(a.Protected) > 0 {
		for _, e := range a.Protected {
			a.protected[a.Matcher.Read(e.Spelling).ID()] = noRow
		}
		index := registry.New(a.Matcher)
		if _, err := index.Add(ctx, registry.Protect(ordered.Of(a.Protected...))); err != nil {
			return nil, err
		}
		screening.Indexes = []*registry.Index{index}
	}
	var err error
	a.screener, err = screen.New(screening)
	return a, err
}

// screen does all the work that needs one name at a time.
func (a *auditor) screen(ctx context.Context, b *batch) error {
	var name confusables.Name
	var keys []uint64
	list := keyLists.Get()
	defer keyLists.Put(list)
	*list = (*list)[:0]
	for i := range b.rows {
		id := b.first + nameID(i)
		if k, ok := a.plain(b, i); ok {
			k.name = id
			*list = append(*list, k)
			continue
		}
		e := b.entry(i)
		name.Reset(a.Matcher, e.Spelling)
		b.rows[i].status = uint8(slices.Index(statuses[:], name.Status()))
		result, err := a.screener.CheckName(ctx, &e, &name)
		if err != nil {
			return err
		}
		if findings := slices.DeleteFunc(result.Findings, isAboutMatch); len(findings) > 0 {
			b.flagged = append(b.flagged, flagged{id, findings})
		}
		if e.HashMismatch { // its text is not its name, so it is neither a duplicate nor a look-alike
			continue
		}
		if j := slices.IndexFunc(result.Matches, func(m screen.Match) bool { return m.Code != "" }); j >= 0 {
			m := &result.Matches[j]
			b.guarded = append(b.guarded, link{member: id, protected: &m.Entry, comparison: m.Comparison, code: m.Code, verdict: m.Verdict})
		}
		if a.isProtected(&name) {
			b.protected = append(b.protected, protectedRow{name.ID(), id})
		}
		identity := uint32(xxhash.Sum64String(name.ID()))
		keys = name.Keys(keys[:0])
		for _, key := range keys {
			*list = append(*list, keyed{key, identity, id})
		}
	}
	b.keys = newKeyBlock(*list)
	return ctx.Err()
}

// plain is the fast path of screen, for a short ASCII name that is normalized,
// has one key and no finding. Its row's status is already right.
func (a *auditor) plain(b *batch, i int) (keyed, bool) {
	text, s := b.name(i), &b.sources[b.rows[i].source]
	if a.thorough || s.hashMismatch || !quiet.Text(text) || !quiet.Text(s.parent) || strings.HasSuffix(text, ".") ||
		s.oneLabel && strings.IndexByte(text, '.') >= 0 || text == "" || !a.profile.IsNormalized(text) {
		return keyed{}, false
	}
	full := append(make([]byte, 0, 2*quiet.MinAddress), text...)
	if s.parent != "" {
		if s.parent != a.parent {
			return keyed{}, false
		}
		full = append(append(full, '.'), s.parent...)
	}
	key, ok := look.ASCIIKey(full)
	return keyed{key: key, identity: uint32(xxhash.Sum64(full))}, ok
}

func isAboutMatch(f screen.Finding) bool {
	return f.Code == screen.Lookalike || f.Code == screen.LookalikeProtected || f.Code == screen.TypoProtected
}

// dropDuplicates keeps one row of each name: the earliest, then the first by spelling and place.
// Rows of one name have all their keys in common, so every bucket agrees on which that is.
func (a *auditor) dropDuplicates() {
	type candidate struct {
		registry.Entry
		identity string
		id       nameID
	}
	var run []candidate
	for _, bucket := range a.buckets {
		for same := range runs(bucket, func(x, y keyed) bool { return x.identity == y.identity }) {
			if len(same) == 1 {
				continue
			}
			run = run[:0]
			for _, k := range same {
				if !a.isDuplicate(k.name) {
					e := a.entry(k.name)
					run = append(run, candidate{e, a.Matcher.Read(e.Spelling).ID(), k.name})
				}
			}
			slices.SortFunc(run, func(x, y candidate) int {
				return cmp.Or(strings.Compare(x.identity, y.identity), cmp.Compare(y.Protection, x.Protection), first(!x.Date.IsZero(), !y.Date.IsZero()),
					x.Date.Compare(y.Date), strings.Compare(x.Text, y.Text), first(x.Owner != "", y.Owner != ""), strings.Compare(x.Owner, y.Owner),
					strings.Compare(x.File, y.File), cmp.Compare(x.Row, y.Row), cmp.Compare(x.id, y.id))
			})
			for i := 1; i < len(run); i++ {
				if run[i].identity == run[i-1].identity {
					b, j := a.locate(run[i].id)
					if b.duplicate == nil {
						b.duplicate = make([]bool, len(b.rows))
					}
					b.duplicate[j] = true
				}
			}
		}
	}
	for i, bucket := range a.buckets {
		a.buckets[i] = slices.DeleteFunc(bucket, func(k keyed) bool { return a.isDuplicate(k.name) })
	}
	a.buckets = slices.DeleteFunc(a.buckets, func(bucket []keyed) bool { return len(bucket) < 2 })
}

// first orders what has a quality before what lacks it.
func first(x, y bool) int {
	switch {
	case x == y:
		return 0
	case x:
		return -1
	}
	return 1
}

// runs yields the longest stretches of items that are together with their first.
func runs[T any](items []T, together func(x, y T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for rest := items; len(rest) > 0; {
			end := 1
			for end < len(rest) && together(rest[0], rest[end]) {
				end++
			}
			if !yield(rest[:end:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}

// parallel calls work(worker, i) for each i below n, on every core.
func (a *auditor) parallel(ctx context.Context, n int, work func(worker, i int)) error {
	var next atomic.Int64
	var workers errgroup.Group
	for worker := range a.cores {
		workers.Go(func() error {
			for i := next.Add(1) - 1; i < int64(n) && ctx.Err() == nil; i = next.Add(1) - 1 {
				work(worker, int(i))
			}
			return ctx.Err()
		})
	}
	return workers.Wait()
}
