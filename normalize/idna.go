package normalize

import (
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/text"
)

// decodePunycode replaces an "xn--" label by the label that it encodes, which
// has to be one that the tokenizer leaves as it is.
func (w *worker) decodePunycode() fault {
	u := w.units
	if len(u) < 4 || u[0].r != 'x' || u[1].r != 'n' || u[2].r != '-' || u[3].r != '-' {
		return fault{}
	}
	if w.mode == verifying {
		return w.failLabel(notNormalized)
	}
	decoded, ok := punycode.Decode(string(w.appendLabel(nil))[len(punycode.Prefix):])
	// UTS #46 section 4, step 4.1, refuses what needed no encoding. IDNA2008 takes it.
	if !ok || w.validAfterNFC && text.IsASCII(decoded) {
		if w.mode == mapping {
			return fault{}
		}
		return w.failLabel(badPunycode)
	}
	end, mode := w.end, w.mode
	f, _ := w.tokenize(decoded, 0)
	w.end = end
	for i := range w.units {
		w.units[i].start, w.units[i].end = w.start, w.end
	}
	if mode == mapping {
		return fault{}
	}
	w.mode = normalizing
	unchanged := f.ok() && string(w.appendLabel(nil)) == decoded
	w.mode = mode
	if !unchanged {
		return w.failLabel(unnormalizedPunycode)
	}
	return fault{}
}

func checkIDNA2008(w *worker) fault {
	if len(w.units) == 0 {
		return fault{}
	}
	return w.checkIDNA(true)
}

func checkUTS46(w *worker) fault {
	if len(w.units) > 0 {
		return w.checkIDNA(false)
	}
	if w.index > 0 && w.resume == w.end { // the root, after a final dot
		return fault{}
	}
	return w.failLabel(emptyLabel)
}

func (w *worker) checkIDNA(contextO bool) fault {
	u, last := w.units, len(w.units)-1
	// The hyphen rule counts code points, and an emoji may be several.
	for i, position := 0, 0; i < last && position <= 2; i++ {
		if position == 2 && u[i].r == '-' && u[i+1].r == '-' {
			return w.failRange(labelExtension, i, i+1)
		}
		position++
		if u[i].emoji != 0 {
			position += utf8.RuneCountInString(w.text(w.emoji[u[i].emoji].normal)) - 1
		}
	}
	switch {
	case u[0].r == '-':
		return w.fail(edgeHyphen, 0)
	case u[last].r == '-':
		return w.fail(edgeHyphen, last)
	case u[0].info&isMark != 0:
		return w.failMark(0)
	}
	// The textual content skips leading emoji, and reads later ones as U+FE0F.
	first := 0
	for first <= last && u[first].emoji != 0 {
		first++
	}
	if first > last {
		return fault{}
	}
	if i := firstOutOfContext(u[first:], contextO); i >= 0 {
		return w.fail(outOfContext, first+i)
	}
	i, rightToLeft := firstAgainstBidiRule(u[first:])
	w.rightToLeft = w.rightToLeft || rightToLeft
	if i >= 0 && w.bidiFault.ok() {
		w.bidiFault = w.fail(bidiRule, first+i)
	}
	return fault{}
}

// The limits of RFC 1035, in bytes of the dotted ASCII form.
const (
	maxDNSLabel = 63
	maxDNSName  = 253
)

// ToASCII normalizes name and encodes its labels as Punycode. It fails unless
// the result fits DNS: labels of 1 to 63 bytes, 253 in all, and no final dot.
func (p Profile) ToASCII(name string) (string, error) {
	normalized, err := p.Normalize(name)
	if err != nil {
		return "", err
	}
	var out []byte
	index := 0
	for label := range strings.SplitSeq(normalized, ".") {
		// Punycode takes a byte or more for each character, which bounds the encoder's work.
		if !text.IsASCII(label) && utf8.RuneCountInString(label) <= maxDNSLabel {
			label = punycode.Prefix + punycode.Encode(label)
		}
		if index > 0 {
			out = append(out, '.')
		}
		out = append(out, label...)
		switch {
		case label == "":
			return "", p.failAt(emptyLabel, name, index)
		case len(label) > maxDNSLabel:
			return "", p.failAt(labelTooLong, name, index)
		case len(out) > maxDNSName:
			return "", p.failAt(nameTooLong, name, index)
		}
		index++
	}
	return string(out), nil
}

// failAt blames the label of name that has the given index.
func (p Profile) failAt(problem problem, name string, index int) error {
	f := fault{problem: problem, label: index, end: len(name)}
	for token := range p.Tokens(name) {
		if token.Kind != TokenStop {
			continue
		}
		if index == 0 {
			f.end = token.Start
			break
		}
		f.start = token.End
		index--
	}
	return f.describe(p, name)
}
