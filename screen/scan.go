package screen

import (
	"context"
	"iter"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
)

// How many names one core screens at a time.
// Against registered names each may have many matches to hold, so it is fewer.
const (
	brandChunk    = 1024
	registryChunk = 256
)

// Scan screens many names on every core, and yields those whose verdict is at least the given one, in their order.
// It holds a few thousand names at a time, and ends after the first error.
func (s *Screener) Scan(
	ctx context.Context, entries iter.Seq2[registry.Entry, error], least Verdict,
) iter.Seq2[Result, error] {
	size := brandChunk
	for _, index := range s.indexes {
		if !index.Backend().Summary().OnlyProtected {
			size = registryChunk
		}
	}
	return ordered.MapChunks(entries, size, func(results []Result, chunk []registry.Entry) ([]Result, error) {
		return s.scanChunk(ctx, results, chunk, least)
	})
}

func (s *Screener) scanChunk(ctx context.Context, dst []Result, in []registry.Entry, least Verdict) ([]Result, error) {
	if len(in) == 0 {
		return dst, nil
	}
	protected, err := s.onlyProtected(ctx)
	if err != nil {
		return dst, err
	}
	buffer := make([]byte, 0, 256)
	for i := range in {
		e := &in[i]
		isClear, scanned := s.isClear(e, protected, buffer)
		if isClear {
			if least <= Allow {
				dst = append(dst, Result{Entry: *e, Status: name.Normalized, Normalized: e.Text, Verdict: Allow})
			}
			continue
		}
		subject := s.subject(e, s.parser.Parse(e.Spelling))
		subject.Scanned = scanned
		result, err := s.check(ctx, e, subject)
		if err != nil {
			return dst, err
		}
		if result.Verdict >= least {
			dst = append(dst, result)
		}
	}
	return dst, ctx.Err()
}

// isClear is the fast path of a scan for brands. It is true only for a name on which there is no evidence at all.
func (s *Screener) isClear(e *registry.Entry, protected *protectedNames, buffer []byte) (bool, match.Scanned) {
	if protected == nil || e.HashMismatch || match.UsersOf(e) != nil {
		return false, match.Scanned{}
	}
	id, _, isPlain := s.parser.ParsePlain(buffer, e.Spelling)
	if !isPlain {
		return false, match.Scanned{}
	}
	return protected.IsClear(id, s.rules.HighestSensitivity())
}

// onlyProtected returns the protected names if the indexes are known to hold no others, and otherwise nil.
func (s *Screener) onlyProtected(ctx context.Context) (*protectedNames, error) {
	revisions := make([]int64, len(s.indexes))
	for i, index := range s.indexes {
		summary := index.Backend().Summary()
		if !summary.OnlyProtected || summary.MayHoldHashes {
			return nil, nil
		}
		revisions[i] = summary.Revision
	}
	return s.protectedAt(ctx, revisions)
}
