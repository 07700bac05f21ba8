package store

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
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
)

// Options has the fields of registry.Options, which converts to it.
type Options struct {
	Create     bool
	Profile    *normalize.Profile
	Parent     string
	Labels     bool
	Pairs      []confusables.Pair
	Rebuilding func(names int)
	ReadOnly   bool
}

// storedPair fixes the JSON of a pair in the database.
type storedPair struct {
	A      string  `json:"a"`
	B      string  `json:"b"`
	Weight float64 `json:"weight"`
	Reason string  `json:"reason"`
}

// Open returns the index in a database. Unless it is only to be read, it is first rebuilt if the schema,
// the data, the code or the pairs that shape it have changed.
func Open(ctx context.Context, db Database, options Options) (*Index, error) {
	var fresh *Meta
	if options.Create && !options.ReadOnly {
		matching := confusables.Options{Parent: options.Parent, Pairs: options.Pairs}
		if options.Profile != nil {
			matching.Profile = *options.Profile
		}
		_, meta, err := describe(matching)
		if err != nil {
			return nil, err
		}
		fresh = &meta
	}
	stored, err := db.Init(ctx, fresh)
	if err != nil {
		return nil, err
	}
	m, wanted, err := fit(stored, options)
	if err != nil {
		return nil, err
	}
	readOnly := options.ReadOnly || !db.Writable()
	x := opened(m, db, wanted.Fingerprint, &state{schema: stored.Schema, readOnly: readOnly})
	switch {
	case wanted.Fingerprint == stored.Fingerprint && stored.Schema == SchemaVersion:
	case x.state.readOnly:
		x.state.unfit = true
	default:
		if err := x.rebuild(ctx, db, wanted, options.Rebuilding); err != nil {
			return nil, fmt.Errorf("rebuilding the index's keys: %w", err)
		}
		x.state.schema = SchemaVersion
		x.state.pairsChange = describeChange(stored.Pairs, wanted.Pairs)
	}
	return x, nil
}

func opened(m *confusables.Matcher, db Database, fingerprint string, s *state) *Index {
	return &Index{parser: (*name.Parser)(m), backend: db, fingerprint: fingerprint, state: s}
}

// describeChange compares two lists of pairs, as JSON.
func describeChange(before, after string) string {
	var old, next []storedPair
	err := errors.Join(json.Unmarshal([]byte(before), &old), json.Unmarshal([]byte(after), &next))
	if before == after || err != nil {
		return ""
	}
	had := map[storedPair]bool{}
	for _, p := range old {
		had[p] = true
	}
	kept := 0
	for _, p := range next {
		if had[p] {
			kept++
			delete(had, p)
		}
	}
	const format = "the custom pairs stored in the index were replaced, for all its users: " +
		"%d added, %d removed, %d kept"
	return fmt.Sprintf(format, len(next)-kept, len(old)-kept, kept)
}

// Refresh returns the index under the pairs that are stored now. It fails with ErrStale if another release built it.
func (x *Index) Refresh(ctx context.Context) (*Index, error) {
	db, ok := x.backend.(Database)
	if !ok {
		return x, nil
	}
	stored, err := db.Init(ctx, nil)
	if errors.Is(err, ErrNewerSchema) {
		return nil, ErrStale
	} else if err != nil {
		return nil, err
	}
	own := x.parser.Options()
	m, wanted, err := fit(stored, Options{Profile: &own.Profile, Parent: own.Parent, Labels: own.Labels})
	if err != nil {
		return nil, err
	}
	if wanted.Fingerprint != stored.Fingerprint {
		return nil, ErrStale
	}
	return opened(m, db, wanted.Fingerprint, &state{schema: stored.Schema, readOnly: x.state.readOnly}), nil
}

// fit takes what the options leave out from an index.
func fit(stored Meta, options Options) (*confusables.Matcher, Meta, error) {
	matching := confusables.Options{
		Parent: cmp.Or(options.Parent, stored.Parent),
		Labels: options.Labels,
		Pairs:  options.Pairs,
	}
	if err := matching.Profile.UnmarshalText([]byte(stored.Profile)); err != nil {
		return nil, Meta{}, fmt.Errorf("%w: %w", ErrNewerSchema, err)
	}
	if options.Profile != nil && *options.Profile != matching.Profile {
		const advice = "leave the profile out, or load the names into a new index"
		return nil, Meta{}, fmt.Errorf("the index holds %s names, not %s: %s", stored.Profile, options.Profile, advice)
	}
	if options.Pairs == nil {
		var pairs []storedPair
		if err := json.Unmarshal([]byte(stored.Pairs), &pairs); err != nil {
			return nil, Meta{}, fmt.Errorf("reading the index's custom pairs: %w", err)
		}
		for _, p := range pairs {
			matching.Pairs = append(matching.Pairs, confusables.Pair(p))
		}
	}
	return describe(matching)
}

func describe(options confusables.Options) (*confusables.Matcher, Meta, error) {
	m, err := confusables.NewMatcher(options)
	if err != nil {
		return nil, Meta{}, err
	}
	pairs := make([]storedPair, len(options.Pairs))
	for i, p := range options.Pairs {
		pairs[i] = storedPair(p)
	}
	encoded, err := json.Marshal(pairs)
	// The schema is covered so that a replica of an earlier release, which would miss what is new in it, stops answering.
	versions := fmt.Sprint(SchemaVersion, look.Version, keysVersion)
	covered := fmt.Appendf(nil, "%s %s %s %s", data.TablesHash, versions, options.Profile, encoded)
	sum := sha256.Sum256(covered)
	return m, Meta{
		Schema:      SchemaVersion,
		Profile:     options.Profile.String(),
		Parent:      m.Options().Parent,
		Pairs:       string(encoded),
		Fingerprint: hex.EncodeToString(sum[:12]),
	}, err
}

// rebuild works out every record's digest and keys again. Under the IDNA profiles, new tables can make one name of two.
func (x *Index) rebuild(ctx context.Context, db Database, meta Meta, progress func(names int)) error {
	done := 0
	return db.Rebuild(ctx, meta, func(tx Tx, page []Record) error {
		items := make([]*Item, 0, len(page))
		for item, err := range x.prepared(ordered.Of(page...)) {
			if err != nil {
				return err
			}
			items = append(items, item)
		}
		done += len(page)
		if progress != nil {
			progress(done)
		}
		_, err := x.Put(ctx, tx, x.Distinct(items))
		return err
	})
}
