package confusables

import (
	"cmp"
	"iter"
	"math"
	"math/bits"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/bidi"
	"github.com/ensscan/ensscan/internal/unicode/prototype"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/scripts"
	"github.com/ensscan/ensscan/skeleton"
)

// Choice is a character that can stand at a row of a [Multimap].
type Choice struct {
	Char rune
	// Rows is the number of rows that it fills: two for m, whose prototype is rn.
	Rows int
	// Scripts is its augmented set, or Common alone if that is all scripts.
	Scripts scripts.Set
}

func (c Choice) serves(script scripts.Script) bool {
	return c.Scripts.Has(script) || c.Scripts.Has(scripts.Common)
}

// Multimap has a row for each character of a skeleton, with the characters that
// can stand there. Rows are the nodes of a graph and choices its edges, and each
// path through it spells a confusable of the input.
type Multimap struct {
	skeleton string
	rows     []int32 // indexes into distinct, as long texts repeat few rows
	distinct [][]Choice
}

// BasicMap is the first step of the algorithm: every allowed character for each
// row. A nil allowed allows all; [scripts.NFKCCharacters], [scripts.AllowedCharacters]
// and a profile's Characters are the other usual sets.
func BasicMap(s string, allowed *unicode.RangeTable) Multimap {
	m := Multimap{skeleton: skeleton.Of(s)}
	seen := map[string]int32{}
	var row []Choice
	for at := range text.All(m.skeleton) {
		rest, longest := m.skeleton[at:], 0
		row = row[:0]
		for r, size := range prototype.Starting(rest) {
			longest = size
			if allows(allowed, r) {
				row = append(row, Choice{r, utf8.RuneCountInString(rest[:size]), scriptsOf(r)})
			}
		}
		index, ok := seen[rest[:longest]]
		if !ok {
			slices.SortFunc(row, func(a, b Choice) int { return cmp.Compare(a.Char, b.Char) })
			index, m.distinct = int32(len(m.distinct)), append(m.distinct, slices.Clone(row))
			seen[rest[:longest]] = index
		}
		m.rows = append(m.rows, index)
	}
	return m
}

func allows(allowed *unicode.RangeTable, r rune) bool {
	return !text.Stray(r) && (allowed == nil || unicode.Is(allowed, r))
}

func scriptsOf(r rune) scripts.Set {
	if set := scripts.Augmented(r); !set.IsAll() {
		return set
	}
	return scripts.SetOf(scripts.Common)
}

// Rows yields each row's choices in code point order. The slices are shared, and must not be changed.
func (m Multimap) Rows() iter.Seq2[int, []Choice] {
	return func(yield func(int, []Choice) bool) {
		for i, index := range m.rows {
			if !yield(i, m.distinct[index]) {
				return
			}
		}
	}
}

// Scripts returns the common scripts: Common, and each script of the map that
// fills every row with the help of Common characters.
func (m Multimap) Scripts() scripts.Set {
	var present scripts.Set
	reach := make([]scripts.Set, len(m.rows)+1)
	reach[0] = scripts.Resolved("")
	for i, row := range m.Rows() {
		for _, c := range row {
			present = present.Union(c.Scripts)
			through := reach[i]
			if !c.Scripts.Has(scripts.Common) {
				through = through.Intersect(c.Scripts)
			}
			reach[i+c.Rows] = reach[i+c.Rows].Union(through)
		}
	}
	return reach[len(m.rows)].Intersect(present).Union(scripts.SetOf(scripts.Common))
}

// Filter is the second step: it removes every script that is not in [Multimap.Scripts].
func (m Multimap) Filter() Multimap {
	common := m.Scripts()
	filtered := Multimap{m.skeleton, m.rows, make([][]Choice, len(m.distinct))}
	for i, row := range m.distinct {
		for _, c := range row {
			c.Scripts = c.Scripts.Intersect(common)
			if !c.Scripts.IsEmpty() {
				filtered.distinct[i] = append(filtered.distinct[i], c)
			}
		}
	}
	return filtered
}

// CommonScripts returns BasicMap(s, allowed).Scripts() without building the map.
func CommonScripts(s string, allowed *unicode.RangeTable) scripts.Set {
	key := skeleton.Of(s)
	// The scripts that reach each byte offset. No prototype is longer than the window.
	var reach [256]scripts.Set
	var present scripts.Set
	reach[0] = scripts.Resolved("")
	for at := range text.All(key) {
		here := reach[uint8(at)]
		reach[uint8(at)] = scripts.Set{}
		for r, size := range prototype.Starting(key[at:]) {
			if allows(allowed, r) {
				present = present.Union(scriptsOf(r))
				reach[uint8(at+size)] = reach[uint8(at+size)].Union(here.Intersect(scripts.Augmented(r)))
			}
		}
	}
	return reach[uint8(len(key))].Intersect(present).Union(scripts.SetOf(scripts.Common))
}

// Count returns the number of paths in script and Common, without listing them.
// If there are too many for a uint64, it returns the largest and false.
func (m Multimap) Count(script scripts.Script) (count uint64, exact bool) {
	count = m.paths(script)[0]
	return count, count < math.MaxUint64
}

// paths counts the ways from each row to the end.
func (m Multimap) paths(script scripts.Script) []uint64 {
	widths := make([][]int, len(m.distinct))
	for i, row := range m.distinct {
		for _, c := range row {
			if c.serves(script) {
				widths[i] = append(widths[i], c.Rows)
			}
		}
	}
	paths := make([]uint64, len(m.rows)+1)
	paths[len(m.rows)] = 1
	for i, index := range slices.Backward(m.rows) {
		for _, width := range widths[index] {
			sum, carry := bits.Add64(paths[i], paths[i+width], 0)
			paths[i] = sum | -carry
		}
	}
	return paths
}

// Strings lazily yields the confusables in script and Common, each with the
// input's skeleton. Right-to-left ones come in the order that displays as the
// input does. There are fewer than [Multimap.Count] if no order of a path does
// that, or if NFD reorders its marks; a long stretch of such paths ends the list.
func (m Multimap) Strings(script scripts.Script) iter.Seq[string] {
	return func(yield func(string) bool) {
		skipped, maxSkipped := 0, max(1<<18/(len(m.rows)+1), 4)
		for path := range m.walk(script) {
			s := string(path)
			if skeleton.Of(s) != m.skeleton {
				s = bidi.Display(s)
				if skeleton.Of(s) != m.skeleton {
					skipped++
					if skipped > maxSkipped {
						return
					}
					continue
				}
			}
			skipped = 0
			if !yield(s) {
				return
			}
		}
	}
}

// walk yields each path, depth first, and never enters a dead end.
func (m Multimap) walk(script scripts.Script) iter.Seq[[]rune] {
	return func(yield func([]rune) bool) {
		type place struct{ row, next int }
		paths := m.paths(script)
		var path []rune
		for stack := []place{{}}; len(stack) > 0; {
			top := &stack[len(stack)-1]
			path = path[:len(stack)-1]
			if top.row == len(m.rows) && !yield(path) {
				return
			}
			if top.row == len(m.rows) || top.next == len(m.distinct[m.rows[top.row]]) {
				stack = stack[:len(stack)-1]
				continue
			}
			c := m.distinct[m.rows[top.row]][top.next]
			top.next++
			if c.serves(script) && paths[top.row+c.Rows] > 0 {
				path, stack = append(path, c.Char), append(stack, place{row: top.row + c.Rows})
			}
		}
	}
}
