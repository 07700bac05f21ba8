package normalize

import (
	"slices"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/util/pool"
)

type mode uint8

const (
	normalizing mode = iota
	beautifying
	verifying   // as normalizing, but gives up where the change would allocate
	fragmenting // no checks but for disallowed characters
	mapping     // no checks at all, and invisible characters are dropped
)

// unit is an emoji, or one character of text after mapping and NFC.
type unit struct {
	r     rune // of an emoji, its first character
	info  info // zero for an emoji
	emoji uint16
	// start and end are the input bytes that it came from.
	start, end int
}

// worker runs the steps that all profiles share, a label at a time:
// tokenize, NFC, Punycode, the profile's checks, output.
type worker struct {
	*rules
	name string
	mode mode
	out  []byte

	// The current label.
	index, start, end, resume int
	units                     []unit
	flags                     info // of all its characters, or-ed
	emojiCount                int
	ascii                     bool
	group                     *group

	// The bidi rule binds every label once any of them is right-to-left.
	rightToLeft bool
	bidiFault   fault

	spareUnits   []unit
	runes, spare []rune
}

var workers pool.Of[worker]

func (p Profile) worker(name string, mode mode) *worker {
	w := workers.Get()
	w.rules, w.name, w.mode, w.out = p.rules(), name, mode, w.out[:0]
	w.index, w.resume, w.rightToLeft, w.bidiFault = 0, 0, false, fault{}
	return w
}

func (w *worker) release() {
	w.name = ""
	workers.Put(w)
}

func (w *worker) result() string {
	if string(w.out) == w.name {
		return w.name
	}
	return string(w.out)
}

func (w *worker) run() fault {
	for ; ; w.index++ {
		f, more := w.label()
		switch {
		case !f.ok():
			return f
		case more:
			w.out = append(w.out, '.')
		case w.rightToLeft:
			return w.bidiFault
		default:
			return fault{}
		}
	}
}

// label appends the next label to the output, and reports whether another follows.
func (w *worker) label() (fault, bool) {
	w.start, w.group = w.resume, nil
	f, stop := w.tokenize(w.name[w.start:], w.start)
	w.resume = w.end + stop
	if f.ok() && w.idna && w.mode != fragmenting {
		f = w.decodePunycode()
	}
	if f.ok() && w.mode < fragmenting {
		f = w.check(w)
	}
	if f.ok() {
		w.out = w.appendLabel(w.out)
	}
	return f, stop > 0
}

// tokenize reads s, which is at the given offset in the name, up to its first
// stop. It leaves the units in NFC, and returns the size of the stop.
func (w *worker) tokenize(s string, offset int) (f fault, stop int) {
	w.units, w.flags, w.emojiCount, w.ascii = w.units[:0], 0, 0, true
	if w.index == 0 && len(s) > cap(w.units) { // growing step by step would copy a long label many times over
		w.units = slices.Grow(w.units, utf8.RuneCountInString(s))
	}
	at := 0
	for at < len(s) && stop == 0 {
		r, v, emoji, size := w.next(s[at:])
		start, end := offset+at, offset+at+size
		switch kind := v.kind(); {
		case emoji != 0:
			w.units = append(w.units, unit{r, 0, emoji, start, end})
			w.emojiCount++
			w.ascii = false
		case kind == TokenStop:
			stop, size = size, 0
		case kind == TokenIgnored:
		case kind == TokenMapped:
			for _, c := range w.text(w.targets[v.payload()]) {
				w.add(c, w.chars.Get(c), start, end)
			}
		default:
			w.add(r, v, start, end)
			if kind == TokenDisallowed && f.ok() && w.mode != mapping && !w.validAfterNFC {
				f = w.fail(disallowed(r), len(w.units)-1)
			}
		}
		at += size
	}
	w.end = offset + at
	if f.ok() && w.flags&needsNFC != 0 {
		f = w.compose()
	}
	if f.ok() && w.validAfterNFC && w.mode != mapping {
		for i, u := range w.units {
			if u.info.kind() != TokenValid {
				return w.fail(disallowed(u.r), i), stop
			}
		}
	}
	return f, stop
}

func (w *worker) add(r rune, v info, start, end int) {
	if w.mode == mapping && ucd.Of(r).Invisible() {
		return
	}
	w.units = append(w.units, unit{r, v, 0, start, end})
	w.flags |= v
	w.ascii = w.ascii && r < 0x80
}

// compose puts each run of text in NFC. It works a segment at a time, so that
// what it changes keeps the offsets of the few characters it came from.
func (w *worker) compose() fault {
	w.spareUnits = slices.Grow(w.spareUnits[:0], len(w.units))
	out := w.spareUnits
	for end := 0; end < len(w.units); {
		first := end
		end++
		for w.units[first].emoji == 0 && end < len(w.units) && w.units[end].info&needsNFC != 0 {
			end++
		}
		segment := w.units[first:end]
		if segment[len(segment)-1].info&needsNFC == 0 || w.isNFC(segment) {
			out = append(out, segment...)
			continue
		}
		if w.mode == verifying {
			return w.fail(notNormalized, first)
		}
		for _, r := range text.All(nf.NFC(text.String(w.runes))) {
			v := w.chars.Get(r)
			out = append(out, unit{r, v, 0, segment[0].start, segment[len(segment)-1].end})
			w.flags |= v
		}
	}
	w.units, w.spareUnits = out, w.units
	return fault{}
}

// isNFC also leaves the segment's characters in w.runes.
func (w *worker) isNFC(segment []unit) (ok bool) {
	w.runes = w.runes[:0]
	for _, u := range segment {
		w.runes = append(w.runes, u.r)
	}
	ok, w.spare = nf.IsNFC(w.runes, w.spare)
	return ok
}

func (w *worker) appendLabel(dst []byte) []byte {
	pretty := w.mode == beautifying
	for _, u := range w.units {
		switch {
		case u.emoji != 0 && pretty:
			dst = append(dst, w.text(w.emoji[u.emoji].pretty)...)
		case u.emoji != 0:
			dst = append(dst, w.text(w.emoji[u.emoji].normal)...)
		case pretty && u.r == 'ξ' && w.group != nil && w.group.name != "Greek":
			dst = append(dst, "Ξ"...)
		default:
			dst = text.Append(dst, u.r)
		}
	}
	return dst
}

func (w *worker) labelType() string {
	switch {
	case w.group != nil:
		return w.group.name
	case w.ascii:
		return "ASCII"
	case w.emojiCount == len(w.units):
		return "Emoji"
	}
	return "Unicode"
}

// fail blames the i-th unit of the current label.
func (w *worker) fail(p problem, i int) fault { return w.failRange(p, i, i) }

func (w *worker) failRange(p problem, first, last int) fault {
	return fault{problem: p, label: w.index, start: w.units[first].start, end: w.units[last].end}
}

// failLabel blames the whole of the current label.
func (w *worker) failLabel(p problem) fault {
	return fault{problem: p, label: w.index, start: w.start, end: w.end}
}
