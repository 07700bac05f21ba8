package brand

import (
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/model"
)

// symbol is a letter as spans are found by. Look-alikes in ASCII share one, and other shapes are hashed.
type symbol = byte

// asciiSymbols is zero for what parts words.
var asciiSymbols = [utf8.RuneSelf]symbol{
	'0': 'o', '1': 'l', '2': '2', '3': 'e', '4': 'a', '5': 's', '6': '6', '7': 't', '8': 'b', '9': 'g', '$': 's',
	'a': 'a', 'b': 'b', 'c': 'c', 'd': 'd', 'e': 'e', 'f': 'f', 'g': 'g', 'h': 'h', 'i': 'l',
	'j': 'j', 'k': 'k', 'l': 'l', 'm': 'm', 'n': 'n', 'o': 'o', 'p': 'p', 'q': 'g', 'r': 'r',
	's': 's', 't': 't', 'u': 'u', 'v': 'v', 'w': 'w', 'x': 'x', 'y': 'y', 'z': 'z',
}

func symbolOf(shape rune) symbol {
	switch {
	case shape < utf8.RuneSelf:
		return asciiSymbols[shape]
	case !model.IsWordCharacter(shape):
		return 0
	}
	return symbol(shape^shape>>7) | 0x80
}

// symbolSet has a bit for each symbol in a word. An edit takes away at most one.
func symbolSet(word []symbol) (set uint32) {
	for _, s := range word {
		set |= 1 << (s & 31)
	}
	return set
}

// form is letters as symbols, without their separators.
type form struct {
	symbols []symbol
	// places has an element for each symbol, and one for the end.
	places []place
	// lastNew is the index of the last symbol that the plain form lacks, or in that form of its last.
	// A span that starts later is in the plain form too.
	lastNew int
}

// place is where a symbol is among the letters.
type place struct {
	// The symbol stands for the letters from first up to end.
	first, end int32
	// parted is true if a separator, or an end of the text, comes just before it.
	parted bool
}

// fill makes f the form of letters.
func (f *form) fill(letters []look.Letter) {
	f.symbols, f.places = f.symbols[:0], f.places[:0]
	parted := true
	for i := range letters {
		s := symbolOf(letters[i].Shape)
		if s != 0 {
			f.symbols = append(f.symbols, s)
			f.places = append(f.places, place{int32(i), int32(i + 1), parted})
		}
		parted = s == 0
	}
	f.places = append(f.places, place{int32(len(letters)), int32(len(letters)), true})
	f.lastNew = len(f.symbols) - 1
}

// contraction returns the one symbol that a form passes for from an index on, and how many it takes.
func (f *form) contraction(at int, letters []look.Letter) (symbol, int) {
	s := f.symbols[at:]
	if f.places[at+1].parted {
		return s[0], 1
	}
	switch pair := uint16(s[0])<<8 | uint16(s[1]); pair {
	case 'r'<<8 | 'r':
		if !f.places[at+2].parted && s[2] == 'l' {
			return 'm', 3
		}
	case 'r'<<8 | 'n', 'n'<<8 | 'n':
		return 'm', 2
	case 'v'<<8 | 'v':
		return 'w', 2
	case 'c'<<8 | 'j':
		return 'g', 2
	case 'c'<<8 | 'l':
		if letters[f.places[at+1].first].Shape == 'i' {
			return 'a', 2
		}
		return 'd', 2
	}
	return s[0], 1
}

// contract makes f another form of the same letters, with one symbol for rn, vv and the like, and for any repeat.
// A span has only a few edits, and this takes out those that come in numbers: "vvalllet" becomes "walet".
// It reports whether that changed anything.
func (f *form) contract(from *form, letters []look.Letter) bool {
	f.symbols, f.places = f.symbols[:0], f.places[:0]
	for i := 0; i < len(from.symbols); {
		s, size := from.contraction(i, letters)
		own := from.places[i]
		own.end = from.places[i+size-1].end
		if last := len(f.symbols) - 1; !own.parted && s == f.symbols[last] {
			f.places[last].end, f.lastNew = own.end, last
		} else {
			f.symbols, f.places = append(f.symbols, s), append(f.places, own)
		}
		if size > 1 {
			f.lastNew = len(f.symbols) - 1
		}
		i += size
	}
	f.places = append(f.places, from.places[len(from.symbols)])
	return len(f.symbols) < len(from.symbols)
}
