package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	shared "github.com/ensscan/ensscan/internal/corpus"
)

// fromCorpus returns what one of the corpus's methods reads.
func fromCorpus[T any](read func(*shared.Corpus) T) T {
	c := &shared.Corpus{Dir: filepath.Dir(*corpusPath)}
	return must(read(c), c.Err())
}

// list returns the lines of a file beside the corpus.
func list(file string) []string {
	return fromCorpus(func(c *shared.Corpus) []string { return c.Lines(file) })
}

func lines(name string, names []string) string {
	return save(name, []byte(strings.Join(names, "\n")+"\n"))
}

// brandOf returns the letters and digits of a listed entry's first label.
func brandOf(listed string) string {
	if !strings.Contains(listed, " ") {
		listed = shared.LabelOf(listed)
	}
	isSign := func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') }
	return strings.Join(strings.FieldsFunc(listed, isSign), "")
}

// found has the brands in each name that has any.
type found map[string][]string

func (f found) has(row shared.Imitation) bool {
	return slices.Contains(f[row.Name], brandOf(row.Brand))
}

// finder is one way to look for listed brands in names.
type finder struct {
	title string
	find  func(listed, names []string) found
}

func scanArgs(listed []string, names string) []string {
	return []string{
		"check",
		"-i", names,
		"--input-format", "lines",
		"--protect", lines("brands.txt", listed),
		"--profile", "uts46",
		"--min-verdict", "review",
		"--fail-on", "never",
		"--format", "jsonl",
	}
}

func byEnsscan(title, ensscan string, flags ...string) finder {
	return finder{title, func(listed, names []string) found {
		all := found{}
		args := append(scanArgs(listed, lines("hosts.txt", names)), flags...)
		for line := range strings.Lines(run(ensscan, args...).output) {
			var result struct {
				Input   string
				Matches []struct{ Name, Finding string }
			}
			check(json.Unmarshal([]byte(line), &result))
			for _, m := range result.Matches {
				if m.Finding != "" {
					all[result.Input] = append(all[result.Input], brandOf(m.Name))
				}
			}
		}
		return all
	}}
}

// byGrep takes a name that holds a brand's letters and digits before its TLD, with or without hyphens between them.
var byGrep = byRule("grep", strings.Contains)

// byDistance is MetaMask's rule.
var byDistance = byRule("edit distance up to 2", func(label, brand string) bool {
	return len(label) <= len(brand)+2 && len(brand) <= len(label)+2 && levenshtein(label, brand) <= 2
})

func byRule(title string, matches func(label, brand string) bool) finder {
	return finder{title, func(listed, names []string) found {
		all, brands := found{}, make([]string, len(listed))
		for i := range listed {
			brands[i] = brandOf(listed[i])
		}
		for _, name := range names {
			label := strings.ReplaceAll(withoutTLD(name), "-", "")
			for _, brand := range brands {
				if brand != "" && matches(label, brand) {
					all[name] = append(all[name], brand)
				}
			}
		}
		return all
	}}
}

// withoutTLD also drops a leading "www.", as the edit-distance rule and dnstwist do.
func withoutTLD(name string) string {
	return strings.TrimPrefix(name[:max(strings.LastIndexByte(name, '.'), 0)], "www.")
}

func levenshtein(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// byDNSTwist takes a name that is one of dnstwist's permutations, under any TLD.
var byDNSTwist = finder{"dnstwist", func(listed, names []string) found {
	byLabel, all := map[string][]string{}, found{}
	for _, name := range names {
		byLabel[withoutTLD(name)] = append(byLabel[withoutTLD(name)], name)
	}
	for line := range strings.Lines(permutations(listed)) {
		brand, label, _ := strings.Cut(strings.TrimSpace(line), " ")
		for _, name := range byLabel[label] {
			all[name] = append(all[name], brand)
		}
	}
	return all
}}

// permutations keeps what dnstwist makes of a list, since that takes it minutes.
func permutations(listed []string) string {
	var domains strings.Builder
	for _, entry := range listed {
		domains.WriteString(brandOf(entry) + ".com\n")
	}
	file := fmt.Sprintf("dnstwist-%x.txt", xxhash.Sum64String(domains.String()))
	made, err := os.ReadFile(filepath.Join(work, file))
	if err != nil {
		cmd := exec.Command("/usr/bin/python3", "permutations.py")
		cmd.Stdin = strings.NewReader(domains.String())
		made = must(cmd.Output())
		save(file, made)
	}
	return string(made)
}
