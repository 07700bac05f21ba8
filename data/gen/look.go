package main

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/look/keyrule"
	"github.com/ensscan/ensscan/internal/look/pairlist"
)

// step says that some text can pass for other text. See look.step.
type step struct {
	to     string
	weight float64
	origin string // the name of a look.origin constant
	note   string
}

// lookGraph is the steps of each character, best first, and of some sequences. It has no cycle.
type lookGraph struct {
	u         *unicodeData
	steps     map[rune][]step
	sequences map[string]step
	// recommended holds the characters that UTS #39 recommends for identifiers.
	recommended runeSet
}

func lookTables(in *inputs, u *unicodeData) *goFile {
	twins := listedTwins(in, u)
	g := buildLookGraph(in, u, twins)
	twins = g.link(twins)
	const sources = "the lists in data, the Root Zone rules, and Unicode 17.0.0 and 18.0.0"
	f := newFile("internal/look/tables.go", sources, triePackage)
	var texts pool
	var notes interner[string]
	notes.id("")
	literal := func(s step) string {
		offset, note := texts.add(s.to), notes.id(s.note)
		return fmt.Sprintf("{%d, %d, %.0f, %s, %d}", offset, len(s.to), s.weight*100, s.origin, note)
	}
	starts := runeSet{}
	array(f, "sequences", "sequence", slices.Sorted(maps.Keys(g.sequences)), func(from string) string {
		starts[[]rune(from)[0]] = true
		return fmt.Sprintf("{%+q, packedStep%s}", from, literal(g.sequences[from]))
	})
	var all []step
	classes := prototypeClasses(in)
	f.trie("entries", "entry", func(r rune) uint32 {
		v := flagAt(starts[r], 0) | in.field(classes[r], 20, 12)
		if steps := g.steps[r]; len(steps) > 0 {
			v |= in.field(len(steps), 1, 3) | in.field(len(all), 4, 16)
			all = append(all, steps...)
		}
		return v
	})
	array(f, "steps", "packedStep", all, literal)
	piece := func(s string) int {
		if s == "" {
			return 0
		}
		return texts.add(s)<<8 | len(s)
	}
	slices.SortStableFunc(twins, func(x, y twin) int { return strings.Compare(x.a, y.a) })
	first, count := map[rune]int{}, map[rune]int{}
	for i, t := range slices.Backward(twins) {
		r := []rune(t.a)[0]
		first[r] = i
		count[r]++
	}
	f.trie("twinRuns", "twinRun", func(r rune) uint32 { return in.field(count[r], 0, 12) | in.field(first[r], 12, 20) })
	array(f, "twins", "twin", twins, func(t twin) string {
		pieces := fmt.Sprintf("%d, %d, %d, %d", piece(t.a), piece(t.b), piece(t.before), piece(t.after))
		return fmt.Sprintf("{%s, %.0f, %s, %s}", pieces, t.weight*100, t.cause, t.position)
	})
	array(f, "notes", "string", notes.values, func(s string) string { return fmt.Sprintf("%+q", s) })
	f.text("texts", texts.String())
	return f
}

// prototypeClasses numbers the sets of characters that have one prototype in Unicode 18.
func prototypeClasses(in *inputs) map[rune]int {
	newer, classes := prototypes(in, next), map[rune]int{}
	var ids interner[string]
	for _, r := range slices.Sorted(maps.Keys(newer)) {
		classes[r] = ids.id(string(newer[r])) + 1
		if len(newer[r]) == 1 {
			classes[newer[r][0]] = classes[r]
		}
	}
	return classes
}

