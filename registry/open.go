package registry

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/data"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
)

// Options say how to open a durable index. What they leave out is taken from the index.
type Options struct {
	// Create makes the index if there is none.
	Create bool
	// Profile is fixed when the index is created. Another one is an error.
	Profile *normalize.Profile
	// Parent is recorded when the index is created. Another one applies only to this Index.
	Parent string
	// Labels is as in [confusables.Options].
	Labels bool
	// Pairs, unless nil, replace the recorded ones. An empty slice removes them.
	Pairs []confusables.Pair
	// Rebuilding, if set, is called now and then while keys are rebuilt, with the number of names done.
	Rebuilding func(names int)
}

// storedPair fixes the JSON of a pair in the database.
type storedPair struct {
	A      string  `json:"a"`
	B      string  `json:"b"`
	Weight float64 `json:"weight"`
	Reason string  `json:"reason"`
}

// Database is an open connection of one of the driver packages, which alone can make one.
type Database = store.Database

// Open is what the Open of each driver package calls, once it has connected; programs call those.
// It rebuilds the keys first if the data, the code or the pairs that shape them have changed.
func Open(ctx context.Context, backend Database, options Options) (*Index, error) {
	if backend == nil {
		return nil, errors.New("there is no database to open; use sqlite.Open or postgres.Open")
	}
	x, err := open(ctx, backend, options)
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	return x, nil
}

func open(ctx context.Context, backend store.Database, options Options) (*Index, error) {
	matching := confusables.Options{Parent: options.Parent, Labels: options.Labels, Pairs: options.Pairs}
	if options.Profile != nil {
		matching.Profile = *options.Profile
	}
	var fresh *store.Meta
	if options.Create {
		_, meta, err := describe(matching)
		if err != nil {
			return nil, err
		}
		fresh = &meta
	}
	stored, err := backend.Init(ctx, fresh)
	if err != nil {
		return nil, err
	}
	if err := matching.Profile.UnmarshalText([]byte(stored.Profile)); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNewerSchema, err)
	}
	if options.Profile != nil && *options.Profile != matching.Profile {
		return nil, fmt.Errorf(
			"the index holds %s names, not %s: leave the profile out, or load the names into a new index",
			stored.Profile,
			options.Profile,
		)
	}
	if options.Pairs == nil {
		var pairs []storedPair
		if err := json.Unmarshal([]byte(stored.Pairs), &pairs); err != nil {
			return nil, fmt.Errorf("reading the index's custom pairs: %w", err)
		}
		for _, p := range pairs {
			matching.Pairs = append(matching.Pairs, confusables.Pair(p))
		}
	}
	matching.Parent = cmp.Or(matching.Parent, stored.Parent)
	m, meta, err := describe(matching)
	if err != nil {
		return nil, err
	}
	x := &Index{m, backend, meta.Fingerprint}
	meta.Parent = stored.Parent
	if meta.Fingerprint != stored.Fingerprint {
		if err := backend.Rebuild(ctx, meta, x.rekeyer(options.Rebuilding)); err != nil {
			return nil, fmt.Errorf("rebuilding the index's keys: %w", err)
		}
	}
	return x, nil
}

func describe(options confusables.Options) (*confusables.Matcher, store.Meta, error) {
	m, err := confusables.NewMatcher(options)
	if err != nil {
		return nil, store.Meta{}, err
	}
	pairs := make([]storedPair, len(options.Pairs))
	for i, p := range options.Pairs {
		pairs[i] = storedPair(p)
	}
	encoded, err := json.Marshal(pairs)
	sum := sha256.Sum256(
		fmt.Appendf(nil, "%s %d %d %s %s", data.TablesHash, look.Version, labelKeysVersion, options.Profile, encoded),
	)
	return m, store.Meta{
		Profile:     options.Profile.String(),
		Parent:      m.Options().Parent,
		Pairs:       string(encoded),
		Fingerprint: hex.EncodeToString(sum[:12]),
	}, err
}

func (x *Index) rekeyer(progress func(int)) func([]store.Record) []store.Key {
	done := 0
	var name confusables.Name
	return func(records []store.Record) []store.Key {
		var batch store.Batch
		for i := range records {
			name.Reset(x.matcher, entryOf(&records[i]).Spelling)
			batch.Keys = x.appendKeys(batch.Keys, &name, &records[i])
		}
		batch.Sort()
		done += len(records)
		if progress != nil {
			progress(done)
		}
		return batch.Keys
	}
}
