package bidi

import (
	"slices"
)

// resolveImplicit applies the W, N and I rules to p.sequence.
func (p *paragraph) resolveImplicit(level uint8, sos, eos Class) {
	types := slices.Grow(p.seqTypes[:0], len(p.sequence))
	var present uint32
	for _, i := range p.sequence {
		types = append(types, p.types[i])
		present |= 1 << p.types[i]
	}
	p.seqTypes = types
	embedding := Class(level & 1)
	resolveWeak(types, sos)
	if ON.In(present) {
		p.resolveBrackets(types, sos, embedding)
	}
	resolveNeutral(types, sos, eos, embedding)
	for k, t := range types { // I1, I2
		raise := uint8(0)
		switch {
		case embedding == R && t != R, embedding == L && t == R:
			raise = 1
		case embedding == L && t != L:
			raise = 2
		}
		p.levels[p.sequence[k]] = level + raise
	}
}

func resolveWeak(types []Class, sos Class) {
	before, strong := sos, sos
	for i, t := range types {
		if t == NSM { // W1
			t = before
			if before.In(isolates) {
				t = ON
			}
		}
		before = t
		if t.In(1<<L | 1<<R | 1<<AL) {
			strong = t
		}
		switch {
		case t == EN && strong == AL: // W2
			t = AN
		case t == AL: // W3
			t = R
		}
		types[i] = t
	}
	for i := 1; i+1 < len(types); i++ { // W4
		if t, n := types[i], types[i-1]; n == types[i+1] && (n == EN && t.In(1<<ES|1<<CS) || n == AN && t == CS) {
			types[i] = n
		}
	}
	for i := 0; i < len(types); i++ { // W5
		first := i
		for i < len(types) && types[i] == ET {
			i++
		}
		if first > 0 && types[first-1] == EN || i < len(types) && types[i] == EN {
			fill(types[first:i], EN)
		}
	}
	strong = sos
	for i, t := range types {
		switch {
		case t.In(1<<ES | 1<<ET | 1<<CS): // W6
			types[i] = ON
		case t == L || t == R:
			strong = t
		case t == EN && strong == L: // W7
			types[i] = L
		}
	}
}

func fill(types []Class, t Class) {
	for i := range types {
		types[i] = t
	}
}

// strongOf is the direction of t for the N rules, in which numbers count as R.
func strongOf(t Class) Class {
	switch t {
	case L:
		return L
	case R, EN, AN:
		return R
	}
	return ON
}

type bracketPair struct{ open, close int }

// bracketPairs applies BD16.
func (p *paragraph) bracketPairs(types []Class) []bracketPair {
	type opener struct {
		closer rune
		pair   int // its place in pairs, which keeps them in order of opening
	}
	canonical := func(r rune) rune {
		if r == 0x232A {
			return 0x3009
		}
		return r
	}
	pairs := p.pairs[:0]
	stack := make([]opener, 0, 63)
	for k, t := range types {
		if t != ON {
			continue
		}
		b, ok := findPartner(brackets[:], p.runes[p.sequence[k]])
		switch {
		case !ok:
		case b.opens && len(stack) == cap(stack):
			return nil
		case b.opens:
			stack, pairs = append(stack, opener{canonical(b.other), len(pairs)}), append(pairs, bracketPair{open: k})
		default:
			for depth, o := range slices.Backward(stack) {
				if o.closer == canonical(b.r) {
					pairs[o.pair].close, stack = k, stack[:depth]
					break
				}
			}
		}
	}
	p.pairs = slices.DeleteFunc(pairs, func(pair bracketPair) bool { return pair.close == 0 })
	return p.pairs
}

// resolveBrackets applies N0. Pairs nest at most 63 deep, which bounds the rescans.
func (p *paragraph) resolveBrackets(types []Class, sos, embedding Class) {
	context, scanned := sos, 0
	for _, pair := range p.bracketPairs(types) {
		for ; scanned < pair.open; scanned++ {
			if s := strongOf(types[scanned]); s != ON {
				context = s
			}
		}
		resolved := ON
		for _, t := range types[pair.open+1 : pair.close] {
			if s := strongOf(t); s == embedding {
				resolved = embedding
				break
			} else if s != ON {
				resolved = context
			}
		}
		if resolved == ON {
			continue
		}
		for _, k := range [...]int{pair.open, pair.close} {
			types[k] = resolved
			for k++; k < len(types) && p.original[p.sequence[k]] == NSM; k++ {
				types[k] = resolved
			}
		}
	}
}

// resolveNeutral applies N1 and N2.
func resolveNeutral(types []Class, sos, eos, embedding Class) {
	for i := 0; i < len(types); i++ {
		first := i
		for i < len(types) && types[i].In(neutrals) {
			i++
		}
		if i == first {
			continue
		}
		before, after := sos, eos
		if first > 0 {
			before = strongOf(types[first-1])
		}
		if i < len(types) {
			after = strongOf(types[i])
		}
		if before != after {
			before = embedding
		}
		fill(types[first:i], before)
	}
}
