package chain

import (
	"sync"
	"time"

	"github.com/ensscan/ensscan/internal/store"
)

// Status is how far a sync has got, for a monitor.
type Status struct {
	// Block is the last that the index has, and Head the last that the node has offered.
	Block, Head uint64
	// BlockTime is zero if it is not known, and LastAnswer if the node has not yet answered.
	BlockTime, LastAnswer time.Time
	// WaitingFor is the fault that is being waited out, if one is.
	WaitingFor string
	// Incomplete is [store.History.Incomplete].
	Incomplete string
}

// progress is the part of a Status that a Syncer keeps.
type progress struct {
	mu      sync.Mutex
	history store.History
	head    uint64
}

func (p *progress) reached(history store.History) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.history = history
}

func (p *progress) offered(head header) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.head = uint64(head.Number)
}

// Recall sets the status to an index's history, for the time until the node first answers.
func (s *Syncer) Recall(history store.History) { s.status.reached(history) }

// Status may be called while the Syncer runs.
func (s *Syncer) Status() Status {
	s.status.mu.Lock()
	defer s.status.mu.Unlock()
	history := &s.status.history
	status := Status{Block: history.Block(), Head: s.status.head, BlockTime: history.BlockTime()}
	status.Incomplete = history.Incomplete()
	if at := s.Node.lastAnswer.Load(); at != 0 {
		status.LastAnswer = time.Unix(at, 0).UTC()
	}
	if failed := s.Node.waitingFor.Load(); failed != nil {
		status.WaitingFor = failed.message
	}
	return status
}
