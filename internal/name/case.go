package name

import (
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/scripts"
)

// foldCase takes out the case that DNS ignores, and keeps every offset. In ENS, a name with a capital is another name.
func (p *Parser) foldCase(s string) string {
	if !p.isDNS() {
		return s
	}
	var folded []byte
	for i, r := range s {
		small := p.smallLetter(r)
		if small == "" {
			continue
		}
		if folded == nil {
			folded = []byte(s)
		}
		copy(folded[i:], small)
	}
	if folded == nil {
		return s
	}
	return string(folded)
}

// smallLetter returns the small form of an ordinary capital, or "". A wide or styled one is more than another case.
func (p *Parser) smallLetter(r rune) string {
	const smallASCII, firstStyled = "abcdefghijklmnopqrstuvwxyz", 0x2000
	switch {
	case r >= 'A' && r <= 'Z':
		return smallASCII[r-'A':][:1]
	case r < utf8.RuneSelf || r >= firstStyled || ucd.Of(r).Category() != ucd.Capital:
		return ""
	}
	small := p.Profile().Map(string(r))
	if len(small) != utf8.RuneLen(r) || utf8.RuneCountInString(small) != 1 || small == string(r) {
		return ""
	}
	return small
}

// Typed is Folded, but with the capitals that can deceive in DNS. Those are an I in a label of mixed case, where it
// passes for l, and any outside ASCII. So it is "paypaI.com" for "PaypaI.COM", and "paypai.com" for "PAYPAI.COM".
func (n *Name) Typed() string {
	if n.folded == n.shown || text.IsASCII(n.shown) && !strings.Contains(n.shown, "I") {
		return n.folded
	}
	typed := []byte(n.folded)
	for start, label := range n.ShownLabels() {
		isMixed := strings.ContainsFunc(label, isSmallLetter)
		for i := range len(label) {
			if label[i] >= utf8.RuneSelf || label[i] == 'I' && isMixed {
				typed[start+i] = label[i]
			}
		}
	}
	return string(typed)
}

// isSmallLetter reports a letter that is no capital, of a script that has capitals.
func isSmallLetter(r rune) bool {
	code := scripts.Of(r).Code()
	hasCapitals := code == "Latn" || code == "Cyrl" || code == "Grek" || code == "Armn"
	return hasCapitals && ucd.Of(r).Category() == ucd.Letter
}
