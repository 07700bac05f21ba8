package output

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ensscan/ensscan/internal/testenv"
)

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	dir, full := t.TempDir(), errors.New("no space left")
	path := filepath.Join(dir, "report")
	for _, step := range []struct {
		text string
		err  error
		want string
	}{{"old", nil, "old"}, {"half", full, "old"}, {"new", nil, "new"}} {
		err := WriteFile(path, func(w io.Writer) error {
			_, err := io.WriteString(w, step.text)
			testenv.Must(t, err)
			return step.err
		})
		got, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(dir); !errors.Is(err, step.err) || string(got) != step.want || len(files) != 1 {
			t.Errorf("writing %q: %v, leaving %q among %v", step.text, err, got, files)
		}
	}
}

func TestProgress(t *testing.T) {
	var terminal strings.Builder
	p := NewProgress(&terminal, 0)
	p.Show("reading", 1, 2)
	p.Clear()
	bar := strings.Repeat("=", 10) + strings.Repeat(" ", 10)
	if want := "\r[" + bar + "]  50% reading\x1b[K\r\x1b[K"; terminal.String() != want {
		t.Errorf("got %q", terminal.String())
	}
}

func TestALogOfProgressGivesTheStepAndTheTimeLeft(t *testing.T) {
	var log strings.Builder
	p, now := NewProgressLog(&log, 10*time.Second), time.Now()
	p.now = func() time.Time { return now }
	for done := range int64(16) {
		p.Show("comparing", done, 40)
		now = now.Add(time.Second)
	}
	p.Clear()
	if want := "ensscan: comparing: 25%, about 30s left\n"; log.String() != want {
		t.Errorf("got %q", log.String())
	}
}
