package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

// scale audits ever more names, in a fixed amount of memory.
func scale() {
	labels, ensscan := corpus(), build("ensscan", "./cmd/ensscan")
	report := filepath.Join(work, "audit.json")
	header("input", "names", "--memory", "peak", "time", "ns a name", "groups", "report")
	measure := func(title, path, memory string, flags ...string) {
		args := append([]string{"audit", path, "-o", report, "--memory", memory, "--temp-dir", work}, flags...)
		u, most := peak(ensscan, args...)
		names, groups := countsIn(report)
		each, size := float64(u.wall)/float64(names), float64(must(os.Stat(report)).Size())
		const row = "| %s | %d | %s | %.0f MB | %.1f s | %.0f | %d | %.0f MB |\n"
		fmt.Printf(row, title, names, memory, most/1e6, u.wall.Seconds(), each, groups, size/1e6)
		check(os.Remove(report))
	}
	path, _ := plainText(labels, 6)
	measure("six times the corpus", path, "150MB")
	path = writeZone(*zoneNames)
	measure(fmt.Sprintf("a zone of %.1f GB", float64(must(os.Stat(path)).Size())/1e9), path, "4GB", "--profile", "uts46")
	check(os.Remove(path))
}

// countsIn reads the summary at the start of a report.
func countsIn(report string) (names, groups int) {
	file := must(os.Open(report))
	defer file.Close()
	decoder := json.NewDecoder(file)
	for token := must(decoder.Token()); token != "summary"; {
		token = must(decoder.Token())
	}
	var summary struct{ Names, Groups int }
	check(decoder.Decode(&summary))
	return summary.Names, summary.Groups
}
