package main

import (
	"bufio"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/net/idna"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// zone scans a registry's zone, beside the parser that reads its less usual lines.
func zone() {
	ensscan := build("ensscan", "./cmd/ensscan")
	parser := must(filepath.Abs(filepath.Join(work, "zoneparser")))
	run("go", "build", "-o", parser, "./peers/zone")
	header("delegations", "ensscan check", "the parser alone")
	for _, names := range []int{1e6, 1e7} {
		path := writeZone(names)
		args := []string{"check", "-i", path, "--profile", "uts46", "--min-verdict", "review", "--fail-on", "never"}
		ours, memory := peak(ensscan, append(args, "--format", "jsonl", "-o", os.DevNull)...)
		theirs, theirMemory := peak(parser, path)
		const row = "| %d | %.1f s, %.0f MB | %.1f s, %.0f MB |\n"
		fmt.Printf(row, names, ours.wall.Seconds(), memory/1e6, theirs.wall.Seconds(), theirMemory/1e6)
		check(os.Remove(path))
	}
}

// registeredLabels returns the distinct first labels of the ordinary names.
func registeredLabels() []string {
	var labels []string
	for _, path := range must(filepath.Glob(filepath.Join(filepath.Dir(*corpusPath), "ordinary", "*.txt.gz"))) {
		for _, name := range list("ordinary/" + filepath.Base(path)) {
			label, _, isName := strings.Cut(name, ".")
			if isName && len(label) < 50 && !strings.Contains(label, "--") && text.IsASCII(label) {
				labels = append(labels, label)
			}
		}
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

// commonWords returns the words of which labels are most often made, the commonest first.
func commonWords() []string {
	counts := map[string]int{}
	for word := range strings.FieldsSeq(strings.ToLower(strings.Join(list("ordinary/segmented.txt.gz"), " "))) {
		if len(word) >= 3 {
			counts[word]++
		}
	}
	words := slices.Sorted(maps.Keys(counts))
	slices.SortStableFunc(words, func(x, y string) int { return counts[y] - counts[x] })
	return words
}

// writeZone makes a zone in the layout of ICANN's zone service. Its labels are registered ones, first as they are and
// then with one common word after another. Of 1,000 names, 10 are a look-alike of the one before, 7 are not ASCII,
// 40 are signed, 10 have glue, and 200 have four name servers instead of two.
func writeZone(names int) string {
	labels := registeredLabels()
	words := commonWords()
	foreign := slices.DeleteFunc(list("honest/words-ru.txt.gz"), text.IsASCII)
	disguise := strings.NewReplacer("l", "1", "o", "0", "m", "rn", "i", "l")
	random := rand.New(rand.NewPCG(1, 2))

	path := filepath.Join(work, "com.zone")
	file := must(os.Create(path))
	w := bufio.NewWriterSize(file, 1<<20)
	fmt.Fprintln(w, "com.\t900\tin\tsoa\tns.example.net. admin.example.net. 1 1800 900 604800 86400")
	var label string
	for i := range names {
		next := labels[i%len(labels)]
		if round := i / len(labels); round > 0 {
			next += words[round-1]
		}
		switch kind := random.IntN(1000); {
		case kind < 10 && disguise.Replace(label) != label && !strings.HasPrefix(label, "xn--"):
			half := len(label) / 2
			next = label[:half] + disguise.Replace(label[half:])
		case kind >= 997:
			next = must(idna.Punycode.ToASCII(foreign[random.IntN(len(foreign))] + foreign[random.IntN(len(foreign))]))
		case kind >= 993:
			next = must(idna.Punycode.ToASCII(strings.Replace(next, "e", "\u00e9", 1)))
		}
		label = next[:min(len(next), 63)]
		writeDelegation(w, label+".com.", random.IntN(1000))
	}
	check(w.Flush())
	check(file.Close())
	return path
}

func writeDelegation(w *bufio.Writer, name string, kind int) {
	servers := 2
	if kind < 200 {
		servers = 4
	}
	for server := range servers {
		fmt.Fprintf(w, "%s\t172800\tin\tns\tns%d.example.net.\n", name, server)
	}
	if kind%25 == 0 {
		fmt.Fprintf(w, "%s\t86400\tin\tds\t2371 13 2 %s\n", name, strings.Repeat("AB", 32))
		const signature = "%s\t86400\tin\trrsig\tDS 13 2 86400 20270101000000 20261224000000 1 com. %s==\n"
		fmt.Fprintf(w, signature, name, strings.Repeat("A", 86))
	}
	if kind%100 == 1 {
		fmt.Fprintf(w, "ns.%s\t172800\tin\ta\t192.0.2.1\n", name)
	}
}
