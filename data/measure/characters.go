package main

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/go-text/typesetting/font"

	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
	"github.com/ensscan/ensscan/skeleton"
)

// The distances up to which a pair is alike. They were set from the contact sheets that -sheets draws.
const (
	// acrossScripts is also for a letter that few use, against any other.
	acrossScripts = 0.32
	// withinScript is for two everyday letters of one script, whose readers know where to look.
	withinScript = 0.2
	// withinSquares is for Han and Hangul, where one stroke is little of the ink.
	withinSquares = 0.23
	// withinClusters is for two spellings of one cluster.
	withinClusters = 0.2
	// sheetMargin is how far past a threshold pairs are still measured, to be looked at.
	sheetMargin = 1.15
)

// isAccepted reports text that can be in a registered label.
func isAccepted(text string) bool {
	return normalize.ENSIP15.IsNormalized(text) || normalize.UTS46.IsNormalized(text)
}

func firstRune(s string) rune {
	r, _ := utf8.DecodeRuneInString(s)
	return r
}

// squareScripts have thousands of signs of many strokes each.
const squareScripts = "Hani Hang Tang Kits Nshu Yiii Xsux Egyp Hluw Sgnw"

func isSquare(s string) bool { return strings.Contains(squareScripts, scripts.Of(firstRune(s)).Code()) }

// inOneAlphabet reports two everyday letters of one script.
func (p *pair) inOneAlphabet() bool {
	a, b := firstRune(p.a), firstRune(p.b)
	return !p.isCluster && scripts.Of(a) == scripts.Of(b) && scripts.IsAllowed(a) && scripts.IsAllowed(b)
}

func (p *pair) threshold() float64 {
	switch {
	case isSquare(p.a) || isSquare(p.b):
		return withinSquares
	case p.inOneAlphabet():
		return withinScript
	}
	return acrossScripts
}

func (p *pair) isAlike() bool { return p.identical > 0 || p.distance <= p.threshold() }

func (p *pair) isListed() bool { return p.isAlike() || p.published }

// likeness falls with the distance. At the threshold it is that of an accent, or for two letters that readers
// of one alphabet have learnt to tell apart, too faint to hold a name. A published pair goes on to a floor.
func (p *pair) likeness() float64 {
	const most, acrossAlphabets, inOneAlphabet, floor = 0.99, 0.7, 0.4, 0.6
	if p.identical > 0 {
		return 1
	}
	likeness := most - (most-acrossAlphabets)*square(p.distance/p.threshold())
	switch {
	case p.published:
		likeness = max(most-(most-acrossAlphabets)*square(p.distance/acrossScripts), floor)
	case p.inOneAlphabet():
		likeness = most - (most-inOneAlphabet)*p.distance/p.threshold()
	}
	return math.Round(100*likeness) / 100
}

// subjects returns the texts to compare: each accepted character that is no mark or emoji, the ASCII
// separators, and each two ASCII letters, which a ligature may pass for.
func subjects() []string {
	list := []string{".", "/", ":", "@"}
	for r := rune('$'); r <= unicode.MaxRune; r++ {
		if p := ucd.Of(r); !p.IsMark() && !p.IsEmoji() || r < utf8.RuneSelf {
			text := string(r)
			if r != '.' && (isAccepted(text) || isAccepted("a"+text+"a") || isAccepted("\u0627"+text)) {
				list = append(list, text)
			}
		}
	}
	for a := 'a'; a <= 'z'; a++ {
		for b := 'a'; b <= 'z'; b++ {
			list = append(list, string(a)+string(b))
		}
	}
	return list
}

// drawing is a text in one font.
type drawing struct {
	text string
	font *font.Font
}

// survey holds the glances of some texts in every family.
type survey struct {
	fonts   *fontFiles
	painter *painter
	glances map[drawing]*glance
	// dress gives the text that is drawn for a subject.
	dress func(string) string
}

func (s *survey) glance(family int, text string) *glance {
	d := drawing{s.dress(text), nil}
	d.font = fontFor(s.fonts.stacks[family], d.text)
	if d.font == nil {
		return nil
	}
	g, drawn := s.glances[d]
	if !drawn {
		g = glanceOf(s.painter.paint(d.font, d.text))
		s.glances[d] = g
	}
	return g
}

// ordered puts second the text that the other would pass for: ASCII, then a common letter, then the lower.
func ordered(a, b string) [2]string {
	rarity := func(s string) int {
		switch r := firstRune(s); {
		case r < utf8.RuneSelf:
			return 0
		case scripts.IsAllowed(r):
			return 1
		}
		return 2
	}
	if cmp.Or(rarity(a)-rarity(b), cmp.Compare(a, b)) < 0 {
		return [2]string{b, a}
	}
	return [2]string{a, b}
}

