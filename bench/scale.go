package main

import (
	"context"
	"fmt"
	"os"
	"runtime"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/registry"
)

// findingsSize returns the bytes a name that an audit's report holds, apart from the names' text.
func findingsSize(labels []string) float64 {
	live := func() float64 {
		runtime.GC()
		runtime.GC() // the second empties the pools
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	before := live()
	entries := registry.Entries(new(confusables.Matcher), labels...)
	report := must(audit.Run(context.Background(), entries, audit.Options{}))
	size := live() - before
	runtime.KeepAlive(report)
	for _, label := range labels {
		size -= float64(len(label))
	}
	return size / float64(len(labels))
}

func scale() {
	labels, ensscan := corpus(), build("ensscan", "./cmd/ensscan")
	findings := findingsSize(labels)
	overheadTitle := fmt.Sprintf("less the text and %.0f for findings", findings)
	header("names", "time", "ns a name", "peak", "bytes a name", overheadTitle)
	var base float64
	for _, copies := range []int{1, 10, 50} {
		path, names := plainText(labels, copies)
		args := []string{"audit", path, "--format", "json", "-o", os.DevNull}
		u, memory := peak(ensscan, args...)
		if copies == 1 {
			u = median(9, ensscan, args...)
			base = float64(u.wall) / float64(names)
		}
		n := float64(names)
		each := float64(u.wall) / n
		overhead := (memory-float64(must(os.Stat(path)).Size()))/n - findings
		const row = "| %d | %.2f s | %.0f (%.2f×) | %.0f MB | %.0f | %.0f |\n"
		fmt.Printf(row, names, u.wall.Seconds(), each, each/base, memory/1e6, memory/n, overhead)
		check(os.Remove(path))
	}
}
