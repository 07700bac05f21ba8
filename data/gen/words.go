package main

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"
)

const wordList = "words/en_US-large.txt"

// ordinaryWords returns the sorted words that are written in small letters. That leaves out names, and so brands.
// The list's words of one or two letters, and of three with no vowel, are mostly abbreviations.
func ordinaryWords(in *inputs) []string {
	const longest = 16
	var list []string
	for word := range strings.FieldsSeq(string(in.file(wordList))) {
		isSmall := strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") == ""
		if isSmall && len(word) >= 3 && len(word) <= longest && strings.ContainsAny(word, "aeiouy") {
			list = append(list, word)
		}
	}
	list = append(list, strings.Fields("am an as at be by do go he hi if in is it me my no of on or so to up us we")...)
	slices.Sort(list)
	return slices.Compact(list)
}

func wordTables(in *inputs) *goFile {
	f := newFile("internal/words/tables.go", "the SCOWL word list")
	list := ordinaryWords(in)
	graph := wordGraph{arcs: []uint32{0}, states: map[string]int{}}
	root := graph.add(in, list, 0)
	fmt.Fprintf(f, "// %d words\nconst root = %d\n", len(list), root)
	array(f, "arcs", "arc", graph.arcs, func(arc uint32) string { return strconv.Itoa(int(arc)) })
	array(f, "letterCosts", "uint8", letterCosts(list), strconv.Itoa)
	return f
}

// wordGraph is a minimal automaton of words. See words.arc for the layout.
type wordGraph struct {
	arcs   []uint32
	states map[string]int // by their arcs
}

// add returns the state that accepts what follows the first depth letters of some sorted words, or zero for nothing.
func (g *wordGraph) add(in *inputs, list []string, depth int) int {
	if len(list[0]) == depth {
		list = list[1:]
	}
	var state []uint32
	for len(list) > 0 {
		letter := list[0][depth]
		n := sort.Search(len(list), func(i int) bool { return list[i][depth] > letter })
		next := g.add(in, list[:n], depth+1)
		endsWord := len(list[0]) == depth+1
		list = list[n:]
		state = append(state, uint32(letter-'a')|flagAt(endsWord, 5)|flagAt(len(list) == 0, 6)|in.field(next, 7, 25))
	}
	if state == nil {
		return 0
	}
	key := fmt.Sprint(state)
	if g.states[key] == 0 {
		g.states[key] = len(g.arcs)
		g.arcs = append(g.arcs, state...)
	}
	return g.states[key]
}

// letterCosts gives the surprise of each letter after each two, in eighths of a bit. Zero is the edge of a word.
func letterCosts(list []string) []int {
	const (
		symbols = 27
		// Names are also in other languages, and abbreviations, so part of each chance is spread evenly.
		evenShare = 0.2
	)
	var triples [symbols][symbols][symbols]float64
	var pairs [symbols][symbols]float64
	for _, word := range list {
		var a, b byte
		for _, letter := range []byte(word + "`") { // the character before a
			c := letter - '`'
			triples[a][b][c]++
			pairs[b][c]++
			a, b = b, c
		}
	}
	sum := func(counts [symbols]float64) (total float64) {
		for _, count := range counts {
			total += count
		}
		return total
	}
	var costs []int
	for a := range symbols {
		for b := range symbols {
			for c := range symbols {
				// A rare context falls back on its last letter, which counts as ten more observations.
				chance := (triples[a][b][c] + 10*pairs[b][c]/sum(pairs[b])) / (sum(triples[a][b]) + 10)
				// The conversion stops a fused multiply-add, which would round differently on some processors.
				chance = float64((1-evenShare)*chance) + evenShare/symbols
				costs = append(costs, int(math.Round(-8*math.Log2(chance))))
			}
		}
	}
	return costs
}
