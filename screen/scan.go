package screen

import (
	"context"
	"iter"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
)

// How many names one core screens at a time. Against registered names each may have many matches to hold, so it is fewer.
const (
	brandChunk    = 1024
	registryChunk = 256
)

// Scan screens many names on every core, and yields those whose verdict is at least the given one, in their order.
// It holds a few thousand names at a time, and ends after the first error.
func (s *Screener) Scan(
	ctx context.Context,
	entries iter.Seq2[registry.Entry, error],
	least Verdict,
) iter.Seq2[Result, error] {
	size := brandChunk
	for _, index := range s.indexes {
		if !(*store.Index)(index).Backend().Summary().OnlyProtected {
			size = registryChunk
		}
	}
	return ordered.MapChunks(entries, size, func(results []Result, chunk []registry.Entry) ([]Result, error) {
		if len(chunk) == 0 {
			return results, nil
		}
		protected, err := s.onlyProtected(ctx)
		if err != nil {
			return results, err
		}
		room := make([]byte, 0, 256)
		for i := range chunk {
			e := &chunk[i]
			if protected != nil && !e.HashMismatch {
				if id, _, ok := s.stage.QuietName(room, e.Spelling); ok && protected.IsClear(id) {
					if least <= Allow {
						results = append(
							results,
							Result{Entry: *e, Status: confusables.Normalized, Normalized: e.Text, Verdict: Allow},
						)
					}
					continue
				}
			}
			result, err := s.CheckEntry(ctx, *e)
			if err != nil {
				return results, err
			}
			if result.Verdict >= least {
				results = append(results, result)
			}
		}
		return results, ctx.Err()
	})
}

// onlyProtected returns the protected names if the indexes are known to hold no others, and otherwise nil.
func (s *Screener) onlyProtected(ctx context.Context) (*guarded, error) {
	revisions := make([]int64, len(s.indexes))
	for i, index := range s.indexes {
		summary := (*store.Index)(index).Backend().Summary()
		if !summary.OnlyProtected || summary.MayHoldHashes {
			return nil, nil
		}
		revisions[i] = summary.Revision
	}
	return s.protectedAt(ctx, revisions)
}
