package model

import "unicode/utf8"

// substring is a text, and how often it occurs.
type substring struct {
	text  string
	count int
}

// occurrence is a place in a sample, and the shared substring that has been followed from it so far.
type occurrence struct {
	sample     int32
	start, end uint8
	// prefix is the substring's number.
	prefix int32
}

// sharedSubstrings returns the texts that at least some of the samples hold: single characters, and runs of letters
// and digits. It lengthens them a character at a time, and follows only those that are still shared.
func sharedSubstrings(samples []Sample, least int) []substring {
	var open []occurrence
	for i, s := range samples {
		for start := range s.Text {
			open = append(open, occurrence{sample: int32(i), start: uint8(start), end: uint8(start)})
		}
	}
	var shared []substring
	for len(open) > 0 {
		var longer []tally
		open, longer = lengthen(samples, open)
		for _, t := range longer {
			if t.samples >= least {
				shared = append(shared, substring{t.text, t.samples})
			}
		}
		kept := open[:0]
		for _, o := range open {
			if longer[o.prefix].samples >= least {
				kept = append(kept, o)
			}
		}
		open = kept
	}
	return shared
}

// tally counts the samples that hold a text, each once.
type tally struct {
	text       string
	samples    int
	lastSample int32
}

// lengthen adds a character to each occurrence that can take one. Their prefixes then index the tallies.
func lengthen(samples []Sample, open []occurrence) ([]occurrence, []tally) {
	numbers := map[uint64]int32{}
	var tallies []tally
	lengthened := open[:0]
	for _, o := range open {
		s := samples[o.sample].Text
		r, size := utf8.DecodeRuneInString(s[o.end:])
		if !canLengthen(s[o.start:o.end], r, size) {
			continue
		}
		o.end += uint8(size)
		key := uint64(o.prefix)<<32 | uint64(r)
		number, ok := numbers[key]
		if !ok {
			number = int32(len(tallies))
			numbers[key] = number
			tallies = append(tallies, tally{text: s[o.start:o.end], lastSample: -1})
		}
		if t := &tallies[number]; t.lastSample != o.sample {
			t.samples, t.lastSample = t.samples+1, o.sample
		}
		o.prefix = number
		lengthened = append(lengthened, o)
	}
	return lengthened, tallies
}

func canLengthen(piece string, r rune, size int) bool {
	if r == utf8.RuneError || r == 0 || r == '.' || len(piece)+size > maxLearnedPiece {
		return false
	}
	last, _ := utf8.DecodeLastRuneInString(piece)
	return piece == "" || IsWordCharacter(last) && IsWordCharacter(r)
}
