package brand

import (
	"bytes"
	"iter"
	"math"
	"math/bits"
	"slices"
	"unicode/utf8"
)

// The filter finds a pattern in three ways, in the plain form of a name and in its contracted form.
//
//   - By its head: its first headLength symbols anywhere, or all of a shorter one where a word may start.
//   - By a window: windowLength symbols from its start, middle or end, anywhere, with up to one edit. Both sides
//     are looked up with each one symbol deleted, which meets any insertion, omission, replacement or swap.
//   - By its ends: a whole word of the name with the same few symbols at its start, at its end, or one at each,
//     and about the same symbols in between. That finds edits to short patterns, and several to longer ones.
const (
	headLength   = 5
	windowLength = 7
	minEnds      = 4
)

// A key is up to seven symbols, the first in the low byte, and a tag in the high one.
const (
	tagHead uint64 = (iota + 1) << 56
	tagWindow
	tagStart
	tagEnd
	tagBothEnds
)

func pack(symbols []symbol) (key uint64) {
	for i, s := range symbols {
		key |= uint64(s) << (8 * i)
	}
	return key
}

// first keeps the first n symbols of a key.
func first(key uint64, n int) uint64 { return key & (1<<(8*n) - 1) }

// without deletes the symbol at an index from a window.
func without(window uint64, i int) uint64 {
	return first(window, i) | window>>(8*(i+1))<<(8*i) | tagWindow
}

// longWord is the length from which a word is found by three symbols at an end, and not by two.
const longWord = 6

func startKey(word []symbol, n int) uint64 { return pack(word[:n]) | tagStart }
func endKey(word []symbol, n int) uint64   { return pack(word[len(word)-n:]) | tagEnd }

// bothEndsKey is for a word of some length with the first and last symbols of this one.
func bothEndsKey(word []symbol, length int) uint64 {
	return uint64(word[0]) | uint64(word[len(word)-1])<<8 | uint64(length)<<16 | tagBothEnds
}

// symbolSet has a bit for each symbol in a word. An edit changes at most two.
func symbolSet(word []symbol) (set uint32) {
	for _, s := range word {
		set |= 1 << (s & 31)
	}
	return set
}

// posting is one form of a pattern under one key.
type posting struct {
	set     uint32 // of its symbols
	check   uint16 // more of the key's hash
	pattern int32
	// The form's symbols are filter.symbols[at:][:length], and the key's start at offset among them.
	at                    uint32
	length, offset, typos uint8
	// bits is the most surprise of a misspelling that stands alone, less the pattern's handicap, rounded up.
	bits uint8
}

// filter is a hash table of postings, behind a bit for each key that most look-ups stop at.
type filter struct {
	symbols  []symbol
	present  []uint64
	starts   []uint32
	postings []posting
	// A hash's top bits pick its bit in present, and fewer of them its bucket in starts.
	bitShift, bucketShift uint8
}

func hash(key uint64) uint64 { return key * 0x9E3779B97F4A7C15 }

func checkOf(key uint64) uint16 { return uint16(hash(key) >> 24) }

func (f *filter) build(patterns []pattern) {
	type hashed struct {
		hash uint64
		posting
	}
	all := make([]hashed, 0, 20*len(patterns))
	var plain, contracted form
	for i := range patterns {
		letters := patterns[i].letters
		plain.fill(letters)
		forms := [][]symbol{plain.symbols, nil}[:1]
		// What is left of "aaaa" would be in every name.
		if contracted.contract(&plain, letters) && len(contracted.symbols) >= max(minEnds-1, len(letters)/2) {
			forms = append(forms, contracted.symbols)
		}
		for _, symbols := range forms {
			p := posting{
				pattern: int32(i),
				at:      uint32(len(f.symbols)),
				length:  uint8(len(symbols)),
				typos:   uint8(patterns[i].maxTypos()),
			}
			p.set = symbolSet(symbols)
			p.bits = uint8(max(math.Ceil(float64(patterns[i].misspeltBits-patterns[i].handicap)), 0))
			f.symbols = append(f.symbols, symbols...)
			if patterns[i].gap > 0 {
				key := pack(symbols[:min(patterns[i].gap, headLength)]) | tagHead
				p.check = checkOf(key)
				all = append(all, hashed{hash(key), p})
				break
			}
			for key, offset := range keysOf(symbols, int(p.typos)) {
				p.check, p.offset = checkOf(key), uint8(offset)
				all = append(all, hashed{hash(key), p})
			}
		}
	}

	// With 16 to 32 bits a key, few look-ups pass the bit by chance.
	size := bits.Len(uint(len(all) + 64))
	f.bucketShift, f.bitShift = uint8(64-size+1), uint8(64-size-4)
	f.present = make([]uint64, 1<<(size+4)/64)
	f.starts = make([]uint32, 1<<(size-1)+2)
	for i := range all {
		bit := all[i].hash >> f.bitShift
		f.present[bit/64] |= 1 << (bit % 64)
		f.starts[all[i].hash>>f.bucketShift+2]++
	}
	for i := 1; i < len(f.starts); i++ {
		f.starts[i] += f.starts[i-1]
	}
	f.postings = make([]posting, len(all))
	for i := range all {
		next := &f.starts[all[i].hash>>f.bucketShift+1]
		f.postings[*next] = all[i].posting
		*next++
	}
}

