package server

import (
	"context"
	"errors"
	"time"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// screening is the screener and indexes for one set of custom pairs.
type screening struct {
	*screen.Screener
	indexes []*registry.Index
}

// refresh takes up the pairs that another process has stored, unless that has been done since stale was current.
// It fails with registry.ErrStale if another release rebuilt the index.
func (s *service) refresh(ctx context.Context, stale *screening) error {
	s.refreshing.Lock()
	defer s.refreshing.Unlock()
	if s.current.Load() != stale {
		return nil
	}
	database, err := (*store.Index)(stale.indexes[0]).Refresh(ctx)
	if err != nil {
		return err
	}
	options := s.Screening
	options.Matcher = database.Matcher()
	options.Indexes = []*registry.Index{(*registry.Index)(database)}
	for _, old := range stale.indexes[1:] {
		memory := registry.New(options.Matcher)
		if _, err := memory.Add(context.WithoutCancel(ctx), old.All(context.WithoutCancel(ctx))); err != nil {
			return err
		}
		options.Indexes = append(options.Indexes, memory)
	}
	screener, err := screen.New(options)
	if err != nil {
		return err
	}
	s.current.Store(&screening{screener, options.Indexes})
	s.Log.Info("took up the index's new custom pairs", "pairs", len(options.Matcher.Options().Pairs))
	return nil
}

// watch refreshes a service that gets only requests which need no index, such as comparisons.
func (s *service) watch(ctx context.Context) {
	const interval = 2 * time.Second
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		current := s.current.Load()
		step, cancel := context.WithTimeout(ctx, interval)
		if errors.Is(current.indexes[0].Ping(step), registry.ErrStale) {
			_ = s.refresh(step, current) // the next check meets the same fault, and logs it
		}
		cancel()
	}
}
