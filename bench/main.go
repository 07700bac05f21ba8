// Command bench measures ensscan beside its peers, and prints Markdown tables.
// It needs Node.js, npm, GNU time, a C compiler and ICU's headers. From this folder:
//
//	go run . [-corpus FILE] [-postgres URL] [-alone] [-zone-names N] [SUITE...]
//
// The suites are peers (the default), worst, scale, disputes, phishing, learn, scan, zone, chain, index,
// cases and differential.
package main

import (
	"cmp"
	"compress/gzip"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// work is the folder for what the suites build.
const work = ".build"

var (
	corpusPath   = flag.String("corpus", "../../shared/corpus/ens-labels.json.gz", "a gzipped JSON array of labels")
	postgresURL  = flag.String("postgres", "", "an empty database for the index and cases suites, which then need psql")
	zoneNames    = flag.Int("zone-names", 160_000_000, "the size of the scale suite's zone, at 160 bytes of disk a name")
	withoutPeers = flag.Bool("alone", false, "leave grep and dnstwist out of the disputes and phishing suites")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	suites := map[string]func(){
		"peers":        peers,
		"worst":        worst,
		"scale":        scale,
		"disputes":     disputes,
		"phishing":     phishing,
		"learn":        learn,
		"scan":         scan,
		"zone":         zone,
		"chain":        chain,
		"index":        index,
		"cases":        cases,
		"differential": differential,
	}
	check(os.MkdirAll(work, 0o755))
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"peers"}
	}
	for _, name := range names {
		if suites[name] == nil {
			log.Fatalf("there is no suite %q", name)
		}
		suites[name]()
	}
	runtime.KeepAlive(sink)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// corpus returns the labels, shuffled the same way each time.
func corpus() []string {
	file := must(os.Open(*corpusPath))
	defer file.Close()
	var labels []string
	check(json.NewDecoder(must(gzip.NewReader(file))).Decode(&labels))
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(labels), func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
	return labels
}

func save(name string, data []byte) string {
	path := filepath.Join(work, name)
	check(os.WriteFile(path, data, 0o644))
	return path
}

// usage is what one process took.
type usage struct {
	output string
	wall   time.Duration
}

func run(name string, args ...string) usage {
	cmd := exec.Command(name, args...)
	var stderr strings.Builder
	cmd.Stderr, cmd.Env = &stderr, append(os.Environ(), "CGO_ENABLED=0")
	start := time.Now()
	out, err := cmd.Output()
	wall := time.Since(start)
	if err != nil {
		log.Fatalf("%s: %v\n%s", name, err, &stderr)
	}
	return usage{string(out), wall}
}

// median runs a command n times, and returns the run with the median time.
func median(n int, name string, args ...string) usage {
	runs := make([]usage, n)
	for i := range runs {
		runs[i] = run(name, args...)
	}
	return medianOf(runs)
}

func medianOf(runs []usage) usage {
	slices.SortFunc(runs, func(a, b usage) int { return cmp.Compare(a.wall, b.wall) })
	return runs[len(runs)/2]
}

// peak runs a command and returns the most memory that it held, in bytes. GNU time starts
// it, since a direct child would inherit this process's own high-water mark.
func peak(name string, args ...string) (usage, float64) {
	report := filepath.Join(work, "peak")
	u := run("time", append([]string{"-f", "%M", "-o", report, name}, args...)...)
	return u, numbers(string(must(os.ReadFile(report))))[0] * 1024
}

func numbers(text string) []float64 {
	var list []float64
	for field := range strings.FieldsSeq(text) {
		list = append(list, must(strconv.ParseFloat(field, 64)))
	}
	return list
}

func build(name, pkg string) string {
	path := must(filepath.Abs(filepath.Join(work, name)))
	run("go", "build", "-C", "..", "-o", path, pkg)
	return path
}

func header(cells ...string) {
	fmt.Printf("\n| %s |\n|%s\n", strings.Join(cells, " | "), strings.Repeat(" --- |", len(cells)))
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }
