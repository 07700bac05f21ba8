package main

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look/keyrule"
)

const (
	// maxSteps is what a look.entry can count.
	maxSteps = 7
	// maxLinked bounds the characters that links gather under one key, which keeps keys selective.
	// Past it, only near-identical twins are linked.
	maxLinked = 48
)

// linker adds the steps that give each pair of twins one key.
type linker struct {
	*lookGraph
	// linked counts the characters that links lead to each shape from.
	linked map[rune]int
	// pinned holds the syllables that meet a character of another kind by their letters, and so can take no step.
	pinned runeSet
}

// link returns the twins that now share a key.
func (g *lookGraph) link(twins []twin) []twin {
	l := linker{g, map[rune]int{}, runeSet{}}
	for _, t := range twins {
		if isSyllable(t.a) != isSyllable(t.b) {
			maps.Copy(l.pinned, setOf([]rune(t.a+t.b)...))
		}
	}
	// Those with ASCII go first, so that a letter steps straight to the ASCII that it passes for.
	for _, t := range twins {
		if t.b != "" && t.b[0] < utf8.RuneSelf {
			l.join(t)
		}
	}
	return slices.DeleteFunc(twins, func(t twin) bool { return !l.join(t) })
}

// join reports whether the two sides of a twin share a key, once it has tried to make them.
func (l *linker) join(t twin) bool {
	if isSyllable(t.a) && isSyllable(t.b) {
		return l.joinSyllables(t)
	}
	t.a, t.b = string(l.u.nfd([]rune(t.a)...)), string(l.u.nfd([]rune(t.b)...))
	a, b := []rune(l.displayed(t.a)), []rune(l.displayed(t.b))
	keysA, keysB := l.keys(string(a)), l.keys(string(b))
	if t.published || slices.ContainsFunc(keysA, func(key string) bool { return slices.Contains(keysB, key) }) {
		return true
	}
	shapesA, shapesB := []rune(keysA[0]), []rune(keysB[0])
	// The smaller set of characters is led to the larger. A reading goes to the rarer character, which is a.
	aIsSmaller := len(shapesB) != 1 || len(shapesA) == 1 && l.linked[shapesA[0]] <= l.linked[shapesB[0]]
	return aIsSmaller && l.merge(a, b, shapesA, shapesB, t) || l.merge(b, a, shapesB, shapesA, t) ||
		l.merge(a, b, shapesA, shapesB, t) || l.addReading(a, b, t) || l.addReading(b, a, t) ||
		l.addSequence(a, b, t) || l.addSequence(b, a, t)
}

func isSyllable(s string) bool {
	return utf8.RuneCountInString(s) == 1 && s >= "\uAC00" && s <= "\uD7A3"
}

// joinSyllables links two Hangul syllables as wholes. Linking their letters would give most Korean words one key.
func (l *linker) joinSyllables(t twin) bool {
	root := func(s string) rune {
		r, _ := utf8.DecodeRuneInString(s)
		for len(l.steps[r]) > 0 {
			r, _ = utf8.DecodeRuneInString(l.steps[r][0].to)
		}
		return r
	}
	from, to := root(t.a), root(t.b)
	if l.pinned[from] || !l.pinned[to] && l.linked[from] > l.linked[to] {
		from, to = to, from
	}
	size := l.linked[from] + l.linked[to] + 1
	if from == to || l.pinned[from] || size > maxLinked && t.weight < nearIdentical {
		return from == to
	}
	l.steps[from] = []step{{string(to), t.weight, "fromLink", ""}}
	l.linked[to] = size
	return true
}

// merge leads the one shape of a text to the other text, which adds no reading.
func (l *linker) merge(from, to, fromShapes, toShapes []rune, t twin) bool {
	if len(fromShapes) != 1 || fromShapes[0] < utf8.RuneSelf || len(l.steps[fromShapes[0]]) > 0 || len(toShapes) == 0 {
		return false
	}
	shape, target := fromShapes[0], toShapes[0]
	size := l.linked[shape] + l.linked[target] + 1
	isOwn := len(from) == 1 && from[0] == shape
	toASCII := target < utf8.RuneSelf
	if !toASCII && size > maxLinked && t.weight < nearIdentical {
		return false
	}
	s := step{string(toShapes), t.weight, "fromLink", ""}
	if isOwn && t.position == "anywhere" && t.before+t.after == "" && len(l.keys(string(to))) == 1 {
		s = step{string(to), t.weight, "fromTwin", ""}
	}
	if !l.add(shape, s, false) {
		return false
	}
	l.linked[target] = size
	return true
}

// addReading lets a character also be read as its twin. Each reading multiplies a name's
// keys, so an everyday character, which most names of its script have, gets one only for the same pixels.
func (l *linker) addReading(from, to []rune, t twin) bool {
	if len(from) != 1 || len(to) == 0 || from[0] < utf8.RuneSelf || len(l.steps[from[0]]) >= maxSteps-1 {
		return false
	}
	const identical = 0.99
	if (l.recommended[from[0]] || l.isMark(from[0])) && t.weight < identical ||
		len(l.steps[from[0]]) > 1 && t.weight < nearIdentical {
		return false
	}
	r := from[0]
	if !l.add(r, step{string(to), t.weight, "fromTwin", ""}, false) {
		return false
	}
	if len(l.steps[r]) == 1 {
		l.steps[r] = slices.Insert(l.steps[r], 0, step{"", 1, "asWritten", ""})
	}
	return true
}

// addSequence replaces several characters by their twin.
func (l *linker) addSequence(from, to []rune, t twin) bool {
	_, taken := l.sequences[string(from)]
	_, closesCycle := l.sequences[string(to)]
	if len(from) < 2 || len(to) == 0 || from[1] < utf8.RuneSelf || taken || closesCycle || t.weight < nearIdentical {
		return false
	}
	l.sequences[string(from)] = step{string(to), t.weight, "fromTwin", ""}
	return true
}

// keys returns the text of the key of each reading of s.
func (l *linker) keys(s string) []string {
	if replaced, ok := l.sequences[s]; ok {
		s = replaced.to
	}
	keys := l.shapes(s)
	for i, shapes := range keys {
		var key []byte
		for _, shape := range shapes {
			key = keyrule.Append(key, shape)
		}
		keys[i] = string(key)
	}
	return keys
}

func (g *lookGraph) isMark(r rune) bool { return strings.HasPrefix(g.u.category[r], "M") }

// displayed puts the letters of a right-to-left text in the order of the screen, each before its marks.
func (l *linker) displayed(s string) string {
	const firstRightToLeft, lastRightToLeft = 0x590, 0x8FF
	first, _ := utf8.DecodeRuneInString(s)
	if first < firstRightToLeft || first > lastRightToLeft {
		return s
	}
	var shown, cluster string
	for _, r := range s {
		if !l.isMark(r) {
			shown, cluster = cluster+shown, ""
		}
		cluster += string(r)
	}
	return cluster + shown
}
