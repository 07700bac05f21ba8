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
// printable ASCII that is too short for an address and holds no Punycode.
func IsQuiet(name string) bool {
	if len(name) >= MinAddress {
		return false
	}
	for i := range len(name) {
		c := name[i]
		if c < ' ' || c > '~' || c == '-' && i > 0 && name[i-1] == '-' {
			return false
		}
	}
	return true
}

// QuietName is the fast path of reading a name. It succeeds for one that is normalized, has no finding of its own and
// has one key, and returns that key with the name's ID, which it writes in room.
func (s *Stage) QuietName(room []byte, spelling confusables.Spelling) (id []byte, key uint64, ok bool) {
	name := spelling.Text
	dotted := strings.IndexByte(name, '.') >= 0
	switch {
	case s.customPairs, name == "", dotted == spelling.OneLabel, strings.HasSuffix(name, "."):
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
