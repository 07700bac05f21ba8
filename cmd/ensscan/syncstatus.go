package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/chain"
	"github.com/ensscan/ensscan/internal/render/sheet"
)

// warn prints a note at once, for a command that may never end.
func (a *app) warn(note string) {
	a.note(note)
	a.printNotes()
}

func (a *app) showBlocks(done, total uint64) {
	if done == total {
		a.progress.Clear()
	} else {
		a.progress.Show("reading "+sheet.Count(int64(total))+" blocks", int64(done), int64(total))
	}
}

// noteWaits says why a request has been waiting for a second or more, and says so again every minute.
func (a *app) noteWaits() func(chain.Wait) {
	var mu sync.Mutex
	var last time.Time
	var lastWhy string
	return func(w chain.Wait) {
		mu.Lock()
		defer mu.Unlock()
		isNews := w.Why.Error() != lastWhy && time.Since(last) >= 5*time.Second
		if w.Total >= time.Second && (isNews || w.For >= time.Minute || time.Since(last) >= time.Minute) {
			last, lastWhy = time.Now(), w.Why.Error()
			a.warn(fmt.Sprintf("%v; waiting %v before trying again", w.Why, w.For.Round(100*time.Millisecond)))
		}
	}
}

// syncStatus is the content of --status-file.
type syncStatus struct {
	UpdatedAt     time.Time `json:"updated_at"`
	Block         uint64    `json:"block"`
	Head          uint64    `json:"head"`
	BlocksBehind  uint64    `json:"blocks_behind"`
	BlockTime     time.Time `json:"block_time,omitzero"`
	SecondsBehind *int64    `json:"seconds_behind,omitempty"`
	LastAnswer    time.Time `json:"last_answer,omitzero"`
	WaitingFor    string    `json:"waiting_for,omitempty"`
	Partial       bool      `json:"partial"`
}

func statusOf(s chain.Status, now time.Time) syncStatus {
	v := syncStatus{UpdatedAt: now.UTC().Truncate(time.Second), Block: s.Block, Head: s.Head, BlockTime: s.BlockTime}
	v.BlocksBehind, v.Partial = s.Head-min(s.Block, s.Head), s.Incomplete != ""
	v.LastAnswer, v.WaitingFor = s.LastAnswer, s.WaitingFor
	if !s.BlockTime.IsZero() {
		v.SecondsBehind = new(max(now.Unix()-s.BlockTime.Unix(), 0))
	}
	return v
}

// reportStatus replaces a file with the sync's status now, at each tick, and when it is stopped.
func (a *app) reportStatus(syncer *chain.Syncer, path string, tick time.Duration) (stop func(), err error) {
	if path == "" {
		return func() {}, nil
	}
	if !mayReplace(path) {
		return nil, fmt.Errorf("%s is not a status file, and would be overwritten", path)
	}
	write := func() error { return writeStatus(path, statusOf(syncer.Status(), time.Now())) }
	if err := write(); err != nil {
		return nil, err
	}
	ticker, stopped := time.NewTicker(min(tick, 10*time.Second)), make(chan struct{})
	var writer sync.WaitGroup
	writer.Go(func() {
		var last error
		for isOver := false; !isOver; {
			select {
			case <-stopped:
				isOver = true
			case <-ticker.C:
			}
			err := write()
			if err != nil && last == nil {
				a.warn(err.Error())
			}
			last = err
		}
	})
	return func() {
		ticker.Stop()
		close(stopped)
		writer.Wait()
	}, nil
}

// mayReplace is true if there is nothing at a path, or an earlier status.
func mayReplace(path string) bool {
	const longestStatus = 4096
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() > longestStatus {
		return err != nil
	}
	var status syncStatus
	data, _ := os.ReadFile(path) // writing it meets the same error
	return len(data) == 0 || json.Unmarshal(data, &status) == nil && !status.UpdatedAt.IsZero()
}

func writeStatus(path string, status syncStatus) error {
	data, err := json.Marshal(status)
	if err == nil {
		err = os.WriteFile(path+".tmp", append(data, '\n'), 0o666)
	}
	if err == nil {
		err = os.Rename(path+".tmp", path)
	}
	if cause := errors.Unwrap(err); cause != nil {
		return fmt.Errorf("cannot write %s: %w", path, cause)
	}
	return err
}