func buildLookGraph(in *inputs, u *unicodeData, twins []twin) *lookGraph {
	g := &lookGraph{u: u, steps: map[rune][]step{}, sequences: map[string]step{}}
	g.recommended = in.binary(current+"IdentifierType.txt", "Recommended")
	curated := g.curated(in, lookalikeList, "fromShape")
	maps.Copy(curated, g.curated(in, emojiList, "fromEmoji"))
	identical := map[string]bool{}
	for _, row := range in.rows(current + "intentional.txt") {
		a, b := string(in.sequence(row.Fields[0])), string(in.sequence(row.Fields[1]))
		identical[a+b], identical[b+a] = true, true
	}
	byName := map[string]rune{}
	for r, name := range u.name {
		if name != "" {
			byName[name] = rune(r)
		}
	}

	// The standard's prototypes go in first, so that the other steps find their cycles.
	for _, r := range slices.Sorted(maps.Keys(u.prototype)) {
		s := step{string(u.prototype[r]), 0.85, "fromPrototype", ""}
		if identical[string(r)+s.to] {
			s.weight = 0.99
		}
		if r > 0x7F || r == 'I' || r == '|' { // 0, 1 and m are shapes of their own
			g.add(r, s, false)
		}
	}
	for _, r := range slices.Sorted(maps.Keys(curated)) {
		for _, s := range slices.Backward(curated[r]) {
			if i := slices.IndexFunc(g.steps[r], func(old step) bool { return old.to == s.to }); i >= 0 {
				s.origin = g.steps[r][i].origin
				g.steps[r] = slices.Delete(g.steps[r], i, i+1)
			}
			if !g.add(r, s, true) {
				const problem = "curated pair U+%04X to %+q makes a cycle, or starts from a character that NFD replaces"
				in.check(fmt.Errorf(problem, r, s.to))
			}
		}
	}
	for r := range rune(codeSpace) {
		if base, origin, ok := baseByName(u.name[r], byName); ok && curated[r] == nil {
			g.add(r, step{string(base), weightsByName[origin], origin, ""}, true)
		}
		if lower := u.lower[r]; lower != nil && len(g.steps[r]) == 0 {
			g.add(r, step{string(lower), 0.85, "fromCase", ""}, false)
		}
		if parts := u.compatible[r]; parts != nil && len(g.steps[r]) == 0 && u.category[r] != "Zs" {
			g.add(r, step{string(parts), 0.6, "fromMapping", ""}, false)
		}
	}
	g.addPublishedPairs(in)
	g.prune()
	g.useMeasuredWeights(twins, curated)
	if len(g.steps[keyrule.Kashida]) > 0 { // between Arabic letters it passes for nothing
		g.steps[keyrule.Kashida] = append(g.steps[keyrule.Kashida], step{"", 1, "asWritten", ""})
	}
	return g
}

// useMeasuredWeights gives each step between twins the weight that was measured, in place of the default
// for its kind. A curated weight is a likeness of its own, so there the stronger counts.
func (g *lookGraph) useMeasuredWeights(twins []twin, curated map[rune][]step) {
	measured := map[[2]string]float64{}
	for _, t := range twins {
		if t.cause != "Variant" && t.position == "anywhere" && t.before+t.after == "" {
			measured[[2]string{t.a, t.b}] = t.weight
			measured[[2]string{t.b, t.a}] = t.weight
		}
	}
	for r, steps := range g.steps {
		for i, s := range steps {
			weight, isMeasured := measured[[2]string{string(r), s.to}]
			isCurated := slices.ContainsFunc(curated[r], func(own step) bool { return own.to == s.to })
			if isMeasured && (!isCurated || weight > s.weight) {
				steps[i].weight = weight
			}
		}
	}
}

// curated returns a list's steps for single characters, and adds those for sequences.
func (g *lookGraph) curated(in *inputs, list, origin string) map[rune][]step {
	pairs, err := pairlist.Parse(in.file(list))
	if err != nil {
		in.check(fmt.Errorf("%s: %w", list, err))
	}
	steps := map[rune][]step{}
	for _, p := range pairs {
		s, from := step{p.To, p.Weight, origin, p.Reason}, []rune(p.From)
		switch {
		case p.To == "nothing":
		case p.Reason == "":
			in.check(fmt.Errorf("%s: line %d gives no reason", list, p.Line))
		case len(from) > 1:
			g.sequences[p.From] = s
		default:
			steps[from[0]] = append(steps[from[0]], s)
		}
	}
	return steps
}

func (g *lookGraph) addPublishedPairs(in *inputs) {
	link := func(a, b []rune, s step) {
		s.to = string(b)
		if g.alike(string(a), s.to) || len(a) == 1 && g.add(a[0], s, false) {
			return
		}
		s.to = string(a)
		if len(b) == 1 && len(a) == 1 {
			g.add(b[0], s, false)
		}
	}
	newer := prototypes(in, next)
	for _, r := range slices.Sorted(maps.Keys(newer)) {
		if !slices.Equal(g.u.skeleton(r), g.u.skeleton(newer[r]...)) && r > 0x7F {
			from, to := []rune{r}, newer[r]
			// A mark that stepped to a character which is new in that version would no longer be a mark.
			if len(to) == 1 && g.isMark(r) && !g.isMark(to[0]) && g.u.name[to[0]] == "" {
				from, to = to, from
			}
			link(from, to, step{weight: 0.75, origin: "fromPrototype", note: "confusable in Unicode 18"})
		}
	}
	for line := range strings.Lines(string(in.file(current + "kSpoofingVariant.txt"))) {
		line, _, _ = strings.Cut(line, "#")
		if strings.TrimSpace(line) != "" {
			runes := in.sequence(line)
			for _, other := range runes[1:] {
				from, to := max(runes[0], other), min(runes[0], other)
				variant := step{weight: 0.8, origin: "fromPrototype", note: "a Unihan spoofing variant"}
				link([]rune{from}, []rune{to}, variant)
			}
		}
	}
	for _, row := range in.rows(current + "DoNotEmit.txt") {
		from, to := in.sequence(row.Fields[0]), in.sequence(row.Fields[1])
		s := step{string(to), 0.95, "fromPrototype", "a spelling that Unicode says not to emit"}
		if len(from) == 1 {
			link(from, to, s)
		} else {
			g.sequences[string(from)] = s
		}
	}
}

