package bidi

import (
	"slices"

	"github.com/ensscan/ensscan/internal/util/pool"
)

const maxDepth = 125

// paragraph is the working state for one paragraph.
type paragraph struct {
	runes    []rune
	original []Class
	types    []Class
	explicit []uint8 // levels after the X rules
	levels   []uint8
	// partner links an isolate initiator and its PDI; -1 if there is none.
	partner []int32
	// inner is the first strong class inside each isolate, or ON.
	inner    []Class
	kept     []int32 // the indexes that X9 leaves
	sequence []int32
	seqTypes []Class
	pairs    []bracketPair
	base     uint8
	// all holds the levels of every paragraph of the text.
	all []uint8
}

var paragraphs pool.Of[paragraph]

// resolve fills in the levels of one paragraph and returns its own level.
func (p *paragraph) resolve(runes []rune, levels []uint8, dir Direction) uint8 {
	p.runes, p.levels = runes, levels
	n := len(runes)
	p.original, p.inner = slices.Grow(p.original[:0], n), slices.Grow(p.inner[:0], n)
	p.partner, p.kept = slices.Grow(p.partner[:0], n), slices.Grow(p.kept[:0], n)
	for _, r := range runes {
		p.original, p.partner, p.inner = append(p.original, ClassOf(r)), append(p.partner, -1), append(p.inner, ON)
	}
	p.types = append(p.types[:0], p.original...)
	p.base = 0
	if first := p.matchIsolates(); dir == RightToLeft || dir == Auto && first.In(1<<R|1<<AL) {
		p.base = 1
	}
	p.applyEmbeddings()
	p.explicit = append(p.explicit[:0], levels...)
	p.resolveSequences()
	p.resetWhitespace()
	p.runes, p.levels = nil, nil
	return p.base
}

// matchIsolates applies BD9 and P2, and returns the paragraph's first strong class.
func (p *paragraph) matchIsolates() Class {
	first := ON
	var open []int32
	for i, c := range p.original {
		switch {
		case c.In(initiators):
			open = append(open, int32(i))
		case c == PDI && len(open) > 0:
			top := open[len(open)-1]
			p.partner[top], p.partner[i], open = int32(i), top, open[:len(open)-1]
		case !c.In(1<<L | 1<<R | 1<<AL):
		case len(open) == 0 && first == ON:
			first = c
		case len(open) > 0 && p.inner[open[len(open)-1]] == ON:
			p.inner[open[len(open)-1]] = c
		}
	}
	return first
}

// applyEmbeddings applies X1 to X9.
func (p *paragraph) applyEmbeddings() {
	type status struct {
		level    uint8
		override Class
		isolate  bool
	}
	stack := append(make([]status, 0, maxDepth+2), status{p.base, ON, false})
	var overflowIsolates, overflowEmbeddings, validIsolates int
	for i, c := range p.original {
		top := stack[len(stack)-1]
		switch c {
		case LRE, LRO, RLE, RLO, LRI, RLI, FSI: // X2 to X5c
			next := status{(top.level + 2) &^ 1, ON, c.In(initiators)}
			if c.In(1<<RLE|1<<RLO|1<<RLI) || c == FSI && p.inner[i].In(1<<R|1<<AL) {
				next.level = (top.level + 1) | 1
			}
			if c.In(1<<LRO | 1<<RLO) {
				next.override = Class(next.level & 1)
			}
			switch {
			case next.level <= maxDepth && overflowIsolates == 0 && overflowEmbeddings == 0:
				stack = append(stack, next)
				if next.isolate {
					validIsolates++
				}
			case next.isolate:
				overflowIsolates++
			case overflowIsolates == 0:
				overflowEmbeddings++
			}
		case PDI: // X6a
			if overflowIsolates > 0 {
				overflowIsolates--
			} else if validIsolates > 0 {
				for !stack[len(stack)-1].isolate {
					stack = stack[:len(stack)-1]
				}
				stack, overflowEmbeddings = stack[:len(stack)-1], 0
				validIsolates--
			}
			top = stack[len(stack)-1]
		case PDF: // X7
			switch {
			case overflowIsolates > 0:
			case overflowEmbeddings > 0:
				overflowEmbeddings--
			case !top.isolate && len(stack) > 1:
				stack = stack[:len(stack)-1]
			}
		case B: // X8
			top = stack[0]
		}
		p.levels[i] = top.level
		if !c.In(removed) {
			p.kept = append(p.kept, int32(i))
			if top.override != ON {
				p.types[i] = top.override
			}
		}
	}
}

// resolveSequences finds each isolating run sequence (BD13) and resolves it (X10).
func (p *paragraph) resolveSequences() {
	levelAt := func(k int) uint8 {
		if k < 0 || k >= len(p.kept) {
			return p.base
		}
		return p.explicit[p.kept[k]]
	}
	// A sequence that ends in an initiator waits here for the run that starts at its PDI.
	type pending struct {
		indexes []int32
		before  uint8
	}
	var waiting map[int32]pending
	for end := 0; end < len(p.kept); {
		start, level := end, levelAt(end)
		for end < len(p.kept) && levelAt(end) == level {
			end++
		}
		seq, resumed := waiting[p.kept[start]]
		if !resumed {
			seq.before = levelAt(start - 1)
		}
		last, after := p.kept[end-1], levelAt(end)
		suspends := p.original[last].In(initiators) && p.partner[last] >= 0
		if resumed || suspends {
			seq.indexes = append(seq.indexes, p.kept[start:end]...)
		} else {
			seq.indexes = p.kept[start:end]
		}
		if suspends {
			if waiting == nil {
				waiting = map[int32]pending{}
			}
			waiting[p.partner[last]] = seq
			continue
		}
		if p.original[last].In(initiators) {
			after = p.base
		}
		p.sequence = seq.indexes
		p.resolveImplicit(level, Class(max(level, seq.before)&1), Class(max(level, after)&1))
	}
}

// resetWhitespace applies L1, and gives each character that X9 removed the level of the one before it.
func (p *paragraph) resetWhitespace() {
	before := p.base
	for i, c := range p.original {
		if c.In(removed) {
			p.levels[i] = before
		}
		before = p.levels[i]
	}
	trailing := true
	for i := len(p.original) - 1; i >= 0; i-- {
		c := p.original[i]
		trailing = c.In(1<<B|1<<S) || trailing && c.In(1<<WS|isolates|removed)
		if trailing {
			p.levels[i] = p.base
		}
	}
}
