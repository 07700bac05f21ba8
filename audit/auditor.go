package audit

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
)

// An audit goes through these steps, whether or not its data fits in memory:
//
//  1. Each entry becomes a row, and its keys are filed by their top byte (read.go, examine.go).
//  2. The keys that several rows share join those rows into clusters (keys.go, cluster.go).
//  3. Each cluster is loaded, and its names are compared and decided on (sweep.go).
//  4. The other rows are decided on, and so are those that may inherit a parent's match (alone.go, parents.go).
//  5. The matches are brought to their anchors, and the results are put in order (groups.go, pairs.go).
//
// What passes from one step to the next is in a holder of package spill.

// auditor is one audit.
type auditor struct {
	Options
	parser *name.Parser
	// other reads names under Options.Against.
	other     *confusables.Matcher
	rules     *decide.Rules
	protected *match.Protected
	// rulings holds what reviewers have decided, by the ID of each case.
	rulings map[string]store.Ruling
	cores   int
	// now is when the audit started, by which names have lapsed.
	now time.Time
	// everyPair is true if all of a name's matches are wanted, and not only its verdict and its group.
	everyPair bool

	space   *spill.Space
	rows    *spool
	keys    *keyStore
	input   input
	hashed  hashedNames
	parents parents
	owners  owners
	found   found
	summary Summary
}

// Each holder may fill so many sixteenths of what is set aside for data. They are not all in use at once.
const (
	forRows, forKeys, forRepeats         = 3, 6, 2
	forMemberships, forClusters          = 2, 4
	forParents, forWaiting               = 1, 1
	forLinks, forFlagged, forLastSorting = 4, 2, 6
)

// share returns how many bytes a holder may fill.
func (a *auditor) share(sixteenths int64) int64 {
	if a.Memory <= 0 {
		return math.MaxInt64
	}
	// The program and its tables take the first part. Of the rest, half is left for garbage and for the work in hand.
	const forProgram, least = 40 << 20, 64 << 10
	return max((a.Memory-forProgram)/2/16*sixteenths, least)
}

func newAuditor(ctx context.Context, options Options, everyPair bool) (*auditor, error) {
	options.Matcher = cmp.Or(options.Matcher, new(confusables.Matcher))
	a := &auditor{Options: options, parser: (*name.Parser)(options.Matcher), summary: newSummary()}
	a.cores, a.now, a.everyPair = runtime.GOMAXPROCS(0), time.Now(), everyPair
	if everyPair {
		a.Against, a.Baseline = nil, nil
	}
	var err error
	a.rules, err = decide.New(a.parser, decide.Options{Policy: a.Policy, MinLevel: a.MinLevel, MinScore: a.MinScore})
	if err != nil {
		return nil, err
	}
	if a.Against != nil {
		a.other, err = confusables.NewMatcher(confusables.Options{Profile: *a.Against})
	}
	if err != nil {
		return nil, err
	}
	if err := a.readReviews(ctx); err != nil {
		return nil, err
	}
	a.input.protected, err = ordered.Collect(registry.Protect(ordered.Of(a.Protected...)))
	if err != nil {
		return nil, err
	}
	a.space = &spill.Space{Dir: a.TempDir}
	a.rows = &spool{texts: a.space.NewTexts(a.share(forRows))}
	a.keys = &keyStore{file: a.space.NewFile(), limit: a.share(forKeys)}
	a.startFinding()
	if a.TempDir != "" {
		return a, a.space.Check()
	}
	return a, nil
}

// audit takes the entries through the first four steps.
func (a *auditor) audit(ctx context.Context, entries entrySeq) error {
	if err := a.read(ctx, entries, audited); err != nil {
		return err
	}
	if err := a.protect(ctx); err != nil {
		return err
	}
	if err := a.read(ctx, a.listedEntries(), listed); err != nil {
		return err
	}
	clustered, err := a.cluster(ctx)
	if err != nil {
		return err
	}
	if err := a.sweep(ctx, clustered); err != nil {
		return err
	}
	if err := a.screenAlone(ctx); err != nil {
		return err
	}
	if err := a.inherit(ctx); err != nil {
		return err
	}
	err = a.finishProtected(ctx)
	a.summary.Duplicates = a.summary.Entries - a.summary.Names
	a.parents.byIdentity, a.hashed.byNode = nil, nil
	return err
}

// counter returns a function that adds to how much of a step is done, and passes that on.
// It is safe for concurrent use.
func (a *auditor) counter(step string, total int) func(more int) {
	var done atomic.Int64
	return func(more int) {
		if a.Step != nil {
			a.Step(step, int(done.Add(int64(more))), total)
		}
	}
}
