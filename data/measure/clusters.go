package main

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
)

// complexScripts are those whose marks spell words, and whose fonts reorder, join and stack them.
// The others that have such marks are not in everyday use, and are not accepted in ENS.
var complexScripts = []string{
	"Arab", "Beng", "Deva", "Gujr", "Guru", "Hebr", "Khmr", "Knda", "Laoo",
	"Mlym", "Mymr", "Orya", "Sinh", "Taml", "Telu", "Thaa", "Thai", "Tibt",
}

// alphabet returns the letters and the marks of a script that are recommended, or that ENS accepts.
func alphabet(code string) (letters, marks []string) {
	script, _ := scripts.Lookup(code)
	for r := rune(0x300); r < 0x10000; r++ {
		inUse := scripts.IsAllowed(r) || unicode.Is(normalize.ENSIP15.Characters(), r)
		if !inUse || scripts.Of(r) != script && (!ucd.Of(r).IsMark() || !scripts.Extensions(r).Has(script)) {
			continue
		}
		if ucd.Of(r).IsMark() {
			marks = append(marks, string(r))
		} else if ucd.Of(r).IsLetter() {
			letters = append(letters, string(r))
		}
	}
	return letters, marks
}

// clusters yields each letter with up to two marks in either order, and each two letters, apart and as a conjunct.
func clusters(letters, marks []string) iter.Seq[string] {
	return func(yield func(string) bool) {
		isNotVirama := func(mark string) bool { return norm.NFC.PropertiesString(mark).CCC() != 9 }
		viramas := slices.DeleteFunc(slices.Clone(marks), isNotVirama)
		for _, letter := range letters {
			all := []string{letter}
			for _, first := range marks {
				all = append(all, letter+first)
				for _, second := range marks {
					all = append(all, letter+first+second)
				}
			}
			for _, other := range letters {
				all = append(all, letter+other)
				for _, virama := range viramas {
					all = append(all, letter+virama+other)
				}
			}
			for _, text := range all {
				if isAccepted(text) && !yield(text) {
					return
				}
			}
		}
	}
}

// measureClusters finds the clusters of each complex script that Noto Sans or Noto Serif draws with the same pixels,
// and those of different lengths that either draws nearly the same, as a vowel sign and the two that it is made of.
func measureClusters(fonts *fontFiles) []pair {
	p := newPainter()
	var pairs []pair
	for _, code := range complexScripts {
		letters, marks := alphabet(code)
		texts := slices.Collect(clusters(letters, marks))
		same, near := map[[2]string]bool{}, map[[2]string]bool{}
		for _, stack := range fonts.stacks[:2] {
			byHash := map[uint64][]string{}
			var subjects []subject
			for _, text := range texts {
				f := fontFor(stack, text)
				if f == nil {
					continue
				}
				ink := p.paint(f, text)
				hash := ink.hash()
				for _, other := range byHash[hash] {
					same[ordered(text, other)] = true
				}
				byHash[hash] = append(byHash[hash], text)
				if !isPointed(text) {
					subjects = appendSubject(subjects, text, glanceOf(ink), withinClusters)
				}
			}
			for _, texts := range nearPairs(subjects) {
				near[texts] = isRespelling(texts)
			}
		}
		for _, texts := range generalize(same, len(letters)) {
			pairs = append(pairs, pair{a: texts[0], b: texts[1], identical: 1})
		}
		maps.DeleteFunc(near, func(texts [2]string, isWanted bool) bool { return !isWanted || same[texts] })
		for _, texts := range generalize(near, len(letters)) {
			pairs = append(pairs, pair{a: texts[0], b: texts[1], distance: withinClusters, isCluster: true})
		}
	}
	return pairs
}

// isPointed reports text with optional vowel points, which are matched as accents whatever they look like.
func isPointed(text string) bool {
	isMark := func(r rune) bool { return ucd.Of(r).IsMark() }
	return look.HasOptionalPoints(firstRune(text)) && strings.ContainsFunc(text, isMark)
}

// isRespelling reports one character against two others, in the same surroundings.
func isRespelling(texts [2]string) bool {
	a, b := []rune(texts[0]), []rune(texts[1])
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a)*len(b) == 2
}

// generalize replaces the pairs that differ in their marks in one way on most letters by those marks alone.
// It leaves out a pair that only adds the same mark or letter to another.
func generalize(same map[[2]string]bool, letters int) [][2]string {
	marksOf := func(texts [2]string) (marks [2]string, ok bool) {
		size := utf8.RuneLen(firstRune(texts[0]))
		if firstRune(texts[0]) != firstRune(texts[1]) || len(texts[0]) == size || len(texts[1]) == size {
			return marks, false
		}
		return [2]string{texts[0][size:], texts[1][size:]}, true
	}
	counts := map[[2]string]int{}
	for texts := range same {
		if marks, ok := marksOf(texts); ok {
			counts[marks]++
		}
	}
	general := map[[2]string]bool{}
	for texts := range same {
		if marks, ok := marksOf(texts); ok && counts[marks]*3 >= letters {
			texts = marks
		}
		general[texts] = true
	}
	var kept [][2]string
	for texts := range general {
		if !isImplied(texts, general) {
			kept = append(kept, texts)
		}
	}
	return kept
}

func isImplied(texts [2]string, pairs map[[2]string]bool) bool {
	a, b := []rune(texts[0]), []rune(texts[1])
	listed := func(a, b []rune) bool {
		return pairs[[2]string{string(a), string(b)}] || pairs[[2]string{string(b), string(a)}]
	}
	isMark := func(r rune) bool { return ucd.Of(r).IsMark() }
	if a[0] == b[0] && listed(a[1:], b[1:]) && (isMark(a[0]) || isMark(a[1])) {
		return true
	}
	return a[len(a)-1] == b[len(b)-1] && listed(a[:len(a)-1], b[:len(b)-1])
}

// withoutArabicTwins leaves out the pairs of two letters that the pairs of single letters already account for.
func withoutArabicTwins(clusters, letters []pair) []pair {
	same := map[pair]bool{}
	for _, p := range letters {
		same[pair{a: p.a, b: p.b, position: p.position}] = p.identical > 0
		same[pair{a: p.b, b: p.a, position: p.position}] = p.identical > 0
	}
	return slices.DeleteFunc(clusters, func(p pair) bool {
		a, b := strings.Split(p.a, ""), strings.Split(p.b, "")
		isSame := func(i int, where position) bool {
			return a[i] == b[i] || same[pair{a: a[i], b: b[i], position: where}]
		}
		return len(a) == 2 && len(b) == 2 && isArabicLetter(a[1]) && isSame(0, joined) && isSame(1, unjoined)
	})
}
