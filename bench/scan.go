package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// scan times a scan of host names, beside ICU's skeleton and check of the same names on one core.
func scan() {
	ensscan, sites := build("ensscan", "./cmd/ensscan"), list("honest/sites.txt.gz")
	header("names", "brands", "flagged", "scan", "times ICU's", "peak memory at ten million")
	for _, set := range []struct {
		title string
		names []string
	}{
		{"popular sites", sites[10_000:]},
		{"phishing hosts", list("phishing/unlabelled.txt.gz")},
	} {
		names := slices.Repeat(set.names, 1_000_000/len(set.names)+1)[:1_000_000]
		for _, brands := range []int{1000, 8000} {
			u, icu := besideICU(5, names, ensscan, scanArgs(sites[:brands], lines("hosts.txt", names))...)
			many := append(scanArgs(sites[:brands], lines("hosts.txt", slices.Repeat(names, 10))), "-o", os.DevNull)
			_, memory := peak(ensscan, many...)
			each := float64(u.wall) / float64(len(names))
			flagged := 100 * float64(strings.Count(u.output, "\n")) / float64(len(names))
			const row = "| %s | %d | %.1f%% | %.0f ns a name | %.2f | %.0f MB |\n"
			fmt.Printf(row, set.title, brands, flagged, each, each/icu, memory/1e6)
		}
	}

	dir := must(os.MkdirTemp(work, "db"))
	defer os.RemoveAll(dir)
	db := filepath.Join(dir, "names.db")
	run(ensscan, "index", "add", *corpusPath, "--db", db)
	run(ensscan, "index", "add", lines("brands.txt", sites[:10_000]), "--protected", "--db", db)
	header("one check --db of the corpus, with 10,000 protected names", "time")
	for _, name := range []string{"wa11et", "secure-harb0r-login.example.com"} {
		u := median(51, ensscan, "check", name, "--db", db, "--fail-on", "never")
		fmt.Printf("| %s | %.0f ms |\n", name, milliseconds(u.wall))
	}
}
