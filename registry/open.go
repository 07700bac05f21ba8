package registry

import (
	"context"
	"errors"

	"github.com/ensscan/ensscan/confusables"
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
	// ReadOnly never writes. Pairs then apply only to this Index, and an index whose keys
	// do not fit is copied to memory for its first look-up. A SQLite file that cannot be written is opened so.
	ReadOnly bool
}

// Database is an open connection of one of the driver packages, which alone can make one.
type Database = store.Database

// Open is what the Open of each driver package calls, once it has connected; programs call those.
// It first rebuilds the index if the schema, the data, the code or the pairs that shape it have changed.
func Open(ctx context.Context, backend Database, options Options) (*Index, error) {
	if backend == nil {
		return nil, errors.New("there is no database to open; use sqlite.Open or postgres.Open")
	}
	x, err := store.Open(ctx, backend, store.Options(options))
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	return (*Index)(x), nil
}
