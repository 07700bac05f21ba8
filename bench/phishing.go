package main

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// list returns the words of a file beside the corpus.
func list(name string) []string {
	file := must(os.Open(filepath.Join(filepath.Dir(*corpusPath), name)))
	defer file.Close()
	var content io.Reader = file
	if strings.HasSuffix(name, ".gz") {
		content = must(gzip.NewReader(file))
	}
	return strings.Fields(string(must(io.ReadAll(content))))
}

func lines(name string, names []string) string {
	return save(name, []byte(strings.Join(names, "\n")+"\n"))
}

func brandOf(domain string) string {
	brand, _, _ := strings.Cut(domain, ".")
	return brand
}

// finder returns the brands that it finds in each name that has any.
type finder func(domains, names []string) map[string][]string

func scanArgs(domains []string, names string) []string {
	return []string{
		"check",
		"-i", names,
		"--input-format", "lines",
		"--protect", lines("brands.txt", domains),
		"--profile", "uts46",
		"--min-verdict", "review",
		"--fail-on", "never",
		"--format", "jsonl",
	}
}

func byEnsscan(ensscan string) finder {
	return func(domains, names []string) map[string][]string {
		found := map[string][]string{}
		for line := range strings.Lines(run(ensscan, scanArgs(domains, lines("hosts.txt", names))...).output) {
			var result struct {
				Input   string
				Matches []struct{ Name, Finding string }
			}
			check(json.Unmarshal([]byte(line), &result))
			for _, m := range result.Matches {
				if m.Finding != "" {
					found[result.Input] = append(found[result.Input], brandOf(m.Name))
				}
			}
		}
		return found
	}
}

func byRule(matches func(name, domain string) bool) finder {
	return func(domains, names []string) map[string][]string {
		found := map[string][]string{}
		for _, name := range names {
			for _, domain := range domains {
				if matches(name, domain) {
					found[name] = append(found[name], brandOf(domain))
				}
			}
		}
		return found
	}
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
func byDNSTwist(domains []string) finder {
	cmd := exec.Command("/usr/bin/python3", "permutations.py")
	cmd.Stdin = strings.NewReader(strings.Join(domains, "\n"))
	made := map[string]bool{}
	for line := range strings.Lines(string(must(cmd.Output()))) {
		made[strings.TrimSpace(line)] = true
	}
	return byRule(func(name, domain string) bool { return made[brandOf(domain)+" "+withoutTLD(name)] })
}

// phishing prints recall and alarms. The brands with ten reports or more are sorted by name, and dealt into two halves.
func phishing() {
	domains, sites := list("phishing/brands.txt"), list("honest/sites.txt.gz")
	reported := map[string][]string{}
	var names []string
	for row := range slices.Chunk(list("phishing/reported.tsv")[2:], 2) {
		reported[row[1]] = append(reported[row[1]], row[0])
		names = append(names, row[0])
	}
	maps.DeleteFunc(reported, func(_ string, names []string) bool { return len(names) < 10 })
	others := slices.DeleteFunc(slices.Clone(sites), func(site string) bool {
		isInSite := func(domain string) bool { return strings.Contains("."+site+".", "."+brandOf(domain)+".") }
		return slices.ContainsFunc(domains, isInSite)
	})
	ours := byEnsscan(build("ensscan", "./cmd/ensscan"))
	holdsBrand := func(name, domain string) bool { return strings.Contains(name, brandOf(domain)) }
	isNearBrand := func(name, domain string) bool { return levenshtein(withoutTLD(name), brandOf(domain)) <= 2 }
	header("method", "mean recall", "tuned half", "other half", "alarms in the sites")
	for _, method := range []struct {
		title string
		find  finder
	}{
		{"ensscan", ours},
		{"substring search", byRule(holdsBrand)},
		{"edit distance up to 2", byRule(isNearBrand)},
		{"dnstwist's permutations", byDNSTwist(domains)},
	} {
		found := method.find(domains, names)
		var sums, counts [2]float64
		for i, brand := range slices.Sorted(maps.Keys(reported)) {
			for _, name := range reported[brand] {
				if slices.Contains(found[name], brand) {
					sums[i%2] += 100 / float64(len(reported[brand]))
				}
			}
			counts[i%2]++
		}
		mean, tuned, other := (sums[0]+sums[1])/(counts[0]+counts[1]), sums[0]/counts[0], sums[1]/counts[1]
		alarms := len(method.find(domains, others))
		fmt.Printf("| %s | %.1f%% | %.1f%% | %.1f%% | %d |\n", method.title, mean, tuned, other, alarms)
	}

	header("names", "protected", "flagged")
	share := func(file, title string, domains []string) {
		names := list(file)
		flagged := len(ours(domains, names))
		percent := 100 * float64(flagged) / float64(len(names))
		fmt.Printf("| %s | %s | %d of %d, %.2f%% |\n", file, title, flagged, len(names), percent)
	}
	share("honest/universities.txt.gz", "the first 1,000 sites", sites[:1000])
	share("honest/universities.txt.gz", "the next 1,000 sites", sites[1000:2000])
	share("honest/near-misses.txt", "their own brands", list("honest/near-misses-brands.txt"))
	share("phishing/unlabelled.txt.gz", "the phishing brands", domains)
}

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
		icu := timeICU(set.names)
		for _, brands := range []int{1000, 8000} {
			u := median(5, ensscan, scanArgs(sites[:brands], lines("hosts.txt", names))...)
			many := append(scanArgs(sites[:brands], lines("hosts.txt", slices.Repeat(names, 10))), "-o", os.DevNull)
			_, memory := peak(ensscan, many...)
			each := float64(u.wall) / float64(len(names))
			flagged := 100 * float64(strings.Count(u.output, "\n")) / float64(len(names))
			const row = "| %s | %d | %.1f%% | %.0f ns a name | %.2f | %.0f MB |\n"
			fmt.Printf(row, set.title, brands, flagged, each, each/(icu[0]+icu[1]), memory/1e6)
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
