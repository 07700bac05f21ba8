package brand

import "math/bits"

// search adds the spans in one form of the name.
func (s *Scanner) search(text *form) {
	clear(s.tried[:])
	labels := text.symbols[:s.suffixAt]
	inSuffix, inLabels := symbolSet(text.symbols[s.suffixAt:]), symbolSet(labels)
	// window has the six symbols from at on, and ahead the set of all those from one earlier up to the suffix.
	window := pack(text.symbols[s.suffixAt:min(s.suffixAt+endLength, len(text.symbols))])
	var ahead uint32
	for at := s.suffixAt - 1; at >= 0 && s.work <= s.limit; at-- {
		window = firstOf(window<<8|uint64(labels[at]), endLength)
		ahead |= symbolSet(labels[max(at-1, 0) : at+1])
		if at <= text.lastNew+1 {
			s.symbols = ahead
			if text.places[at].parted { // the suffix may complete a brand
				s.symbols |= inSuffix
			}
			s.searchStarts(text, at, window)
		}
		if s.endsWordSoon(text, at) {
			s.symbols = inLabels
			s.searchEnd(text, at, window|tagTail)
		}
	}
}

// searchStarts looks up the keys that are from the start of a target.
func (s *Scanner) searchStarts(text *form, at int, window uint64) {
	startsWord := text.places[at].parted
	if startsWord {
		s.searchWords(text, at, window)
	}
	s.searchExact(text, at, window)
	if at+endLength-1 <= s.suffixAt || startsWord && at+endLength <= len(text.symbols) {
		s.searchEnd(text, at, window|tagHead)
	}
}

func (s *Scanner) searchExact(text *form, at int, window uint64) {
	left, shortest := len(text.symbols)-at, minLetters+1
	if left >= minLetters && (text.places[at].parted || text.places[at+minLetters].parted) {
		shortest = minLetters
	}
	for length := shortest; length <= min(maxExact, left); length++ {
		if key := firstOf(window, length) | tagExact; s.set.filter.mayHold(key) {
			s.tryKey(text, at, key)
		}
	}
}

// endsWordSoon reports a place from which a target's last six symbols, five to seven with their edit, end a word.
func (s *Scanner) endsWordSoon(text *form, at int) bool {
	for end := at + endLength - 1; end <= min(at+endLength+1, s.suffixAt); end++ {
		if text.places[end].parted {
			return true
		}
	}
	return false
}

// searchEnd looks up six symbols with each one deleted. Without the first, they are the next six without their last.
func (s *Scanner) searchEnd(text *form, at int, tagged uint64) {
	window := firstOf(tagged, endLength)
	for deleted := 1; deleted < endLength; deleted++ {
		if key := without(window, deleted) | (tagged - window); s.set.filter.mayHold(key) {
			s.tryKey(text, at, key)
		}
	}
}

// searchWords looks up each short run of whole words that starts at a place.
func (s *Scanner) searchWords(text *form, at int, window uint64) {
	for length := minWordEdit - 1; length <= min(minOneEdit, s.suffixAt-at); length++ {
		for deleted := 0; deleted <= length && text.places[at+length].parted; deleted++ {
			if key := without(firstOf(window, length), deleted) | tagWord; s.set.filter.mayHold(key) {
				s.tryKey(text, at, key)
			}
		}
	}
}

// tryKey tries the targets of a key that was found at a place.
func (s *Scanner) tryKey(text *form, at int, key uint64) {
	bucket, check, lacking := s.set.filter.bucket(key), checkOf(key), ^s.symbols
	most := int8(maxTypos)
	if key < tagTail && !text.places[at].parted && !text.places[max(at-1, 0)].parted {
		most = 1
	}
	for i := range bucket {
		p := &bucket[i]
		edits := min(p.edits, most)
		if bits.OnesCount32(p.set&lacking) > int(edits) || p.check != check {
			continue
		}
		first, last := at, at
		switch {
		case p.offset > 0: // the edits before the last six symbols move the start
			first, last = at-1-int(p.offset)-int(edits), at-int(p.offset)+int(edits)
		case key >= tagHead && edits > 0:
			first--
		}
		if last >= 0 && !s.wasTried(p, first, last) {
			s.tryStarts(&s.set.targets[p.target], text, max(first, 0), min(last, s.suffixAt-1), edits)
		}
	}
}

// wasTried reports a target that has just been tried from the same places, as one stretch has many of its keys.
func (s *Scanner) wasTried(p *posting, first, last int) bool {
	id := uint64(p.target+1)<<32 | uint64(uint32(first)<<4) | uint64(last-first)
	slot := &s.tried[p.target%int32(len(s.tried))]
	tried := *slot == id
	*slot = id
	return tried
}

func (s *Scanner) tryStarts(t *target, text *form, first, last int, edits int8) {
	s.work++
	if first < last && s.near.ends(t.symbols, first, last, edits)[edits] == 0 {
		return
	}
	for start := first; start <= last; start++ {
		s.addSpans(t, text, start, edits)
	}
}
