package main

import (
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
)

// sideCounts count how one side of a brand is filled.
type sideCounts struct {
	nothing, hyphen, joined, dot float64
	// texts has what stood there. A text counts once for each brand.
	texts []string
}

// otherSideWeight is what a word on one side of a brand says of the other side.
const otherSideWeight = 0.3

// learnSides learns the habits, and returns the pieces of each side. It reads the names that hold a brand as it is.
func (t *trainer) learnSides(ordinary *model.Model, all []imitated) (pieces [2][]model.Piece) {
	var sides [2]sideCounts
	var ownSuffixes, couldHaveSuffix float64
	for _, b := range all {
		first := [2]int{len(sides[model.Left].texts), len(sides[model.Right].texts)}
		for _, n := range b.names {
			left, right, ok := cutAround(n, b.Label)
			if !ok {
				continue
			}
			if b.suffix() != "" {
				couldHaveSuffix++
			}
			if rest, ok := cutSuffix(right, b.suffix()); ok {
				right, ownSuffixes = rest, ownSuffixes+1
			}
			sides[model.Left].addLeft(left)
			sides[model.Right].addRight(right)
		}
		for i := range sides {
			own := sides[i].texts[first[i]:]
			slices.Sort(own)
			sides[i].texts = sides[i].texts[:first[i]+len(slices.Compact(own))]
		}
	}
	t.weights.OwnSuffix = model.BitsOf(ownSuffixes / couldHaveSuffix)
	for i := range sides {
		samples := slices.Concat(samplesOf(sides[i].texts, 1), samplesOf(sides[1-i].texts, otherSideWeight))
		pieces[i] = model.Trainer{MinShared: 2, MaxPieces: 8000, Ordinary: ordinary}.Train(samples)
		t.weights.Habits[i] = sides[i].habits(ordinary)
	}
	return pieces
}

// cutAround returns the text on each side of a brand, without the name's suffix.
func cutAround(n, label *name.Name) (left, right string, ok bool) {
	written := strings.TrimSuffix(n.Mapped(), "."+n.Suffix().Text)
	words := strings.FieldsFunc(label.Mapped(), func(r rune) bool { return !model.IsWordCharacter(r) })
	for _, separator := range []string{"", "-"} {
		if left, right, ok = strings.Cut(written, strings.Join(words, separator)); ok {
			break
		}
	}
	return left, right, ok
}

// cutSuffix takes a brand's own suffix, such as "-co-jp", off the start of what follows the brand.
func cutSuffix(right, suffix string) (string, bool) {
	for label := range strings.SplitSeq(suffix, ".") {
		var ok bool
		if right, ok = strings.CutPrefix(strings.TrimLeft(right, ".-"), label); !ok {
			return "", false
		}
	}
	return right, suffix != "" && (right == "" || right[0] == '.' || right[0] == '-')
}

// addLeft leaves out the labels before the brand's. Anyone can put any there, so they say nothing.
func (c *sideCounts) addLeft(text string) {
	text = text[strings.LastIndexByte(text, '.')+1:]
	c.add(strings.TrimSuffix(text, "-"), strings.HasSuffix(text, "-"))
}

func (c *sideCounts) addRight(text string) {
	if strings.HasPrefix(text, ".") {
		c.dot++
	}
	text, _, _ = strings.Cut(text, ".")
	c.add(strings.TrimPrefix(text, "-"), strings.HasPrefix(text, "-"))
}

func (c *sideCounts) add(text string, afterHyphen bool) {
	switch {
	case text == "":
		c.nothing++
		return
	case afterHyphen:
		c.hyphen++
	default:
		c.joined++
	}
	c.texts = append(c.texts, text)
}

func (c *sideCounts) habits(ordinary *model.Model) model.Habits {
	total := c.nothing + c.hyphen + c.joined
	pieces := 0
	for _, text := range c.texts {
		pieces += len(ordinary.Split(text))
	}
	stops := float64(len(c.texts)) / float64(pieces)
	return model.Habits{
		Nothing: model.BitsOf(c.nothing / total),
		Hyphen:  model.BitsOf(c.hyphen / total),
		Joined:  model.BitsOf(c.joined / total),
		Dot:     model.BitsOf(c.dot / total),
		Stop:    model.BitsOf(stops),
		More:    model.BitsOf(1 - stops),
	}
}

func samplesOf(texts []string, weight float64) []model.Sample {
	samples := make([]model.Sample, len(texts))
	for i, text := range texts {
		samples[i] = model.Sample{Text: text, Weight: weight}
	}
	return samples
}
