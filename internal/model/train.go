package model

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Sample is a text to learn from.
type Sample struct {
	Text   string
	Weight float64
}

// Trainer finds the pieces that some texts are made of. The same samples in one order give the same pieces.
//
// It starts from every substring that several texts share. Then, in turns, it cuts each text in all the ways that the
// pieces allow, and gives each piece the share of the cuts that it had. That is expectation maximization.
type Trainer struct {
	// MinShared is how many times a text must occur to become a piece. So no piece is somebody's name.
	MinShared int
	// MaxPieces keeps only the commonest.
	MaxPieces int
	// Ordinary is set to learn what stands beside a brand. A piece is then kept only if it does better than that.
	Ordinary *Model
}

const (
	maxLearnedPiece = 24 // bytes
	// maxSampleBytes keeps the probability of a text within what a float64 holds.
	maxSampleBytes = 96
	rounds         = 9
	// fullDiscount is taken from the count of each piece of several characters, which rids the model of those that
	// only fit the sample. It sets in over the first rounds.
	fullDiscount = 1.0
)

// training is the state of one run. Its slices are indexed by the nodes of the trie.
type training struct {
	Trainer
	trie    trie
	texts   []string
	chances []float64
	// fallback is what Ordinary gives each piece beside a brand.
	fallback []float64
	counts   []float64

	cuts              []cut
	forward, backward [maxSampleBytes + 1]float64
}

// cut is a piece at its place in a sample.
type cut struct {
	start, end uint8
	node       int32
}

// Train returns the pieces, sorted, each with its surprise as Ordinary.
func (t Trainer) Train(samples []Sample) []Piece {
	samples = slices.DeleteFunc(slices.Clone(samples), func(s Sample) bool { return len(s.Text) > maxSampleBytes })
	run := t.start(samples)
	for round := range rounds {
		clear(run.counts)
		for _, sample := range samples {
			run.count(sample)
		}
		run.estimate(min(float64(round)*fullDiscount/3, fullDiscount), round >= rounds-3)
	}
	var pieces []Piece
	for at, chance := range run.chances {
		if chance > 0 {
			pieces = append(pieces, Piece{run.texts[at], BitsOf(chance), [2]Bits{Impossible, Impossible}})
		}
	}
	slices.SortFunc(pieces, func(a, b Piece) int { return strings.Compare(a.Text, b.Text) })
	return pieces
}

func (t Trainer) start(samples []Sample) *training {
	shared := sharedSubstrings(samples, t.MinShared)
	pieces := make([]Piece, len(shared))
	total := 0
	for i, s := range shared {
		pieces[i] = Piece{Text: s.text}
		total += s.count
	}
	run := &training{Trainer: t, trie: Of(pieces).tries[0]}
	size := len(run.trie) / nodeSize
	run.texts = make([]string, size)
	run.chances, run.fallback, run.counts = make([]float64, size), make([]float64, size), make([]float64, size)
	for _, s := range shared {
		at := run.trie.find(s.text)
		run.texts[at], run.chances[at] = s.text, float64(s.count)/float64(total)
		if t.Ordinary != nil {
			run.fallback[at] = chanceOf(t.Ordinary.ordinary(s.text) + unlearned)
		}
	}
	return run
}

// count adds to each piece its share of the ways to cut a sample.
// Each product is converted before it is added, so that no platform fuses the two and rounds otherwise.
func (t *training) count(s Sample) {
	t.findCuts(s.Text)
	forward, backward := t.forward[:len(s.Text)+1], t.backward[:len(s.Text)+1]
	clear(forward)
	clear(backward)
	forward[0], backward[len(s.Text)] = 1, 1
	for _, c := range t.cuts {
		forward[c.end] += float64(forward[c.start] * t.chanceOfCut(c))
	}
	for _, c := range slices.Backward(t.cuts) {
		backward[c.start] += float64(backward[c.end] * t.chanceOfCut(c))
	}
	if backward[0] == 0 { // it is too unlikely to be held
		return
	}
	for _, c := range t.cuts {
		t.counts[c.node] += float64(forward[c.start] * t.chances[c.node] * backward[c.end] / backward[0] * s.Weight)
	}
}

// chanceOfCut gives a character that is too rare to be a piece, which has node zero, a small chance.
func (t *training) chanceOfCut(c cut) float64 {
	const ofRare = 1.0 / (1 << 18)
	if c.node == 0 {
		return ofRare
	}
	return t.chances[c.node] + t.fallback[c.node]
}

func (t *training) findCuts(s string) {
	t.cuts = t.cuts[:0]
	for start := 0; start < len(s); {
		_, size := utf8.DecodeRuneInString(s[start:])
		t.cuts = append(t.cuts, cut{uint8(start), uint8(start + size), 0})
		at := t.trie.root()
		for end := start + 1; end <= len(s); end++ {
			var index int
			if at, index = t.trie.child(at, s[end-1]); index == 0 {
				break
			}
			if t.chances[index]+t.fallback[index] > 0 {
				t.cuts = append(t.cuts, cut{uint8(start), uint8(end), int32(index)})
			}
		}
		start += size
	}
}

// estimate turns counts into chances.
func (t *training) estimate(discount float64, prune bool) {
	total := 0.0
	for at, count := range t.counts {
		if utf8.RuneCountInString(t.texts[at]) > 1 || t.Ordinary != nil {
			t.counts[at] = max(count-discount, 0)
		}
		total += t.counts[at]
	}
	least := 0.0
	if prune && len(t.counts) > t.MaxPieces {
		least = slices.Sorted(slices.Values(t.counts))[len(t.counts)-t.MaxPieces-1]
	}
	// The pieces share what is not given to a label's end, or beside a brand to any ordinary piece.
	share := 1 - chanceOf(labelEnd)
	if t.Ordinary != nil {
		share = 1 - chanceOf(unlearned)
	}
	for at, count := range t.counts {
		t.chances[at] = 0
		if count > least {
			t.chances[at] = count / total * share
		}
	}
}

// find returns the index of the node of a text, or zero.
func (t trie) find(s string) (index int) {
	at := t.root()
	for i := range len(s) {
		if at, index = t.child(at, s[i]); index == 0 {
			break
		}
	}
	return index
}

// ordinary returns the surprise of a text as one piece.
func (m *Model) ordinary(s string) Bits {
	bits := Impossible
	for _, t := range m.tries {
		if at := t.find(s); at != 0 {
			bits = min(bits, t.at(at).ordinary())
		}
	}
	return bits
}

// WithBeside returns ordinary pieces, with those that were learned on each side of a brand.
func WithBeside(ordinary []Piece, beside [2][]Piece) []Piece {
	pieces := slices.Clone(ordinary)
	indexes := make(map[string]int, len(pieces))
	for i, p := range pieces {
		indexes[p.Text] = i
	}
	for side, learned := range beside {
		for _, p := range learned {
			if _, ok := indexes[p.Text]; !ok {
				indexes[p.Text] = len(pieces)
				pieces = append(pieces, Piece{p.Text, Impossible, [2]Bits{Impossible, Impossible}})
			}
			own := &pieces[indexes[p.Text]]
			own.Beside[side] = Either(p.Ordinary, own.Ordinary+unlearned)
		}
	}
	return pieces
}