// weightsByName has the weight of each origin that baseByName gives.
var weightsByName = map[string]float64{"fromModified": 0.65, "fromSmallCapital": 0.6}

const modifiedLetterName = `^(LATIN|GREEK|CYRILLIC) (SMALL LETTER|CAPITAL LETTER|LETTER|SMALL CAPITAL LETTER) ` +
	`(SMALL CAPITAL |BARRED |DOTLESS |SCRIPT |BLACKLETTER )?(.+?)( WITH .+| BAR)?$`

var modifiedLetter = regexp.MustCompile(modifiedLetterName)

// baseByName reads the plain letter out of a name such as "LATIN SMALL LETTER R WITH FISHHOOK".
func baseByName(name string, byName map[string]rune) (base rune, origin string, ok bool) {
	if !strings.Contains(name, " LETTER ") || strings.Contains(name, "WITH SMALL LETTER") {
		return 0, "", false
	}
	m := modifiedLetter.FindStringSubmatch(name)
	if m == nil {
		return 0, "", false
	}
	script, letter := m[1], m[4]
	switch {
	case m[5] != "": // take off the addition, and leave the rest to the base's own step
		base, ok = byName[strings.TrimSuffix(name, m[5])]
		if ok {
			return base, "fromModified", true
		}
	case m[3] == "" && m[2] != "SMALL CAPITAL LETTER":
		return 0, "", false
	}
	origin, size := "fromModified", "SMALL"
	if m[2] == "CAPITAL LETTER" {
		size = "CAPITAL"
	} else if strings.Contains(name, "SMALL CAPITAL") {
		origin = "fromSmallCapital"
		// Greek and Cyrillic capitals often differ from their small letters.
		if script != "LATIN" {
			size = "CAPITAL"
		}
	}
	base, ok = byName[script+" "+size+" LETTER "+letter]
	return base, origin, ok
}

// add gives r a step, unless that would close a cycle or NFD replaces r first.
func (g *lookGraph) add(r rune, s step, first bool) bool {
	if g.u.decomposes(r) || g.u.ignorable[r] || g.reaches(s.to, r) {
		return false
	}
	if first {
		g.steps[r] = slices.Insert(g.steps[r], 0, s)
	} else {
		g.steps[r] = append(g.steps[r], s)
	}
	return true
}

func (g *lookGraph) reaches(from string, target rune) bool {
	return slices.ContainsFunc(g.u.nfd([]rune(from)...), func(r rune) bool {
		return r == target || slices.ContainsFunc(g.steps[r], func(s step) bool { return g.reaches(s.to, target) })
	})
}

// shapes returns every way that s can be read. Accents are left out, as they never keep two names apart.
func (g *lookGraph) shapes(s string) []string {
	out := []string{""}
	for _, r := range g.u.nfd([]rune(s)...) {
		var readings, longer []string
		for _, st := range g.steps[r] {
			if st.to == "" {
				readings = append(readings, string(r))
				continue
			}
			readings = append(readings, g.shapes(st.to)...)
		}
		switch {
		case readings != nil:
		case r >= 0x300 && r < 0x370 && s != string(r):
			readings = []string{""}
		case r == 'm':
			readings = []string{"rn"}
		default:
			readings = []string{string(r)}
		}
		for _, prefix := range out {
			for _, reading := range readings {
				longer = append(longer, prefix+reading)
			}
		}
		out = longer[:min(len(longer), 64)]
	}
	return out
}

func (g *lookGraph) alike(a, b string) bool {
	others := g.shapes(b)
	return slices.ContainsFunc(g.shapes(a), func(s string) bool { return slices.Contains(others, s) })
}

// prune drops each step that leads nowhere new, since every extra step multiplies a name's keys.
func (g *lookGraph) prune() {
	for _, r := range slices.Sorted(maps.Keys(g.steps)) {
		var kept []step
		var seen []string
		for _, s := range g.steps[r] {
			shapes := g.shapes(s.to)
			if slices.ContainsFunc(shapes, func(shape string) bool { return !slices.Contains(seen, shape) }) {
				kept, seen = append(kept, s), append(seen, shapes...)
			}
		}
		g.steps[r] = kept
	}
}
