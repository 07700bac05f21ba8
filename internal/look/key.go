package look

import (
	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/look/keyrule"
)

// Version has to rise whenever a name gets other keys, so that stored indexes rebuild. A test holds it to that.
const Version = 3

const (
	firstScriptMark = 0x370 // the marks below it belong to no script
	zwj             = 0x200D
	vs16            = 0xFE0F
	blackFlag       = 0x1F3F4 // tags after it make a region's flag
)

// ASCIIKey is the fast path of [Table.FirstKey] for a table with no custom pairs.
// It succeeds if s holds only ASCII shapes, which have one reading.
func ASCIIKey[T string | []byte](s T) (uint64, bool) {
	key := make([]byte, 0, 128)
	for i := range len(s) {
		if !keyrule.IsASCIIShape(rune(s[i])) {
			return 0, false
		}
		key = keyrule.AppendASCII(key, s[i])
	}
	return xxhash.Sum64(key), true
}

func isRegional(r rune) bool { return r >= 0x1F1E6 && r <= 0x1F1FF }
func isTag(r rune) bool      { return r >= 0xE0020 && r <= 0xE007F }

// IsASCIIShapes reports text of only small ASCII letters, digits and name punctuation, which is its own shapes.
func IsASCIIShapes(s string) bool {
	for i := range len(s) {
		if !keyrule.IsASCIIShape(rune(s[i])) {
			return false
		}
	}
	return true
}
