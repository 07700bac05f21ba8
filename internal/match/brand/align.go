package brand

import (
	"slices"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
)

// alignment is a pattern laid over a stretch of a name's symbols.
type alignment struct {
	start, end int
	// steps are in the order of the text. They are the aligner's, until its next use.
	steps []step
	// cost is that of the edits, in bits.
	cost float32
}

// step takes some letters of the pattern and some symbols of the name.
type step struct {
	change         Change
	letter, symbol int // the first of each
	letters        int
	symbols        int
}

// cell is the cheapest way to take a prefix of the pattern up to a place in the name, by its last step.
type cell struct {
	cost             float32
	change           Change
	letters, symbols uint8
}

func (c *cell) try(from *cell, cost float32, change Change, letters, symbols int) {
	if total := from.cost + cost; total < c.cost {
		*c = cell{total, change, uint8(letters), uint8(symbols)}
	}
}

// aligner holds the buffers of an alignment.
type aligner struct {
	cells []cell
	name  []look.Letter // for each symbol of the stretch
	steps []step
}

// alignExact is the fast path of align, for a candidate that is written just as its pattern is.
func (w *aligner) alignExact(p *pattern, letters []look.Letter, text *form, c candidate) (alignment, bool) {
	a := alignment{start: int(c.start), end: int(c.end)}
	if a.end-a.start != len(p.letters) {
		return a, false
	}
	for i := range p.letters {
		letter := &letters[text.at[a.start+i]]
		split := i > 0 && text.edges[a.start+i]&separated != 0
		if split || letter.Shape != p.letters[i].Shape || letter.Written != p.letters[i].Written {
			return a, false
		}
	}
	w.steps = w.steps[:0]
	for i := range p.letters {
		w.steps = append(w.steps, step{unchanged, i, a.start + i, 1, 1})
	}
	a.steps = w.steps
	return a, true
}

// align finds the best place for a pattern among a candidate's symbols, and gives up on a cost past limit.
// Each end of the place that is inside a word counts against it.
func (w *aligner) align(p *pattern, letters []look.Letter, text *form, c candidate, limit float32) (alignment, bool) {
	const ruledOut = 1000
	start, end := int(c.start), int(c.end)
	endCost := func(e edge, isOutermost bool) float32 {
		switch {
		case !c.loose && !isOutermost:
			return ruledOut
		case c.loose && e == 0:
			return bitsEdge
		}
		return 0
	}
	w.name = w.name[:0]
	for _, at := range text.at[start:end] {
		w.name = append(w.name, letters[at])
	}
	edges := text.edges[start : end+1]
	width := len(edges)
	w.cells = slices.Grow(w.cells[:0], (len(p.letters)+1)*width)[:(len(p.letters)+1)*width]
	for j := range width {
		w.cells[j] = cell{cost: endCost(edges[j]&mayStart, j == 0)}
	}
	var lowest float32
	for i := 1; i <= len(p.letters); i++ {
		before := lowest
		lowest = w.fillRow(p, i, edges, limit)
		if min(lowest, before+costs[Lookalike]) > limit { // a swap or a run of letters can pass over one row
			return alignment{}, false
		}
	}
	last := w.cells[len(p.letters)*width:]
	best := 0
	for j := range last {
		last[j].cost += endCost(edges[j]&mayEnd, j == width-1)
		if last[j].cost <= last[best].cost {
			best = j
		}
	}

	a := alignment{end: start + best, cost: last[best].cost - endCost(edges[best]&mayEnd, best == width-1)}
	w.steps = w.steps[:0]
	i, j := len(p.letters), best
	for i > 0 {
		c := w.cells[i*width+j]
		i -= int(c.letters)
		j -= int(c.symbols)
		w.steps = append(w.steps, step{c.change, i, start + j, int(c.letters), int(c.symbols)})
	}
	slices.Reverse(w.steps)
	a.start, a.steps = start+j, w.steps
	a.cost -= w.cells[j].cost
	return a, a.start < a.end && a.cost <= limit && last[best].cost < ruledOut
}

// fillRow fills the cells that have taken i letters of the pattern, and returns the lowest cost among them.
func (w *aligner) fillRow(p *pattern, i int, edges []edge, limit float32) float32 {
	width := len(edges)
	row, above := w.cells[i*width:][:width], w.cells[(i-1)*width:][:width]
	letter := &p.letters[i-1]
	replacements := asciiReplacements()
	runs := sequencesFor(letter.Shape)

	omission := Omitted
	var before rune
	var extra float32 // for a typo at this letter
	if i == 1 {
		extra = costFirstLetter
	} else {
		before = p.letters[i-2].Shape
	}
	if before == letter.Shape {
		omission = Undoubled
	}
	splitCost := costSplit
	if i == 1 || p.joins>>(i-1)&1 != 0 {
		splitCost = 0
	}

	row[0] = cell{above[0].cost + costs[omission] + extra, omission, 1, 0}
	lowest := row[0].cost
	for j := 1; j < width; j++ {
		c, written := &row[j], &w.name[j-1]
		nearest := min(above[j-1].cost, above[j].cost, row[j-1].cost)
		mayReachBack := written.Shape == before || runs != nil || sequencesFor(written.Shape) != nil
		if !mayReachBack && nearest > limit {
			*c = cell{nearest + costs[Replaced], Replaced, 1, 1}
			continue
		}
		change := Replaced
		switch {
		case letter.Shape == written.Shape && letter.Written == written.Written:
			change = unchanged
		case letter.Shape == written.Shape:
			change = Disguised
		case letter.Shape|written.Shape < utf8.RuneSelf:
			change = replacements[letter.Shape][written.Shape]
		}
		cost := costs[change]
		if change.IsTypo() {
			cost += extra
		} else if change != unchanged {
			cost += costVisible * (1 - letter.Weight*written.Weight)
		}
		var split float32
		if edges[j-1]&separated != 0 {
			cost += splitCost
			split = costSplit
		}
		*c = cell{above[j-1].cost + cost, change, 1, 1}
		c.try(&above[j], costs[omission]+extra, omission, 1, 0)
		insertion := Inserted
		switch {
		case i == p.gap:
			insertion = Between
		case written.Shape == letter.Shape, written.Shape == 's' && i == len(p.letters): // a plural is as likely
			insertion = Doubled
		case i < len(p.letters) && (written.Shape == 'l' || written.Shape == 'i' || written.Shape == 'r'):
			insertion = Thickened
		}
		if insertion == Between {
			c.try(&row[j-1], costs[Between], Between, 0, 1)
		} else {
			c.try(&row[j-1], costs[insertion]+split, insertion, 0, 1)
		}
		if j > 1 && written.Shape == before && w.name[j-2].Shape == letter.Shape {
			c.try(&w.cells[(i-2)*width+j-2], costs[Swapped]+split, Swapped, 2, 2)
		}
		for _, run := range runs {
			if endsWith(w.name[:j], run) {
				c.try(&above[j-len(run)], costs[Lookalike]+split, Lookalike, 1, len(run))
			}
		}
		if i > 1 && (written.Shape == 'm' || written.Shape == 'w' || written.Shape == 'd') &&
			endsWith(p.letters[:i], sequences[written.Shape][0]) {
			c.try(&w.cells[(i-2)*width+j-1], costs[Lookalike]+split, Lookalike, 2, 1)
		}
		lowest = min(lowest, c.cost)
	}
	return lowest
}

func endsWith(letters []look.Letter, run string) bool {
	if len(letters) < len(run) {
		return false
	}
	for i := range len(run) {
		if letters[len(letters)-len(run)+i].Shape != rune(run[i]) {
			return false
		}
	}
	return true
}
