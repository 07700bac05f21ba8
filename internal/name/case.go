package name

import (
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/scripts"
)

// foldCase takes out the case that DNS ignores. In ENS, a name with a capital is another name.
func (p *Parser) foldCase(s string) string {
	if !p.isDNS() {
		return s
	}
	var folded []byte
	for i := range len(s) {
		if s[i] < 'A' || s[i] > 'Z' {
			continue
		}
		if folded == nil {
			folded = []byte(s)
		}
		folded[i] += 'a' - 'A'
	}
	if folded == nil {
		return s
	}
	return string(folded)
}

// Typed is Folded, but with the one capital that can deceive in DNS: an I in a label of mixed case, where it passes
// for l. So it is "paypaI.com" for "PaypaI.COM", and "paypai.com" for "PAYPAI.COM".
func (n *Name) Typed() string {
	if n.folded == n.shown || !strings.Contains(n.shown, "I") {
		return n.folded
	}
	typed := []byte(n.folded)
	for start, label := range n.ShownLabels() {
		if !strings.ContainsFunc(label, isSmallLetter) {
			continue
		}
		for i := range len(label) {
			if label[i] == 'I' {
				typed[start+i] = 'I'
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
