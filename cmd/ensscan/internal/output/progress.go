package output

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

// Progress says how far a step has got, once work has gone on for a moment. A nil Progress says nothing.
type Progress struct {
	mu sync.Mutex
	w  io.Writer
	// isBar is true on a terminal, where one line is drawn again and again.
	isBar bool
	every time.Duration
	next  time.Time
	drawn bool

	// step is the last that was shown. It was first seen at since, with doneThen done.
	step     string
	since    time.Time
	doneThen int64
	now      func() time.Time
}

// NewProgress returns a bar on the terminal w that stays hidden for delay.
func NewProgress(w io.Writer, delay time.Duration) *Progress {
	return &Progress{w: w, isBar: true, every: 100 * time.Millisecond, next: time.Now().Add(delay), now: time.Now}
}

// NewProgressLog returns a Progress that writes a line every so often.
func NewProgressLog(w io.Writer, every time.Duration) *Progress {
	return &Progress{w: w, every: every, next: time.Now().Add(every), now: time.Now}
}

// Show reports that done of total is done. A zero total is an unknown one.
func (p *Progress) Show(step string, done, total int64) {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	now := p.now()
	if step != p.step || done < p.doneThen {
		p.step, p.since, p.doneThen = step, now, done
	}
	if now.Before(p.next) {
		return
	}
	p.next, p.drawn = now.Add(p.every), p.isBar
	const width = 20
	if total > 0 {
		done = min(done, total)
	}
	switch {
	case total <= 0 && p.isBar:
		fmt.Fprintf(p.w, "\r%s %d\x1b[K", step, done)
	case total <= 0:
		fmt.Fprintf(p.w, "ensscan: %s %d\n", step, done)
	case p.isBar:
		bar := strings.Repeat("=", int(done*width/total))
		fmt.Fprintf(p.w, "\r[%-*s] %3d%% %s%s\x1b[K", width, bar, done*100/total, step, p.timeLeft(now, done, total))
	default:
		fmt.Fprintf(p.w, "ensscan: %s: %d%%%s\n", step, done*100/total, p.timeLeft(now, done, total))
	}
}

// timeLeft is that of the step, at the pace that it has had. It is empty until that is known.
func (p *Progress) timeLeft(now time.Time, done, total int64) string {
	taken := now.Sub(p.since)
	if taken < time.Second || done <= p.doneThen {
		return ""
	}
	left := time.Duration(float64(taken) * float64(total-done) / float64(done-p.doneThen))
	return fmt.Sprintf(", about %v left", left.Round(time.Second))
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
