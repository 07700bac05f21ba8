package model

import (
	"slices"
	"unicode/utf8"
)

// Habits are how imitators fill one side of a brand, each as a surprise.
type Habits struct {
	// What comes first: the end of the label, a hyphen, or a letter.
	Nothing, Hyphen, Joined Bits
	// Dot is for going on in the next label, as "kivo.login.example.com" does.
	Dot Bits
	// After each piece the label ends, or there is more.
	Stop, More Bits
}

// unlearned is the surprise that a piece beside a brand is none that was learned there, but any ordinary one.
const unlearned = Bit + Bit/4

// Reading is a text under a model. It keeps its buffers, and is not safe for concurrent use.
type Reading struct {
	lattice
	// sides has, for each side of each place, the surprise of all the text there if a brand is on the other side.
	// They are filled in from the outside as they are asked for, so far up to weighed.
	sides   [2][]side
	weighed [2]int
	habits  *[2]Habits
}

// side is the text on one side of a place.
type side struct {
	// ofBrand is its surprise if a brand ends here, ofWord if a word starts here, and ofPiece if a piece ends here.
	ofBrand, ofWord, ofPiece Bits
}

// Read takes in a name without its suffix. The reading keeps s.
func (r *Reading) Read(m *Model, habits *[2]Habits, s []byte) {
	r.read(m, s)
	for i := range r.sides {
		r.sides[i] = slices.Grow(r.sides[i][:0], len(s)+1)[:len(s)+1]
	}
	r.habits, r.weighed = habits, [2]int{Left: -1, Right: len(s) + 1}
}

// ofBrand returns the surprise of one side of a place, if a brand ends there.
func (r *Reading) ofBrand(at int, to Side) Bits {
	for to == Left && r.weighed[Left] < at {
		r.weighed[Left]++
		r.sumRest(r.weighed[Left], Left)
		r.weigh(r.weighed[Left], Left, &r.habits[Left])
	}
	for to == Right && r.weighed[Right] > at {
		r.weighed[Right]--
		r.weigh(r.weighed[Right], Right, &r.habits[Right])
	}
	return r.sides[to][at].ofBrand
}

// weigh fills in one side of a place, from the places further out.
func (r *Reading) weigh(at int, to Side, habits *Habits) {
	sides := r.sides[to]
	ordinary := r.places[at].rest[to]
	outward, next := r.beyond(at, to)
	if next == '.' {
		otherLabels := ordinary - labelEnd
		sides[at] = side{ofBrand: habits.Nothing + otherLabels, ofWord: ordinary, ofPiece: habits.Stop + otherLabels}
		if outward != at { // it is a real dot
			sides[at].ofBrand = Either(sides[at].ofBrand, habits.Dot+sides[outward].ofWord)
		}
		return
	}
	word := Impossible
	for i := r.places[at].arcs[to]; i != 0; {
		a := &r.arcs[i-1]
		word = Either(word, min(a.beside[to], a.ordinary+unlearned)+sides[a.ends[to]].ofPiece)
		i = a.next[to]
	}
	own := side{ofBrand: habits.Joined + word, ofWord: word}
	switch {
	case word >= Impossible: // it is inside a character
	case next == '-':
		own.ofBrand = habits.Hyphen + sides[outward].ofWord
		word = habits.Hyphen + sides[outward].ofWord
	case !IsWordCharacter(next): // a sign says nothing either way, and the brand is as if it were not there
		own.ofBrand = ordinary - r.places[outward].rest[to] + sides[outward].ofBrand
	}
	// Half of what follows a piece is more of the same, and half is any ordinary text. So padding costs little.
	own.ofPiece = habits.More + Bit + Either(word, ordinary)
	sides[at] = own
}

// beyond returns the character on one side of a place, and the place past it. At an end of the text that is a dot.
func (r *Reading) beyond(at int, to Side) (int, rune) {
	switch {
	case to == Left && at == 0, to == Right && at == len(r.text):
		return at, '.'
	case to == Left:
		c, size := utf8.DecodeLastRune(r.text[:at])
		return at - size, c
	}
	c, size := utf8.DecodeRune(r.text[at:])
	return at + size, c
}

// Gain returns how much likelier the text is with a brand between two offsets than as an ordinary name.
// The labels to the left make no difference to it, if the habits have no Dot there.
func (r *Reading) Gain(start, end int) Bits {
	return r.total() - r.ofBrand(start, Left) - r.ofBrand(end, Right)
}

// Between returns about the ordinary surprise of the text between two offsets.
func (r *Reading) Between(start, end int) Bits {
	return r.places[start].rest[Right] - r.places[end].rest[Right]
}