// keysOf yields the keys of a pattern's symbols, each with its offset among them.
func keysOf(symbols []symbol, typos int) iter.Seq2[uint64, int] {
	return func(yield func(uint64, int) bool) {
		n := len(symbols)
		if n >= longWord {
			yield(startKey(symbols, 3), 0)
			yield(endKey(symbols, 3), 0)
			for length := n - 1; length <= n+2; length++ {
				yield(bothEndsKey(symbols, length), 0)
			}
		} else if n >= minEnds {
			yield(startKey(symbols, 2), 0)
			yield(endKey(symbols, 2), 0)
			yield(bothEndsKey(symbols, n), 0) // a swap in the middle
		}
		yield(pack(symbols[:min(n, headLength)])|tagHead, 0)
		if n < windowLength || typos < 2 {
			return
		}
		// Windows a few symbols apart would mostly fail together, so a short pattern has only its first.
		for offset := 0; offset <= n-windowLength; offset += max(min(n-windowLength, windowLength-2), 2) {
			window := pack(symbols[offset:][:windowLength])
			for i := range windowLength {
				yield(without(window, i), offset)
			}
		}
	}
}

func (f *filter) mayHold(key uint64) bool {
	bit := hash(key) >> (f.bitShift & 63)
	return f.present[bit/64]>>(bit%64)&1 != 0
}

// bucket returns the postings of a key, among a few of others.
func (f *filter) bucket(key uint64) []posting {
	i := hash(key) >> f.bucketShift
	return f.postings[f.starts[i]:f.starts[i+1]]
}

func (f *filter) symbolsOf(p *posting) []symbol { return f.symbols[p.at:][:p.length] }

// candidate is a pattern that may be among the plain form's symbols from start to end.
type candidate struct {
	pattern, start, end int32
	// loose is true if it may be only some of them.
	loose bool
}

// search adds the candidates in one form of the name.
func (s *Scanner) search(text *form) {
	f := &s.set.filter
	s.near.reset(text.symbols)
	n := len(text.symbols)
	tldAt := s.bestCase.tldAt
	if text != &s.plain {
		tldAt, _ = slices.BinarySearch(text.at, s.plain.at[s.bestCase.tldAt])
	}
	var window uint64 // the symbols from i on
	for i := n - 1; i >= 0 && len(s.candidates) <= s.limit; i-- {
		window = first(window<<8|uint64(text.symbols[i]), windowLength)
		if i >= min(tldAt, text.newTo) {
			continue
		}
		if text.edges[i]&mayStart != 0 {
			s.searchWords(text, i, window)
		}
		if i+windowLength <= text.newFrom {
			continue
		}
		if n-i >= headLength && f.mayHold(first(window, headLength)|tagHead) {
			s.addHeads(text, i, first(window, headLength)|tagHead)
		}
		if n-i < windowLength-1 {
			continue
		}
		// Deleting a window's first symbol gives the next window without its last.
		for deleted := 1; deleted < windowLength; deleted++ {
			if key := without(window, deleted); f.mayHold(key) {
				s.addWindows(text, i, key)
			}
		}
	}
}

// searchWords looks up short patterns, and the ends of each word, from a place where a word may start.
func (s *Scanner) searchWords(text *form, start int, window uint64) {
	const maxWords = 6 // of the many ends in a long run of digits and letters
	f := &s.set.filter
	n := len(text.symbols)
	for length := 1; length < headLength && start+length <= n; length++ {
		if key := first(window, length) | tagHead; f.mayHold(key) {
			s.addHeads(text, start, key)
		}
	}
	tried := 0
	for end := start + 1; end <= min(n, start+maxLetters) && tried < maxWords; end++ {
		if text.edges[end]&mayEnd != 0 && end-start >= minEnds && end > text.newFrom {
			s.addByEnds(text, start, end)
			tried++
		}
		if text.edges[end]&labelEdge != 0 {
			break
		}
	}
}

func (s *Scanner) addHeads(text *form, start int, key uint64) {
	f := &s.set.filter
	bucket := f.bucket(key)
	for i := range bucket {
		p := &bucket[i]
		if p.check != checkOf(key) || p.set&^s.near.set != 0 {
			continue
		}
		pattern := &s.set.patterns[p.pattern]
		end := endOf(f.symbolsOf(p), pattern.gap, text.symbols, start)
		if end > 0 && s.mayBeExact(pattern, text, start, end) {
			s.add(text, p, start, end, false)
		}
	}
}

