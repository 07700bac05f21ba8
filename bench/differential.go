package main

import (
	"encoding/json"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/normalize"
)

// generated returns seeded names of three kinds: built from the tests' pieces,
// corpus labels with one change, and runs of neighbouring code points.
func generated(seed uint64, labels []string, n int) []string {
	random := rand.New(rand.NewPCG(seed, 0))
	names := slices.Collect(testenv.Names(seed, n/3))
	for len(names) < 2*n/3 {
		runes, other := []rune(labels[random.IntN(len(labels))]), []rune(labels[random.IntN(len(labels))])
		if at := random.IntN(len(runes)); len(runes) < 200 && runes[at] > unicode.MaxASCII {
			end := at + random.IntN(2)
			foreign, own := other[random.IntN(len(other))], runes[random.IntN(len(runes))]
			names = append(names, string(slices.Replace(runes, at, end, foreign, own)))
		}
	}
	for len(names) < n {
		base := random.Int32N([]int32{0x3400, 0x3400, 0x20000, unicode.MaxRune}[random.IntN(4)])
		runes := make([]rune, 1+random.IntN(5))
		for i := range runes {
			runes[i] = base + random.Int32N(64)
		}
		names = append(names, string(runes))
	}
	return names
}

// isWaWithDigits reports the labels that ens-normalize.js refuses against ENSIP-15: U+101D among Myanmar digits.
func isWaWithDigits(name string) bool {
	return strings.ContainsRune(name, 0x101D) && !strings.ContainsFunc(name, func(r rune) bool {
		return r != 0x101D && unicode.Is(unicode.Myanmar, r) && !unicode.IsDigit(r)
	})
}

// differential holds ensip15 to ens-normalize.js on generated names.
func differential() {
	const rounds, each = 10, 300_000
	installJS()
	labels, valid, differ, known := corpus(), 0, 0, 0
	for seed := range uint64(rounds) {
		names := generated(seed, labels, each)
		path := save("names.json", must(json.Marshal(names)))
		output := run("node", "peers/ens.mjs", "answer", path).output
		var answers []*[2]string
		check(json.Unmarshal([]byte(output), &answers))
		for i, name := range names {
			normalized, err := normalize.ENSIP15.Normalize(name)
			pretty, _ := normalize.ENSIP15.Beautify(name)
			if err == nil {
				valid++
			}
			ours, theirs := [2]string{normalized, pretty}, answers[i]
			if err == nil && theirs == nil && isWaWithDigits(name) {
				known++
			} else if (err == nil) != (theirs != nil) || err == nil && *theirs != ours {
				differ++
				if differ <= 20 {
					log.Printf("%+q: ours %+q, %+q, %v; theirs %+q", name, normalized, pretty, err, theirs)
				}
			}
		}
	}
	const summary = "\n%d names, %d of them valid: %d differ, and %d more as docs/profiles.md describes\n"
	fmt.Printf(summary, rounds*each, valid, differ, known)
	if differ > 0 {
		log.Fatal("the answers differ")
	}
}
