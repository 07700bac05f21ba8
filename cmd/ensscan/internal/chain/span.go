package chain

// The sizes of a range. It starts at the commonest limit, and aims at replies of up to wantedLogs.
const (
	firstSpan  = 10_000
	maxSpan    = 1_000_000
	wantedLogs = 16_000
	// How many ranges in a row have to succeed before a size that was refused is tried again.
	leastPatience, mostPatience = 8, 64
)

// span fits the number of blocks in a request to what the node allows.
type span struct {
	blocks uint64
	// worked is the size of the last range that succeeded, and ceiling the least that was lately refused, or zero.
	worked, ceiling uint64
	// successes counts them since then. The ceiling is forgotten after patience of them, which
	// doubles each time that it turns out to be there still.
	successes, patience int
}

func (s *span) shrink(asked uint64) {
	s.blocks = max(asked/2, 1)
	if s.worked < asked && s.worked > s.blocks/2 {
		s.blocks = s.worked
	}
	if s.ceiling == 0 && s.blocks == s.worked {
		s.patience = min(max(2*s.patience, leastPatience), mostPatience)
	} else if s.worked >= asked { // it is the logs that are too many, and that passes
		s.patience = 0
	}
	s.ceiling, s.successes = asked, 0
}

// grow follows a success. Under a ceiling it goes half of the way there, and stops near it.
func (s *span) grow(asked uint64, logs int) {
	s.worked = asked
	s.successes++
	if s.successes > max(s.patience, leastPatience) {
		s.ceiling = 0
	}
	next := 2 * s.blocks
	if s.ceiling > 0 {
		next = s.blocks + (s.ceiling-min(s.blocks, s.ceiling))/2
	}
	if asked < s.blocks || next-s.blocks < s.blocks/8 {
		next = s.blocks
	}
	if logs > 0 {
		next = min(next, asked*wantedLogs/uint64(logs))
	}
	s.blocks = min(max(next, 1), maxSpan)
}
