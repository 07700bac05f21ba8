package audit

import (
	"cmp"
	"context"
	"runtime"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// auditor holds every input name, and the sets of them that share a key.
type auditor struct {
	Options
	parser    *name.Parser
	rules     *decide.Rules
	protected *match.Protected
	// rulings holds what reviewers have decided, by the ID of each case.
	rulings map[string]store.Ruling
	// incomplete is that of the summary.
	incomplete string
	cores      int
	// now is when the audit started, by which names have lapsed.
	now time.Time
	// everyPair is true if all of a name's matches are wanted, and not only its verdict and its group.
	everyPair bool

	batches []*batch
	input   inputCounts
	// users is input.users in order, once all have been read.
	users map[string][]string
	// merged holds the rows that a repeat or a duplicate has added to.
	merged map[rowID]*mergedRow
	// A bucket is two or more rows with one key.
	buckets [][]keyed
	crowded Crowding

	// owners holds the row that stands for each protected name, by the ID that it owns.
	owners map[string]rowID
	// hashed holds the entries that are known only by a hash, by their namehash.
	hashed  hashedNames
	parents parents

	// verdicts holds the one verdict of each row that has a match or a finding.
	verdicts map[rowID]screen.Verdict
}

// audit reads the entries, and returns the outcome of each name that has any.
func (a *auditor) audit(ctx context.Context, entries entrySeq) ([]*outcome, error) {
	if err := a.load(ctx, entries); err != nil {
		return nil, err
	}
	compared, err := a.sweep(ctx)
	if err != nil {
		return nil, err
	}
	inherited, err := a.inherit(ctx)
	if err != nil {
		return nil, err
	}
	return a.latestOutcomes(compared, inherited), nil
}

func newAuditor(ctx context.Context, options Options) (*auditor, error) {
	options.Matcher = cmp.Or(options.Matcher, new(confusables.Matcher))
	a := &auditor{Options: options, parser: (*name.Parser)(options.Matcher), merged: map[rowID]*mergedRow{}}
	a.input.users = userSets{}
	a.cores, a.now = runtime.GOMAXPROCS(0), time.Now()
	var err error
	a.rules, err = decide.New(a.parser, decide.Options{Policy: a.Policy, MinLevel: a.MinLevel, MinScore: a.MinScore})
	if err != nil {
		return nil, err
	}
	if err := a.readReviews(ctx); err != nil {
		return nil, err
	}
	var protected []registry.Entry
	for e, err := range registry.Protect(ordered.Of(a.Protected...)) {
		if err != nil {
			return nil, err
		}
		protected = append(protected, e)
	}
	a.protect(protected)
	return a, nil
}

// load reads and examines the entries, and finds the keys that they share.
func (a *auditor) load(ctx context.Context, entries entrySeq) error {
	err := a.read(ctx, entries, audited)
	if err == nil {
		err = a.protectFromInput(ctx)
	}
	if err == nil {
		err = a.searchUsers(ctx)
	}
	if err == nil {
		err = a.read(ctx, a.listedEntries(), listed)
	}
	if err == nil {
		err = a.read(ctx, a.parentEntries(), implied)
	}
	if err == nil {
		a.buckets, err = a.sharedKeys(ctx)
	}
	if err != nil {
		return err
	}
	a.mergeDuplicates()
	a.findOwners()
	a.findHashed()
	return nil
}
