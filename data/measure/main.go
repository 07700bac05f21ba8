// Command measure draws text in real fonts, and lists the pairs that look alike in data/measured.txt.
// It needs the Debian packages that fonts.go names. From this folder:
//
//	go run . [-sheets DIR]
//
// docs/likeness.md has the method.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/scripts"
)

func main() {
	fontDir := flag.String("fonts", "/usr/share/fonts", "the `folder` that the font packages install to")
	list := flag.String("o", "../measured.txt", "the `file` to write")
	sheets := flag.String("sheets", "", "also draw the pairs around each threshold, into this `folder`")
	sample := flag.String("draw", "", "only draw the tab-separated pairs of this `file`, into FILE.png")
	flag.Parse()
	if err := run(*fontDir, *list, *sheets, *sample); err != nil {
		fmt.Fprintln(os.Stderr, "measure:", err)
		os.Exit(1)
	}
}

func run(fontDir, list, sheets, sample string) error {
	fonts, err := findFonts(fontDir)
	if err != nil {
		return err
	}
	if sample != "" {
		return drawSample(fonts, sample)
	}
	var near, identical []pair
	var work sync.WaitGroup
	work.Go(func() { near = measureCharacters(fonts) })
	work.Go(func() { identical = measureClusters(fonts) })
	work.Wait()
	if sheets != "" {
		if err := drawThresholds(fonts, near, sheets); err != nil {
			return err
		}
	}
	near = slices.DeleteFunc(near, func(p pair) bool { return !p.isListed() })
	identical = withoutArabicTwins(identical, near)
	return os.WriteFile(list, format(fonts, slices.Concat(near, identical)), 0o644)
}

// position is where in an Arabic word a pair was measured.
type position string

const (
	anywhere position = ""
	joined   position = "joined" // to the next letter: initial or medial
	unjoined position = "unjoined"
)

// pair is two texts, and how alike they are drawn.
type pair struct {
	a, b     string
	position position
	// distance is the mean of the least and the median over the fonts. identical counts the fonts in which it is none.
	distance  float64
	identical int
	// published is true if UTS #39 calls the two confusable.
	published bool
	// isCluster marks a near pair of clusters, whose distance is given as their threshold.
	isCluster bool
}

const header = `# Pairs of texts that real fonts draw alike. Written by data/measure; do not edit.
#
#     text ; text ; likeness ; where
#
# A likeness of 1 means the same pixels in at least one font. "joined" and "unjoined" say whether an Arabic letter has
# to join the next one. "published" marks a confusable of UTS #39 that is listed only for its likeness.
# A pair of marks with no letter is the same on most letters of its script.
#
# Fonts:
`

func format(fonts *fontFiles, pairs []pair) []byte {
	byTexts := func(x, y pair) int {
		return cmp.Or(cmp.Compare(x.a, y.a), cmp.Compare(x.b, y.b), cmp.Compare(x.position, y.position))
	}
	slices.SortFunc(pairs, func(x, y pair) int { return cmp.Or(byTexts(x, y), y.identical-x.identical) })
	pairs = slices.CompactFunc(pairs, func(x, y pair) bool { return byTexts(x, y) == 0 })
	out := []byte(header)
	for _, version := range fonts.versions {
		out = fmt.Appendf(out, "#   %s\n", version)
	}
	out = append(out, '\n')
	for _, p := range pairs {
		where := string(p.position)
		if !p.isAlike() {
			where = "published"
		}
		const line = "%s ; %s ; %g ; %s # %s\n"
		out = fmt.Appendf(out, line, codePoints(p.a), codePoints(p.b), p.likeness(), where, shown(p))
	}
	return out
}

func codePoints(s string) string { return strings.Trim(fmt.Sprintf("%U", []rune(s)), "[]") }

// shown leaves out text that would reorder its line.
func shown(p pair) string {
	if safe.RightToLeft(p.a + p.b) {
		return scripts.Of([]rune(p.a)[0]).String()
	}
	return safe.Text(p.a) + " " + safe.Text(p.b)
}
