//go:build !race

// The race detector empties pools at random, so it would count other allocations.

package main

import (
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
)

// Times vary too much to be tested, but what a command allocates for each name hardly varies at all. Each ceiling is
// about a tenth above what was measured. Lower one when a change earns it, and raise one only for a good feature.
func TestAllocationsForEachName(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	save := func(lines []string) string {
		path := filepath.Join(t.TempDir(), "names.txt")
		testenv.Must(t, os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o644))
		return path
	}
	var labels []string
	for _, label := range testenv.Corpus(t) {
		if !strings.ContainsAny(label, "\r\n") {
			labels = append(labels, label)
		}
	}
	sites := strings.Fields(string(testenv.Shared(t, "corpus/honest/sites.txt.gz")))
	brands, hosts := sites[:1000], sites[10_000:]
	audit := []string{"audit", save(labels), "--format", "json", "--memory", "4GB"}
	scan := []string{"check", "-i", save(hosts), "--protect", save(brands), "--profile", "uts46"}
	scan = append(scan, "--min-verdict", "review", "--format", "jsonl")
	for _, c := range []struct {
		args                       []string
		names                      int
		mostAllocations, mostBytes float64
	}{
		{audit, len(labels), 3.8, 490},
		{scan, len(hosts), 5.0, 390},
	} {
		var before, after runtime.MemStats
		a := newApp()
		root := a.root()
		root.SetArgs(append(c.args, "-o", os.DevNull))
		runtime.ReadMemStats(&before)
		testenv.Must(t, root.ExecuteContext(t.Context()))
		runtime.ReadMemStats(&after)
		a.finish()
		allocations := float64(after.Mallocs-before.Mallocs) / float64(c.names)
		bytes := float64(after.TotalAlloc-before.TotalAlloc) / float64(c.names)
		t.Logf("%s: %.2f allocations and %.0f bytes a name", c.args[0], allocations, bytes)
		if allocations > c.mostAllocations || bytes > c.mostBytes {
			t.Errorf("%s may take %.2f allocations and %.0f bytes", c.args[0], c.mostAllocations, c.mostBytes)
		}
	}
}
