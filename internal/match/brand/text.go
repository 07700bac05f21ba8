package brand

import (
	"slices"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// symbol is a letter as the filter sees it. Look-alikes in ASCII share one, and other shapes are hashed.
type symbol = byte

// asciiSymbols is zero for what is no letter or digit, and so parts words.
var asciiSymbols = [utf8.RuneSelf]symbol{
	'0': 'o', '1': 'l', '2': '2', '3': 'e', '4': 'a', '5': 's', '6': '6', '7': 't', '8': 'b', '9': 'g',
	'a': 'a', 'b': 'b', 'c': 'c', 'd': 'd', 'e': 'e', 'f': 'f', 'g': 'g', 'h': 'h', 'i': 'l',
	'j': 'j', 'k': 'k', 'l': 'l', 'm': 'm', 'n': 'n', 'o': 'o', 'p': 'p', 'q': 'g', 'r': 'r',
	's': 's', 't': 't', 'u': 'u', 'v': 'v', 'w': 'w', 'x': 'x', 'y': 'y', 'z': 'z',
}

func symbolOf(shape rune) symbol {
	if shape < utf8.RuneSelf {
		return asciiSymbols[shape]
	}
	if p := ucd.Of(shape); !p.IsLetter() && !p.IsMark() && p.Category() != ucd.Digit {
		return 0
	}
	return symbol(shape^shape>>7) | 0x80
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

// AppendASCII appends the letters of small ASCII text, which stand for themselves.
func AppendASCII[T string | []byte](dst []look.Letter, s T) []look.Letter {
	first := len(dst)
	dst = slices.Grow(dst, len(s))[:first+len(s)]
	for i := range len(s) {
		r := rune(s[i])
		dst[first+i] = look.Letter{Shape: r, Written: r, Weight: 1, Start: int32(i), End: int32(i + 1)}
	}
	return dst
}

// edge says what meets at the place before a symbol.
type edge uint8

const (
	// A word may start or end at a clean edge: at a separator, or between digits or another script and letters.
	clean edge = 1 << iota
	// separated is a clean edge with a separator, and labelEdge one with a dot or an end of the name.
	separated
	labelEdge
	// A word may also start after a run of lures from a clean edge, and end before a run of them to one.
	afterLure
	beforeLure

	mayStart = clean | afterLure
	mayEnd   = clean | beforeLure
)

// form is letters as symbols, without their separators.
type form struct {
	symbols []symbol
	// edges and at have an element for each symbol, and one for the end. at is the index of the symbol's letter.
	edges []edge
	at    []int32
	// Only what overlaps the symbols from newFrom to newTo can differ from the form that this was made from.
	newFrom, newTo int
}

func (f *form) reset() {
	f.symbols, f.edges, f.at = f.symbols[:0], f.edges[:0], f.at[:0]
}

// fill makes f the form of letters.
func (f *form) fill(letters []look.Letter) {
	type class uint8
	const latin, digit, other class = 1, 2, 3
	f.reset()
	pending := clean | separated | labelEdge
	var before class
	for i := range letters {
		shape := letters[i].Shape
		s := symbolOf(shape)
		if s == 0 {
			pending |= clean | separated
			if shape == '.' {
				pending |= labelEdge
			}
			continue
		}
		own := latin
		if shape >= utf8.RuneSelf {
			own = other
		} else if isDigit(shape) {
			own = digit
		}
		if own != before {
			pending |= clean
		}
		f.symbols = append(f.symbols, s)
		f.edges = append(f.edges, pending)
		f.at = append(f.at, int32(i))
		pending, before = 0, own
	}
	f.edges = append(f.edges, clean|separated|labelEdge)
	f.at = append(f.at, int32(len(letters)))
	f.newFrom, f.newTo = 0, len(f.symbols)
}

// contraction returns the one symbol that the start of s passes for, and how many it takes.
func contraction(s []symbol, letters []look.Letter) (symbol, int) {
	if len(s) < 2 {
		return s[0], 1
	}
	switch pair := uint16(s[0])<<8 | uint16(s[1]); pair {
	case 'r'<<8 | 'r':
		if len(s) > 2 && s[2] == 'l' {
			return 'm', 3
		}
	case 'r'<<8 | 'n', 'n'<<8 | 'n':
		return 'm', 2
	case 'v'<<8 | 'v':
		return 'w', 2
	case 'c'<<8 | 'j':
		return 'g', 2
	case 'c'<<8 | 'l':
		if letters[1].Shape == 'i' {
			return 'a', 2
		}
		return 'd', 2
	}
	return s[0], 1
}

// contract makes f another form of the same letters, with one symbol for rn, vv and the like, and for any repeat.
// The filter allows one edit, and this takes out those that come in numbers: "vvalllet" becomes "walet".
// It reports whether that changed anything.
func (f *form) contract(from *form, letters []look.Letter) bool {
	f.reset()
	f.newFrom, f.newTo = len(from.symbols), 0
	var pending edge
	for i := 0; i < len(from.symbols); {
		s, size := contraction(from.symbols[i:], letters[from.at[i]:])
		pending |= from.edges[i]
		repeats := len(f.symbols) > 0 && s == f.symbols[len(f.symbols)-1] && pending&separated == 0
		if !repeats {
			f.symbols = append(f.symbols, s)
			f.edges = append(f.edges, pending)
			f.at = append(f.at, from.at[i])
			pending = 0
		}
		if repeats || size > 1 {
			f.newFrom = min(f.newFrom, len(f.symbols)-1)
			f.newTo = len(f.symbols)
		}
		for _, inside := range from.edges[i+1 : i+size] {
			pending |= inside
		}
		i += size
	}
	f.edges = append(f.edges, from.edges[len(from.symbols)])
	f.at = append(f.at, from.at[len(from.symbols)])
	return len(f.symbols) < len(from.symbols)
}
