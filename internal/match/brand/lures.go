package brand

import (
	"slices"
)

// strength is how much a word beside a brand says of phishing.
type strength uint8

const (
	noLure strength = iota
	weakLure
	strongLure
)

// lureTrie finds lures by their symbols, so that "waiiet" is one. State zero is the start.
type lureTrie struct {
	next     [][lureSymbols]uint16
	strength []strength
}

const lureSymbols = 32

// lureColumn puts ASCII symbols in distinct columns. No lure has any other symbol.
func lureColumn(s symbol) byte {
	switch {
	case s >= 'a' && s <= 'z':
		return s - 'a'
	case s == '2':
		return 26
	case s == '6':
		return 27
	}
	return lureSymbols - 1
}

func (t *lureTrie) add(word []symbol, s strength) {
	state := 0
	for _, c := range word {
		if t.next[state][lureColumn(c)] == 0 {
			t.next[state][lureColumn(c)] = uint16(len(t.next))
			t.next = append(t.next, [lureSymbols]uint16{})
			t.strength = append(t.strength, noLure)
		}
		state = int(t.next[state][lureColumn(c)])
	}
	t.strength[state] = max(t.strength[state], s)
}

// lures holds the words forwards and backwards.
type lures struct{ forward, backward lureTrie }

func newLures(extra []string) *lures {
	const minPlural = 4 // "apps" would do, but "ids" and "gos" end too many words
	l := new(lures)
	for _, t := range []*lureTrie{&l.forward, &l.backward} {
		t.next = make([][lureSymbols]uint16, 1, 16*len(strongLures))
		t.strength = []strength{noLure}
	}
	add := func(word string, s strength) {
		symbols := make([]symbol, len(word))
		for i := range word {
			symbols[i] = asciiSymbols[word[i]]
		}
		l.forward.add(symbols, s)
		slices.Reverse(symbols)
		l.backward.add(symbols, s)
	}
	for s, list := range [][]string{weakLure: weakLures[:], strongLure: slices.Concat(strongLures[:], extra)} {
		for _, word := range list {
			add(word, strength(s))
			if len(word) >= minPlural {
				add(word+"s", strength(s))
			}
		}
	}
	return l
}

// markEdges sets the edges that runs of lures reach from clean ones. No lure crosses a separator.
// It looks at the first n symbols, and returns the strongest lure that it met.
func (l *lures) markEdges(f *form, n int) strength {
	best := noLure
	for start := range n {
		if f.edges[start]&mayStart == 0 {
			continue
		}
		state := uint16(0)
		for i := start; i < n && (i == start || f.edges[i]&separated == 0); i++ {
			state = l.forward.next[state][lureColumn(f.symbols[i])]
			if state == 0 {
				break
			}
			if l.forward.strength[state] != noLure {
				f.edges[i+1] |= afterLure
				best = max(best, l.forward.strength[state])
			}
		}
	}
	for end := n; end > 0; end-- {
		if f.edges[end]&mayEnd == 0 {
			continue
		}
		state := uint16(0)
		for i := end - 1; i >= 0 && (i == end-1 || f.edges[i+1]&separated == 0); i-- {
			state = l.backward.next[state][lureColumn(f.symbols[i])]
			if state == 0 {
				break
			}
			if l.backward.strength[state] != noLure {
				f.edges[i] |= beforeLure
				best = max(best, l.backward.strength[state])
			}
		}
	}
	return best
}

// lure is a word that was found, by the indexes of its symbols.
type lure struct {
	strength   strength
	start, end int
}

// strongest returns the best lure among the symbols from start to end, which stands as a word of its own there.
// A strong one of six letters or more is seldom part of another word, and need only start like one.
func (l *lures) strongest(f *form, start, end int) lure {
	const unmistakable = 6
	var best lure
	for from := start; from < end; from++ {
		if from > start && f.edges[from]&(mayStart|beforeLure) == 0 {
			continue
		}
		state := uint16(0)
		for i := from; i < end && (i == from || f.edges[i]&separated == 0); i++ {
			state = l.forward.next[state][lureColumn(f.symbols[i])]
			if state == 0 {
				break
			}
			found := lure{l.forward.strength[state], from, i + 1}
			ends := found.end == end || f.edges[found.end]&mayEnd != 0 ||
				found.strength == strongLure && found.end-from >= unmistakable
			longer := found.strength == best.strength && found.start == best.start
			if ends && found.strength != noLure && (found.strength > best.strength || longer) {
				best = found
			}
		}
	}
	return best
}

// is reports whether symbols are one lure.
func (l *lures) is(symbols []symbol) bool {
	state := uint16(0)
	for _, s := range symbols {
		state = l.forward.next[state][lureColumn(s)]
		if state == 0 {
			return false
		}
	}
	return l.forward.strength[state] != noLure
}

// startsStrong reports symbols that start with a strong lure.
func (l *lures) startsStrong(symbols []symbol) bool {
	state := uint16(0)
	for _, s := range symbols {
		state = l.forward.next[state][lureColumn(s)]
		if state == 0 || l.forward.strength[state] == strongLure {
			break
		}
	}
	return l.forward.strength[state] == strongLure
}
