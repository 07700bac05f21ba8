//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
)

// manyNames is more than an audit holds in a megabyte, and more than a pipe holds.
func manyNames() string {
	var names strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&names, "wallet%d\nwa11et%d\n", i, i)
	}
	return names.String()
}

func TestMemoryChangesNoReport(t *testing.T) {
	for _, args := range []string{"audit --format json", "audit --format csv", "audit --format html", "pairs"} {
		var reports []string
		for _, memory := range []string{"1GB", "1MB"} {
			cmd := command(t, append(strings.Fields(args), "--memory", memory)...)
			cmd.Stdin = strings.NewReader(manyNames())
			out, err := cmd.Output()
			testenv.Must(t, err)
			reports = append(reports, string(out))
		}
		if reports[0] != reports[1] || len(reports[0]) < 500 {
			t.Errorf("%s: %d bytes in memory, and %d on disk", args, len(reports[0]), len(reports[1]))
		}
	}
}

// earlierReport returns a report's path in a folder of its own, and a check that the folder is as it was.
func earlierReport(t *testing.T) (path string, isUntouched func() bool) {
	path = filepath.Join(t.TempDir(), "report.json")
	testenv.Must(t, os.WriteFile(path, []byte("earlier"), 0o644))
	return path, func() bool {
		files, _ := os.ReadDir(filepath.Dir(path))
		content, _ := os.ReadFile(path)
		return len(files) == 1 && string(content) == "earlier"
	}
}

func TestAFullDiskLeavesTheEarlierReport(t *testing.T) {
	needShell(t)
	report, isUntouched := earlierReport(t)
	const script = `ulimit -f 100; ensscan audit --memory 1MB --temp-dir "$1" -o "$2"`
	cmd := exec.CommandContext(t.Context(), "sh", "-c", script, "sh", filepath.Dir(report), report)
	cmd.Stdin = strings.NewReader(manyNames())
	out, err := cmd.CombinedOutput()
	want := "cannot keep temporary files in " + filepath.Dir(report) + ": file too large; give another --temp-dir"
	if exitStatus(err) != exitError || !strings.Contains(string(out), want) || !isUntouched() {
		t.Errorf("got %v: %s", err, out)
	}
}

func TestAnInterruptedAuditLeavesNoFile(t *testing.T) {
	for _, s := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if s != syscall.SIGHUP || !signal.Ignored(s) {
			interruptAnAudit(t, s)
		}
	}
}

func interruptAnAudit(t *testing.T, s syscall.Signal) {
	report, isUntouched := earlierReport(t)
	cmd := command(t, "audit", "--memory", "1MB", "--temp-dir", filepath.Dir(report), "-o", report)
	stdin, err := cmd.StdinPipe()
	testenv.Must(t, err)
	testenv.Must(t, cmd.Start())
	_, err = stdin.Write([]byte(strings.Repeat(manyNames(), 8)))
	testenv.Must(t, err)
	testenv.Must(t, cmd.Process.Signal(s))
	if status := exitStatus(cmd.Wait()); status != 128+int(s) || !isUntouched() {
		t.Errorf("%v: exit status %d", s, status)
	}
}
