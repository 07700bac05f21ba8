package name

import (
	"strings"

	"github.com/ensscan/ensscan/internal/look"
)

// MinAddress is the shortest label that is taken for an address: "0x" and 32 digits,
// since readers check only the ends of an address, and not its length.
const MinAddress = 34

// IsPlain reports the bulk of real names, on which no rule about a name's labels can fire:
// printable ASCII with no Punycode, and no label long enough for an address.
func IsPlain(s string) bool {
	const maxName = 120 // with a parent as long, it still fits DNS
	if len(s) > maxName {
		return false
	}
	labelAt := 0
	for i := range len(s) {
		c := s[i]
		if c == '.' {
			labelAt = i + 1
		}
		if c < ' ' || c > '~' || c == '-' && i > 0 && s[i-1] == '-' || i+1-labelAt >= MinAddress {
			return false
		}
	}
	return true
}

// ParsePlain is the fast path of Parse. It succeeds for a name that is normalized, has no finding of its own and has
// one key. It returns that key with the name's ID, which it writes in buffer.
func (p *Parser) ParsePlain(buffer []byte, s Spelling) (id []byte, key uint64, ok bool) {
	dotted := strings.IndexByte(s.Text, '.') >= 0
	switch {
	case p.table.Custom(), s.Text == "", dotted == s.OneLabel, strings.HasSuffix(s.Text, "."):
		return nil, 0, false
	case s.Parent != "" && (s.Parent != p.parent() || !IsPlain(s.Parent)):
		return nil, 0, false
	case !IsPlain(s.Text) || !p.Profile().IsNormalized(s.Text):
		return nil, 0, false
	}
	id = buffer[:0]
	id = append(id, s.Text...)
	if s.Parent != "" {
		id = append(id, '.')
		id = append(id, s.Parent...)
	}
	key, ok = look.ASCIIKey(id)
	return id, key, ok
}
