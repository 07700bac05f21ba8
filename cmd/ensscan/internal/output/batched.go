package output

import (
	"bufio"
	"io"
	"sync"
	"time"
)

// Batched gathers log lines, so that a busy service does not make a system call for each.
type Batched struct {
	mu     sync.Mutex
	buffer *bufio.Writer
	delay  time.Duration
}

// NewBatched returns a writer that passes everything on to w within delay.
func NewBatched(w io.Writer, delay time.Duration) *Batched {
	return &Batched{buffer: bufio.NewWriterSize(w, 64<<10), delay: delay}
}

func (b *Batched) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(p) > b.buffer.Available() { // lines are never split between writes
		if err := b.buffer.Flush(); err != nil {
			return 0, err
		}
	}
	if b.buffer.Buffered() == 0 {
		time.AfterFunc(b.delay, b.Flush)
	}
	return b.buffer.Write(p)
}

// Flush writes what is waiting. A failure shows in the next Write.
func (b *Batched) Flush() {
	b.mu.Lock()
	defer b.mu.Unlock()
	_ = b.buffer.Flush()
}
