package screening

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/internal/verdict"
)

// How many names one core screens at a time.
// Against registered names each may have many matches to hold, so it is fewer.
const (
	brandChunk    = 1024
	registryChunk = 256
)

// Scan screens many names on every core, and yields those whose verdict is at least the given one, in their order.
// A screener that remembers also yields those that a reviewer has allowed.
func (s *Screener) Scan(ctx context.Context, entries Entries, least verdict.Verdict) iter.Seq2[Result, error] {
	size := brandChunk
	for _, index := range s.indexes {
		if summary, err := index.Glance(ctx); err != nil || !summary.OnlyProtected { // the error comes again below
			size = registryChunk
		}
	}
	return ordered.MapChunks(entries, size, func(results []Result, chunk []store.Entry) ([]Result, error) {
		return s.scanChunk(ctx, results, chunk, least)
	})
}

// Entries yields entries, or the error that ends them.
type Entries = iter.Seq2[store.Entry, error]

func (s *Screener) scanChunk(
	ctx context.Context, dst []Result, in []store.Entry, least verdict.Verdict,
) ([]Result, error) {
	if len(in) == 0 {
		return dst, nil
	}
	var brands brandScan
	var err error
	if len(in) > 1 { // one name is screened sooner than all the brands are compiled
		brands, err = s.brandScanOf(ctx, in)
	}
	if err != nil {
		return dst, fmt.Errorf("the names were not screened: %w", err)
	}
	buffer := make([]byte, 0, 256)
	for i := range in {
		e := &in[i]
		isClear, scanned := s.isClear(e, brands.protected, buffer)
		if isClear && !brands.isRuled[i] {
			if least <= verdict.Allow {
				clean := Result{Entry: *e, Status: name.Normalized, Normalized: e.Text, Verdict: verdict.Allow}
				clean.details.SaysIfTaken = len(s.indexes) > 0 && !s.stored
				dst = append(dst, clean)
			}
			continue
		}
		subject := s.subject(e, s.parser.Parse(e.Spelling))
		subject.Scanned = scanned
		result, err := s.check(ctx, e, subject)
		if err != nil {
			return dst, err
		}
		if result.Verdict >= least || result.sighting != nil {
			dst = append(dst, result)
		}
	}
	return dst, ctx.Err()
}

// isClear is the fast path of a scan for brands. It is true only for a name on which there is no evidence at all.
func (s *Screener) isClear(e *store.Entry, protected *protectedNames, buffer []byte) (bool, match.Scanned) {
	if protected == nil || e.HashMismatch || match.UsersOf(e) != nil {
		return false, match.Scanned{}
	}
	id, _, isPlain := s.parser.ParsePlain(buffer, e.Spelling)
	if !isPlain {
		return false, match.Scanned{}
	}
	return protected.IsClear(id, s.rules.HighestSensitivity())
}

// brandScan is what lets most names of a chunk go without a look-up of their own.
type brandScan struct {
	// protected is nil unless the indexes hold no other names.
	protected *protectedNames
	// isRuled marks, by their positions, the names whose cases a reviewer has decided.
	isRuled map[int]bool
}

func (s *Screener) brandScanOf(ctx context.Context, in []store.Entry) (brandScan, error) {
	revisions := make([]int64, len(s.indexes))
	var withRulings []*store.Index
	for i, index := range s.indexes {
		summary, err := index.Glance(ctx)
		if err != nil || !summary.OnlyProtected || s.known != nil {
			return brandScan{}, err
		}
		revisions[i] = summary.Revision
		if summary.MayHoldRulings {
			withRulings = append(withRulings, index)
		}
	}
	protected, err := s.protectedAt(ctx, revisions)
	if err != nil || protected.hasHashes {
		return brandScan{}, err
	}
	isRuled, err := s.ruledAmong(ctx, in, withRulings)
	return brandScan{protected, isRuled}, err
}

func (s *Screener) ruledAmong(ctx context.Context, in []store.Entry, indexes []*store.Index) (map[int]bool, error) {
	if len(indexes) == 0 {
		return nil, nil
	}
	positions := make(map[store.Digest][]int, len(in))
	var parsed name.Buffer
	for i := range in {
		for _, digest := range store.CaseDigests(s.parser.ParseInto(&parsed, in[i].Spelling), s.stored) {
			positions[digest] = append(positions[digest], i)
		}
	}
	isRuled := map[int]bool{}
	for _, index := range indexes {
		rulings, err := index.Rulings(ctx, slices.Collect(maps.Keys(positions)))
		if err != nil {
			return nil, err
		}
		for _, ruling := range rulings {
			for _, i := range positions[ruling.Case] {
				isRuled[i] = true
			}
		}
	}
	return isRuled, nil
}
