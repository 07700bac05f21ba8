package output

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

// Progress is a one-line bar that appears once work has gone on for a moment. A nil Progress draws nothing.
type Progress struct {
	mu    sync.Mutex
	w     io.Writer
	next  time.Time
	drawn bool
}

// NewProgress returns a bar on the terminal w that stays hidden for delay.
func NewProgress(w io.Writer, delay time.Duration) *Progress {
	return &Progress{w: w, next: time.Now().Add(delay)}
}

// Show reports that done of total is done. A zero total is an unknown one.
func (p *Progress) Show(what string, done, total int64) {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if now.Before(p.next) {
		return
	}
	p.next, p.drawn = now.Add(100*time.Millisecond), true
	if total <= 0 {
		fmt.Fprintf(p.w, "\r%s %d\x1b[K", what, done)
		return
	}
	const width = 30
	done = min(done, total)
	filled := int(done * width / total)
	bar := strings.Repeat("=", filled) + strings.Repeat(" ", width-filled)
	fmt.Fprintf(p.w, "\r[%s] %3d%% %s\x1b[K", bar, done*100/total, what)
}

// Clear takes the bar off the screen.
func (p *Progress) Clear() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.drawn {
		fmt.Fprint(p.w, "\r\x1b[K")
	}
	p.drawn = false
}