// endOf returns where a pattern ends that is in the text at start, with a word added at its gap if it has one, or zero.
func endOf(pattern []symbol, gap int, text []symbol, start int) int {
	const minAdded, maxAdded = 2, 8
	before, after := pattern[:gap], pattern[gap:]
	if !bytes.HasPrefix(text[start:], before) {
		return 0
	}
	least, most := minAdded, maxAdded
	if gap == 0 {
		least, most = 0, 0
	}
	for at := start + gap + least; at <= min(start+gap+most, len(text)); at++ {
		if bytes.HasPrefix(text[at:], after) {
			return at + len(after)
		}
	}
	return 0
}

func (s *Scanner) addWindows(text *form, at int, key uint64) {
	f := &s.set.filter
	bucket := f.bucket(key)
	for i := range bucket {
		p := &bucket[i]
		if p.check != checkOf(key) || bits.OnesCount32(p.set&^s.near.set) >= int(p.typos) ||
			s.near.isSettled(p, at-int(p.offset)) {
			continue
		}
		start := at - int(p.offset)
		end := start + int(p.length)
		missing := bits.OnesCount32(p.set &^ symbolSet(text.symbols[max(start-1, 0):min(end+1, len(text.symbols))]))
		before, after := text.edgesNear(start)&mayStart, text.edgesNear(end)&mayEnd
		pattern := &s.set.patterns[p.pattern]
		most := pattern.mostBits(before != 0 && after != 0) - pattern.handicap + s.bestCase.around(before, after)
		edits := editsPaidFor(most-bitsNeeded-newSymbolCost*float32(missing), p)
		// Inside a word there are no edges to pay for a last edit. A whole word is found by its ends.
		edits = min(edits, int(p.typos)-1)
		if edits >= missing && s.near.holds(f.symbolsOf(p), edits) {
			s.add(text, p, start-edits-1, end+edits+1, true)
		}
	}
}

// edgesNear returns what is at an edge and at the two beside it, since an edit may have moved it by one.
func (f *form) edgesNear(at int) (near edge) {
	for i := max(at-1, 0); i <= min(at+1, len(f.symbols)); i++ {
		near |= f.edges[i]
	}
	return near
}

func (s *Scanner) addByEnds(text *form, start, end int) {
	f := &s.set.filter
	word := text.symbols[start:end]
	set := symbolSet(word)
	around := s.bestCase.around(text.edges[start], text.edges[end]) - bitsNeeded
	mostBits := mostBitsEachLetter * float32(text.at[end]-text.at[start])
	if word[0] >= utf8.RuneSelf {
		mostBits *= 2 // see appendText
	}
	keys := append(make([]uint64, 0, 5), bothEndsKey(word, len(word)))
	if len(word) <= longWord {
		keys = append(keys, startKey(word, 2), endKey(word, 2))
	}
	if len(word) >= longWord-1 {
		keys = append(keys, startKey(word, 3), endKey(word, 3))
	}
	for _, key := range keys {
		if !f.mayHold(key) {
			continue
		}
		bucket := f.bucket(key)
		for i := range bucket {
			p := &bucket[i]
			newSymbols := max(bits.OnesCount32(p.set&^set), bits.OnesCount32(set&^p.set))
			least := max(newSymbols, int(p.length)-len(word), len(word)-int(p.length))
			if least > min(int(p.typos), 2) || p.check != checkOf(key) {
				continue
			}
			symbols := f.symbolsOf(p)
			spare := min(float32(p.bits), mostBits) + around - newSymbolCost*float32(newSymbols)
			if symbols[0] != word[0] {
				spare -= costFirstLetter
			}
			edits := editsPaidFor(spare, p)
			if p.typos > 1 && text.edges[start]&text.edges[end]&labelEdge != 0 { // see takesAnyTypo
				edits = max(edits, 1)
			}
			if edits >= least && s.near.isWord(symbols, edits, start, end) {
				s.add(text, p, start, end, false)
			}
		}
	}
}

// add makes a candidate of a stretch of a form.
func (s *Scanner) add(text *form, p *posting, start, end int, loose bool) {
	start = max(start, 0)
	end = min(end, len(text.symbols))
	if text != &s.plain {
		start, _ = slices.BinarySearch(s.plain.at, text.at[start])
		end, _ = slices.BinarySearch(s.plain.at, text.at[end])
	}
	// A long run of one letter contracts to a symbol, and would make the stretch any length.
	end = min(end, start+3*maxLetters)
	s.candidates = append(s.candidates, candidate{p.pattern, int32(start), int32(end), loose})
}
