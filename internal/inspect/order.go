package inspect

import (
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/bidi"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

// The names whose every order of labels is tried.
const (
	maxPermutedLabels = 5
	maxPermutedBytes  = 512
)

// sameDisplay reports, with a message, that another order of the labels is displayed the same.
func sameDisplay(labels []string) (string, bool) {
	if !slices.ContainsFunc(labels, safe.RightToLeft) {
		return "", false
	}
	// Nothing is reordered across a last label of Latin letters, so it has no other place.
	suffix := ""
	last := labels[len(labels)-1]
	if last != "" && strings.Trim(last, "abcdefghijklmnopqrstuvwxyz") == "" {
		labels = labels[:len(labels)-1]
		suffix = "." + last
	}
	if len(labels) < 2 || !slices.ContainsFunc(labels, hasWeakEnd) {
		return "", false
	}
	name := strings.Join(labels, ".") + suffix
	if len(labels) > maxPermutedLabels || len(labels) > 2 && len(name) > maxPermutedBytes {
		return "right-to-left labels stand among others with no direction, " +
			"in too many orders to rule out one that is displayed the same", true
	}
	shown := bidi.Display(name)
	for _, order := range permutations(labels, 0) {
		other := strings.Join(order, ".") + suffix
		if other != name && bidi.Display(other) == shown {
			return "it is displayed the same as " + safe.Quote(other) + ", whose labels are in another order", true
		}
	}
	return "", false
}

// hasWeakEnd reports a label that can change places. Those that start and end with strong characters keep theirs.
func hasWeakEnd(label string) bool {
	isStrong := func(r rune) bool { return bidi.ClassOf(r).In(1<<bidi.L | 1<<bidi.R | 1<<bidi.AL) }
	runes := text.Runes(label)
	return len(runes) == 0 || !isStrong(runes[0]) || !isStrong(runes[len(runes)-1])
}

// permutations returns every order of the labels that keeps the first few in place.
func permutations(labels []string, fixed int) [][]string {
	if fixed == len(labels) {
		return [][]string{labels}
	}
	var all [][]string
	for i := fixed; i < len(labels); i++ {
		next := slices.Clone(labels)
		next[fixed], next[i] = next[i], next[fixed]
		all = append(all, permutations(next, fixed+1)...)
	}
	return all
}
