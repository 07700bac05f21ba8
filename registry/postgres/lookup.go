package postgres

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ensscan/ensscan/internal/store"
)

// lookupQuery gives each record the position of its key as its ID, and its rows are as
// [store.Found.AppendFound] describes. OFFSET 0 keeps the plan on the indexes, however stale the statistics are.
const lookupQuery = `
SELECT 0::bigint, '\x00000000000000000000000000000000'::bytea, convert_to(fingerprint, 'UTF8'), NULL::bytea, false,
	0::smallint, NULL::bytea, revision, NULL::bytea, 0::bigint, 0::bigint, NULL::bytea, 0::bigint, 0::smallint
FROM ensscan_meta
UNION ALL
SELECT probe.position, n.* FROM unnest((SELECT $1::bigint[])) WITH ORDINALITY AS probe (key, position),
	LATERAL (SELECT name_digest FROM ensscan_keys WHERE key = probe.key OFFSET 0) k,
	LATERAL (SELECT ` + store.Columns + ` FROM ensscan_names WHERE digest = k.name_digest OFFSET 0) n
UNION ALL
SELECT -1, probe.sought, c.ruling, NULL, false, 0::smallint, NULL, 0, NULL, 0, 0, NULL, 0, 0::smallint
FROM unnest((SELECT $2::bytea[])) AS probe (sought),
	LATERAL (SELECT ruling FROM ensscan_cases WHERE digest = probe.sought AND ruling IS NOT NULL OFFSET 0) c`

func lookup(ctx context.Context, q querier, fingerprint string, probe store.Probe) (store.Found, error) {
	var found store.Found
	rows, err := q.Query(ctx, lookupQuery, probe.Keys, byteStrings(probe.Cases))
	if err != nil {
		return found, err
	}
	defer rows.Close()
	err = found.AppendFound(rows, fingerprint)
	return found, err
}

// lookups lets the look-ups that arrive while others are under way share the next statement.
// Planning one costs more than finding a name, and a pooler allows no prepared statement to save that.
type lookups struct {
	mu      sync.Mutex
	waiting []*request
	running int
}

// maxRunning is how many statements look up at once, and maxWait how long the others wait for them
// before starting their own, as when one of those is on a connection that hangs.
const (
	maxRunning = 1
	maxWait    = 20 * time.Millisecond
)

type request struct {
	ctx         context.Context
	fingerprint string
	probe       store.Probe
	found       store.Found
	done        chan error
}

func (d *database) Lookup(ctx context.Context, fingerprint string, probe store.Probe) (store.Found, error) {
	r := &request{ctx: ctx, fingerprint: fingerprint, probe: probe, done: make(chan error, 1)}
	l := &d.lookups
	l.mu.Lock()
	l.waiting = append(l.waiting, r)
	if l.running < maxRunning {
		l.running++
		go d.serveLookups()
	}
	l.mu.Unlock()

	impatience := time.NewTimer(maxWait)
	defer impatience.Stop()
	for {
		select {
		case err := <-r.done:
			return r.found, err
		case <-ctx.Done():
			return store.Found{}, ctx.Err()
		case <-impatience.C:
			l.mu.Lock()
			l.running++
			l.mu.Unlock()
			go d.serveLookups()
		}
	}
}

// serveLookups answers the waiting requests until there are none.
func (d *database) serveLookups() {
	l := &d.lookups
	for {
		l.mu.Lock()
		if len(l.waiting) == 0 {
			l.running--
			l.mu.Unlock()
			return
		}
		n := 1
		for n < len(l.waiting) && l.waiting[n].fingerprint == l.waiting[0].fingerprint {
			n++
		}
		batch := l.waiting[:n:n]
		l.waiting = l.waiting[n:]
		l.mu.Unlock()
		d.answer(batch)
	}
}

// answer runs one statement for some requests. It is cancelled once all of them have given up.
func (d *database) answer(batch []*request) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var givenUp atomic.Int32
	var probe store.Probe
	var askers []*request // of each key
	for _, r := range batch {
		stop := context.AfterFunc(r.ctx, func() {
			if int(givenUp.Add(1)) == len(batch) {
				cancel()
			}
		})
		defer stop()
		for _, key := range r.probe.Keys {
			probe.Keys = append(probe.Keys, key)
			askers = append(askers, r)
		}
		probe.Cases = append(probe.Cases, r.probe.Cases...)
	}
	found, err := lookup(ctx, d.readers, batch[0].fingerprint, probe)
	err = d.heal(err)
	for _, record := range found.Records {
		asker := askers[record.ID-1]
		asker.found.Records = append(asker.found.Records, record)
	}
	for _, r := range batch {
		for _, digest := range r.probe.Cases {
			if i := slices.IndexFunc(found.Rulings, func(r store.Ruling) bool { return r.Case == digest }); i >= 0 {
				r.found.Rulings = append(r.found.Rulings, found.Rulings[i])
			}
		}
		r.found.Revision = found.Revision
		r.done <- err
	}
}
