package normalize

import "github.com/ensscan/ensscan/internal/unicode/nf"

// checkDraft runs the label checks of the draft's "Algorithm" section.
func checkDraft(w *worker) fault {
	if f := w.checkUnderscoreAndExtension(); !f.ok() || w.flags&holdsLimitedMark == 0 {
		return f
	}
	afterMark := false
	for i, u := range w.units {
		if u.info&isMark != 0 && (i == 0 || w.units[i-1].emoji != 0) {
			return w.failMark(i)
		}
		w.runes = nf.AppendNFD(w.runes[:0], u.r)
		for _, r := range w.runes {
			mark := w.chars.Get(r)&isMark != 0
			if mark && afterMark {
				return w.fail(adjacentMarks, i)
			}
			afterMark = mark
		}
	}
	return fault{}
}
