package normalize

import (
	"math/bits"
	"slices"

	"github.com/ensscan/ensscan/internal/unicode/nf"
)

// group is an ENSIP-15 group: a set of characters that may share a label.
type group struct {
	name        string
	limitsMarks bool
}

type groupSet [3]uint64

func everyGroup() groupSet { return groupSet{^uint64(0), ^uint64(0), ^uint64(0)} }

func (s *groupSet) keep(t *groupSet) { s[0], s[1], s[2] = s[0]&t[0], s[1]&t[1], s[2]&t[2] }

func (s *groupSet) empty() bool { return s[0]|s[1]|s[2] == 0 }

// first returns the earliest group of the set, or nil.
func (s *groupSet) first() *group {
	for i, word := range s {
		if word != 0 {
			return &groups[i*64+bits.TrailingZeros64(word)]
		}
	}
	return nil
}

// groupClass is the payload of a valid ENSIP-15 character.
type groupClass struct {
	groups groupSet
	// rivals are the groups in which it has a look-alike if it is confused, and otherwise its groups.
	rivals   groupSet
	confused bool
}

// checkENSIP15 runs the checks of ENSIP-15 "Validate", in its order.
func checkENSIP15(w *worker) fault {
	if len(w.units) == 0 {
		if w.name == "" {
			return fault{}
		}
		return w.failLabel(emptyLabel)
	}
	if f := w.checkUnderscoreAndExtension(); !f.ok() || w.ascii || w.emojiCount == len(w.units) {
		return f
	}
	if w.flags&isMark != 0 {
		for i, u := range w.units {
			if u.info&isMark != 0 && (i == 0 || w.units[i-1].emoji != 0) {
				return w.failMark(i)
			}
		}
	}
	if w.flags&isFenced != 0 {
		for i, u := range w.units {
			if u.info&isFenced != 0 && (i == 0 || i == len(w.units)-1 || w.units[i-1].info&isFenced != 0) {
				return w.fail(fenced, i)
			}
		}
	}
	return w.checkGroups()
}

// checkUnderscoreAndExtension holds the two rules that ENSIP-15 kept from its draft.
func (w *worker) checkUnderscoreAndExtension() fault {
	for i := 1; i < len(w.units); i++ {
		if w.units[i].r == '_' && w.units[i-1].r != '_' {
			return w.fail(underscore, i)
		}
	}
	if w.ascii && len(w.units) >= 4 && w.units[2].r == '-' && w.units[3].r == '-' {
		return w.failRange(labelExtension, 2, 3)
	}
	return fault{}
}

// failMark blames a mark that has no character to sit on.
func (w *worker) failMark(i int) fault {
	if i == 0 {
		return w.fail(leadingMark, i)
	}
	return w.fail(markAfterEmoji, i)
}

func (w *worker) checkGroups() fault {
	common, rivals, confused := everyGroup(), everyGroup(), false
	for i, u := range w.units {
		if u.emoji != 0 {
			continue
		}
		class := &groupClasses[u.info.payload()]
		if u.info.kind() != TokenValid || class.groups.empty() {
			return w.fail(disallowedCharacter, i)
		}
		before := common
		common.keep(&class.groups)
		if common.empty() {
			f := w.fail(mixture, i)
			f.group = before.first()
			return f
		}
		rivals.keep(&class.rivals)
		confused = confused || class.confused
	}
	w.group = common.first()
	if w.group.limitsMarks && w.flags&holdsLimitedMark != 0 {
		if f := w.checkMarkRuns(); !f.ok() {
			return f
		}
	}
	if confused && !rivals.empty() {
		f := w.failLabel(wholeScript)
		f.group = rivals.first()
		return f
	}
	return fault{}
}

// checkMarkRuns limits each run of nonspacing marks in the NFD of the text.
// NFC has already ordered the marks, bar those inside a composite, and those are all nonspacing.
func (w *worker) checkMarkRuns() fault {
	run := make([]rune, 0, maxNonspacingMarks)
	for i, u := range w.units {
		if u.info&holdsLimitedMark == 0 {
			run = run[:0]
			continue
		}
		w.runes = nf.AppendNFD(w.runes[:0], u.r)
		for _, r := range w.runes {
			switch {
			case w.chars.Get(r)&isLimitedMark == 0:
				run = run[:0]
			case slices.Contains(run, r):
				return w.fail(repeatedMark, i)
			case len(run) == maxNonspacingMarks:
				return w.fail(tooManyMarks, i)
			default:
				run = append(run, r)
			}
		}
	}
	return fault{}
}
