package brand

import (
	"slices"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/model"
)

// maxSpan is the most letters of a span. A run of one letter, or of separators, could make it any length.
const maxSpan = 4 * maxLetters

// visibleDisguise is what a disguise costs more if it is plain to see, and not at all if it cannot be seen.
const visibleDisguise = 6 * model.Bit

// step takes some letters of the pattern and some of the span.
type step struct {
	change Change
	// own and written are the index of the first of each.
	own, written           int
	ownCount, writtenCount int
}

// cell is the cheapest way to take the start of a pattern and of a span, by its last step.
type cell struct {
	cost                   model.Bits
	change                 Change
	ownCount, writtenCount uint8
}

// aligner finds the likeliest edits from a pattern to a span. It keeps its buffers.
type aligner struct {
	costs *[Changes]model.Bits
	// written is the span's letters, without an added word.
	written []look.Letter
	cells   []cell
	// steps are those of the last alignment that change anything, in the order of the text.
	steps []step
}

// align returns the surprise of the edits, unless that is past a limit.
func (a *aligner) align(p *pattern, letters []look.Letter, found *span, limit model.Bits) (model.Bits, bool) {
	if found.end-found.first > maxSpan {
		return 0, false
	}
	a.steps = a.steps[:0]
	a.written = append(a.written[:0], letters[found.first:found.end]...)
	if found.gapFirst < found.gapEnd {
		a.written = slices.Delete(a.written, int(found.gapFirst-found.first), int(found.gapEnd-found.first))
	}
	if slices.EqualFunc(p.letters, a.written, isWrittenAlike) {
		return 0, true
	}
	width := len(a.written) + 1
	size := (len(p.letters) + 1) * width
	a.cells = slices.Grow(a.cells[:0], size)[:size]
	for i := range a.cells {
		a.cells[i] = cell{cost: limit + 1}
	}
	a.cells[0].cost = 0
	for i := 0; i <= len(p.letters); i++ {
		for j, c := range a.cells[i*width : (i+1)*width] {
			if c.cost <= limit {
				a.stepFrom(p, i, j)
			}
		}
	}
	if a.cells[size-1].cost > limit {
		return 0, false
	}
	for i, j := len(p.letters), len(a.written); i+j > 0; {
		c := a.cells[i*width+j]
		i, j = i-int(c.ownCount), j-int(c.writtenCount)
		if c.change != unchanged {
			a.steps = append(a.steps, step{c.change, i, j, int(c.ownCount), int(c.writtenCount)})
		}
	}
	slices.Reverse(a.steps)
	return a.cells[size-1].cost, true
}

// isWrittenAlike is also true where a brand's accent is left out, which its owner does too.
func isWrittenAlike(own, written look.Letter) bool {
	isPlain := written.Written == written.Shape && written.Shape < utf8.RuneSelf
	return own.Shape == written.Shape && (own.Written == written.Written || isPlain)
}

// stepFrom takes each step from the cell that has taken i letters of the pattern and j of the span.
func (a *aligner) stepFrom(p *pattern, i, j int) {
	width := len(a.written) + 1
	from := a.cells[i*width+j].cost
	try := func(change Change, ownCount, writtenCount int, extra model.Bits) {
		to := &a.cells[(i+ownCount)*width+j+writtenCount]
		if cost := from + a.costs[change] + extra; cost < to.cost {
			*to = cell{cost, change, uint8(ownCount), uint8(writtenCount)}
		}
	}
	own, written := p.letters[i:], a.written[j:]
	if len(own) > 0 && len(written) > 0 && symbolOf(written[0].Shape) != 0 {
		change, visibility := replacementOf(&own[0], &written[0])
		try(change, 1, 1, visibility)
		if len(own) > 1 && len(written) > 1 && own[0].Shape == written[1].Shape && own[1].Shape == written[0].Shape {
			try(Swapped, 2, 2, 0)
		}
		for _, run := range sequencesFor(own[0].Shape) {
			if startsWith(written, run) {
				try(Lookalike, 1, len(run), 0)
			}
		}
		for _, run := range sequencesFor(written[0].Shape) {
			if startsWith(own, run) {
				try(Lookalike, len(run), 1, 0)
			}
		}
	}
	if len(own) > 0 {
		try(p.omission(i), 1, 0, 0)
	}
	if len(written) > 0 {
		shape := written[0].Shape
		isThird := j >= 2 && a.written[j-1].Shape == shape && a.written[j-2].Shape == shape
		try(p.insertion(i, shape, isThird), 0, 1, 0)
	}
}

// replacementOf returns what it is to write one letter for another, and what more it costs for being seen.
func replacementOf(own, written *look.Letter) (Change, model.Bits) {
	if isWrittenAlike(*own, *written) {
		return unchanged, 0
	}
	change := Disguised
	if own.Shape != written.Shape {
		change = replacement(own.Shape, written.Shape)
	}
	hidden := min(own.Weight, written.Weight)
	return change, visibleDisguise - model.Bits(hidden*float32(visibleDisguise))
}

func startsWith(letters []look.Letter, run string) bool {
	if len(letters) < len(run) {
		return false
	}
	for i := range len(run) {
		if letters[i].Shape != rune(run[i]) {
			return false
		}
	}
	return true
}

// edits returns the steps of the last alignment by their source bytes, and the span's added word.
func (a *aligner) edits(p *pattern, letters []look.Letter, found *span) []Edit {
	var list []Edit
	for _, st := range a.steps {
		own, written := sourceOf(p.letters, st.own, st.ownCount), sourceOf(a.written, st.written, st.writtenCount)
		list = append(list, Edit{st.change, own, written})
	}
	if found.gapFirst < found.gapEnd {
		added := sourceOf(letters, int(found.gapFirst), int(found.gapEnd-found.gapFirst))
		list = append(list, Edit{Between, sourceOf(p.letters, p.gap, 0), added})
	}
	return list
}

// sourceOf returns the source bytes of some letters, or the empty range before an index.
func sourceOf(letters []look.Letter, first, count int) look.Range {
	switch {
	case count > 0: // swapped words can put a later letter before an earlier one
		a, b := &letters[first], &letters[first+count-1]
		return look.Range{Start: min(a.Start, b.Start), End: max(a.End, b.End)}
	case first > 0:
		return look.Range{Start: letters[first-1].End, End: letters[first-1].End}
	}
	return look.Range{Start: letters[0].Start, End: letters[0].Start}
}