// measure compares two texts in every family that draws both. Families that draw both the same count once.
func (s *survey) measure(texts [2]string) (pair, bool) {
	p := pair{a: texts[0], b: texts[1], published: skeleton.Of(texts[0]) == skeleton.Of(texts[1])}
	var distances []float64
	var seen [][2]*glance
	for family := range families {
		both := [2]*glance{s.glance(family, p.a), s.glance(family, p.b)}
		if both[0] == nil || both[1] == nil || slices.Contains(seen, both) {
			continue
		}
		seen = append(seen, both)
		distances = append(distances, distance(both[0], both[1]))
		if both[0].hash == both[1].hash {
			p.identical++
		}
	}
	if len(distances) == 0 {
		return p, false
	}
	slices.Sort(distances)
	p.distance = (distances[0] + distances[len(distances)/2]) / 2
	return p, true
}

// isCovered reports a pair that rules already settle, unless its pixels are the same: two ASCII
// texts, a letter with an accent, which is compared by its parts, and the letters of Hangul, which are as syllables.
func isCovered(p *pair) bool {
	accented := func(s string) bool { return nf.Decomposes(firstRune(s)) && !isSquare(s) }
	isJamo := func(s string) bool { return firstRune(s) >= 0x1100 && firstRune(s) <= 0x11FF }
	isPart := accented(p.a) || accented(p.b) || isJamo(p.a) || isJamo(p.b)
	return firstRune(p.a) < utf8.RuneSelf || p.identical == 0 && isPart
}

func measureCharacters(fonts *fontFiles) []pair {
	texts := subjects()
	s := &survey{fonts, newPainter(), map[drawing]*glance{}, func(text string) string { return text }}
	found := s.candidates(texts)
	for _, text := range texts {
		if prototype := skeleton.Of(text); prototype != text && utf8.RuneCountInString(prototype) == 1 {
			found[ordered(text, prototype)] = true
		}
	}
	var pairs []pair
	for texts := range found {
		p, ok := s.measure(texts)
		if ok && !isCovered(&p) && !isArabicPair(texts) && (p.isListed() || p.distance <= p.threshold()*sheetMargin) {
			pairs = append(pairs, p)
		}
	}
	return slices.Concat(pairs, s.measureMarks(), s.measureArabic(texts))
}

// measureMarks compares the marks of each complex script with those of the others, which share many outlines.
func (s *survey) measureMarks() []pair {
	var texts []string
	for _, code := range complexScripts {
		_, marks := alphabet(code)
		texts = append(texts, marks...)
	}
	slices.Sort(texts)
	var pairs []pair
	for texts := range s.candidates(slices.Compact(texts)) {
		p, ok := s.measure(texts)
		a, b := firstRune(p.a), firstRune(p.b)
		apart := scripts.Extensions(a).Intersect(scripts.Extensions(b)).IsEmpty()
		if ok && apart && !isCovered(&p) && p.distance <= withinScript {
			pairs = append(pairs, p)
		}
	}
	return pairs
}

func isArabicLetter(s string) bool {
	return scripts.Of(firstRune(s)).Code() == "Arab" && ucd.Of(firstRune(s)).IsLetter()
}

func isArabicPair(texts [2]string) bool { return isArabicLetter(texts[0]) && isArabicLetter(texts[1]) }

// measureArabic compares Arabic letters in each of their four forms, and keeps the nearer of two for each position.
func (s *survey) measureArabic(texts []string) []pair {
	letters := slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return !isArabicLetter(text) })
	const joiner = string(rune(zwj))
	type placed struct {
		texts    [2]string
		position position
	}
	best := map[placed]pair{}
	for _, form := range []struct {
		before, after string
		position      position
	}{{"", "", unjoined}, {joiner, "", unjoined}, {"", joiner, joined}, {joiner, joiner, joined}} {
		s.dress = func(letter string) string { return form.before + letter + form.after }
		for texts := range s.candidates(letters) {
			p, ok := s.measure(texts)
			p.position, p.published = form.position, false
			old, measured := best[placed{texts, form.position}]
			nearer := !measured || cmp.Or(old.identical-p.identical, cmp.Compare(p.distance, old.distance)) < 0
			if ok && nearer && !isCovered(&p) {
				best[placed{texts, form.position}] = p
			}
		}
	}
	return slices.Collect(maps.Values(best))
}
