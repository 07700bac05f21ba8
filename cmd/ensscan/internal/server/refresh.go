package server

import (
	"context"
	"errors"
	"time"

	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// setup is the screener for one set of custom pairs and of lists, and the options that it was made with.
type setup struct {
	*screening.Screener
	options screen.Options
}

func (s *service) use(options screen.Options) error {
	screener, err := screen.New(options)
	if err == nil {
		s.current.Store(&setup{(*screening.Screener)(screener), options})
	}
	return err
}

// reloadOnRequest reads the lists again whenever it is asked to. Requests go on under the old ones meanwhile.
func (s *service) reloadOnRequest(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.Reloads:
		}
		outcome := "done"
		if err := s.reload(); err != nil {
			outcome = "failed"
			s.Log.Error("the files were not reloaded, and the old ones stay in use", "error", err.Error())
		} else {
			s.Log.Info("reloaded the files")
		}
		s.metrics.GetOrCreateCounter(`ensscan_reloads_total{outcome="` + outcome + `"}`).Inc()
	}
}

func (s *service) reload() error {
	s.refreshing.Lock()
	defer s.refreshing.Unlock()
	options := s.current.Load().options
	options.Matcher = s.current.Load().Matcher()
	notes, err := s.Reload(&options)
	for _, note := range notes {
		s.Log.Warn(note)
	}
	if err != nil {
		return err
	}
	return s.use(options)
}

// refresh takes up the pairs that another process has stored, unless that has been done since stale was current.
// It fails with registry.ErrStale if another release rebuilt the index.
func (s *service) refresh(ctx context.Context, stale *setup) error {
	s.refreshing.Lock()
	defer s.refreshing.Unlock()
	if s.current.Load() != stale {
		return nil
	}
	database, err := stale.Index().Refresh(ctx)
	if err != nil {
		return err
	}
	options := stale.options
	options.Matcher = database.Matcher()
	options.Indexes = []*registry.Index{(*registry.Index)(database)}
	for _, old := range stale.options.Indexes[1:] {
		memory := registry.New(options.Matcher)
		if _, err := memory.Add(context.WithoutCancel(ctx), old.All(context.WithoutCancel(ctx))); err != nil {
			return err
		}
		options.Indexes = append(options.Indexes, memory)
	}
	if err := s.use(options); err != nil {
		return err
	}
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
		if errors.Is(current.options.Indexes[0].Ping(step), registry.ErrStale) {
			_ = s.refresh(step, current) // the next check meets the same fault, and logs it
		}
		cancel()
	}
}
