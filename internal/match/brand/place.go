package brand

import (
	"bytes"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/words"
)

// gain returns what the model and the suffix say of a span's place.
func (s *Scanner) gain(found *span) model.Bits {
	t, w := s.text, s.set.weights
	start, end := t.writtenOf(found)
	gain := s.reading.Gain(start, end)
	ownSuffixes := s.set.brands[s.set.patterns[found.pattern].brand].Suffixes
	for _, suffix := range ownSuffixes {
		if after, ok := endOfSuffix(t.written, end, suffix); ok {
			gain = max(gain, s.reading.Gain(start, after)-w.OwnSuffix)
		}
	}
	if found.gapFirst < found.gapEnd {
		from, to := t.letters[found.gapFirst].Start, t.letters[found.gapEnd].Start
		gain -= s.reading.Between(t.writtenAt(from), t.writtenAt(to))
	}
	if s.closed != "" && end >= s.registeredAt && !slices.ContainsFunc(ownSuffixes, s.isClosed) {
		gain -= w.Closed
		if s.isJoined(found) {
			gain -= w.ClosedJoined
		}
	}
	return gain
}

// endOfSuffix returns the offset at which a suffix such as "co.uk" ends, if a text spells it from an offset on, with
// hyphens, dots or nothing before each of its labels, and it ends a word.
func endOfSuffix(text []byte, at int, suffix string) (int, bool) {
	isSeparator := func(at int) bool { return at < len(text) && strings.IndexByte(".-_", text[at]) >= 0 }
	for i := range len(suffix) {
		if isSeparator(at) {
			at++
		}
		switch {
		case suffix[i] == '.':
		case at == len(text) || text[at] != suffix[i]:
			return 0, false
		default:
			at++
		}
	}
	return at, at == len(text) || isSeparator(at)
}

// findClosed notes a suffix under which imitations are rare: one for schools or offices, or most countries' TLDs.
func (s *Scanner) findClosed() {
	suffix := s.text.suffix
	switch first, _, _ := strings.Cut(suffix, "."); {
	case first == "edu" || first == "gov" || first == "mil" || first == "ac" && suffix != first:
		s.closed = suffix
	case len(tldOf(suffix)) == 2 && !strings.Contains(s.set.weights.OpenCountries, tldOf(suffix)):
		s.closed = tldOf(suffix)
	default:
		s.closed = ""
	}
	s.registeredAt = bytes.LastIndexByte(s.text.written, '.') + 1
}

func tldOf(suffix string) string { return suffix[strings.LastIndexByte(suffix, '.')+1:] }

func (s *Scanner) isClosed(suffix string) bool {
	return suffix == s.closed || tldOf(suffix) == s.closed
}

// isJoined reports a span that a letter or a digit touches.
func (s *Scanner) isJoined(found *span) bool {
	letters := s.text.letters
	joinsLeft := found.first > 0 && symbolOf(letters[found.first-1].Shape) != 0
	return joinsLeft || int(found.end) < len(letters) && symbolOf(letters[found.end].Shape) != 0
}

// isInWord reports a span that is an English word, together with the letters that touch it.
func (s *Scanner) isInWord(found *span) bool {
	const longestWord = 16
	t := s.text
	isLetter := func(at int) bool {
		return at >= 0 && at < len(t.written) && t.written[at] >= 'a' && t.written[at] <= 'z'
	}
	start, end := t.writtenOf(found)
	for isLetter(start-1) && end-start <= longestWord {
		start--
	}
	for isLetter(end) && end-start <= longestWord {
		end++
	}
	return words.Is(t.written[start:end])
}
