package match

import (
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
)

// MinAddress is the shortest label that is taken for an address: "0x" and 32
// digits, since readers check only the ends of an address, and not its length.
const MinAddress = 34

// IsQuiet reports the bulk of real names, on which no rule about a name's labels can fire:
// printable ASCII with no Punycode, and no label long enough for an address.
func IsQuiet(name string) bool {
	const maxName = 120 // with a parent as long, it still fits DNS
	labelAt := 0
	for i := range len(name) {
		c := name[i]
		if c == '.' {
			labelAt = i + 1
		}
		if c < ' ' || c > '~' || c == '-' && i > 0 && name[i-1] == '-' || i+1-labelAt >= MinAddress {
			return false
		}
	}
	return len(name) <= maxName
}

// QuietName is the fast path of reading a name. It succeeds for one that is normalized, has no finding of its own and
// has one key, and returns that key with the name's ID, which it writes in room.
func (s *Stage) QuietName(room []byte, spelling confusables.Spelling) (id []byte, key uint64, ok bool) {
	name := spelling.Text
	dotted := strings.IndexByte(name, '.') >= 0
	switch {
	case s.steps.Custom(), name == "", dotted == spelling.OneLabel, strings.HasSuffix(name, "."):
		return nil, 0, false
	case spelling.Parent != "" && spelling.Parent != s.quietParent:
		return nil, 0, false
	case !IsQuiet(name) || !s.profile.IsNormalized(name):
		return nil, 0, false
	}
	id = room[:0]
	id = append(id, name...)
	if spelling.Parent != "" {
		id = append(id, '.')
		id = append(id, spelling.Parent...)
	}
	key, ok = look.ASCIIKey(id)
	return id, key, ok
}
