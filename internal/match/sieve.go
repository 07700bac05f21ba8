package match

import (
	"bytes"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// Sieve returns a test of a protected name's text, which is false only if that has nothing to do with a name.
func Sieve(n *name.Name, options Options) func(text []byte) bool {
	// Keys also come from display order and from skeletons, which are no reading of right-to-left text or of capitals.
	// And which brands are tried decides whether a long name is too complex.
	isOwnReading := n.IsNormal() && n.Typed() == n.Folded() && !safe.RightToLeft(n.Shown())
	if !isOwnReading || n.Parser().Table().Custom() || len(n.Shown()) > maxDNSName {
		return func([]byte) bool { return true }
	}
	sieve := brand.NewSieve(options.forBrands())
	var t brand.Text
	for _, form := range []*name.Name{n, n.Decoded()} {
		if form != nil {
			for reading := range t.Readings(form) {
				sieve.Add(reading)
			}
		}
	}
	// A sign such as $ is read as a letter above, and is also taken out.
	for _, label := range n.Labels() {
		if bare := withoutSigns(label.Mapped); bare != label.Mapped && look.IsASCIIShapes(bare) {
			t.SetASCII([]byte(bare), "")
			sieve.Add(&t)
		}
	}
	return func(text []byte) bool {
		if !look.IsASCIIShapes(string(text)) || bytes.Contains(text, []byte("--")) || mayBeWords(text) {
			return true
		}
		// Any label before the suffix may be the brand.
		if suffix := tld.ASCIISuffix(text); len(suffix) > 0 {
			text = text[:len(text)-len(suffix)-1]
		}
		for label := range bytes.SplitSeq(text, []byte{'.'}) {
			if sieve.Passes(label) {
				return true
			}
		}
		return false
	}
}

// mayBeWords is false for an ASCII entry that [isWords] is false for.
func mayBeWords(text []byte) bool {
	last := bytes.LastIndexByte(text, '.')
	if last < 0 {
		return false
	}
	brandLength := last - 1 - bytes.LastIndexByte(text[:last], '.')
	return brandLength <= maxInitials || bytes.IndexByte(text, ' ') >= 0
}
