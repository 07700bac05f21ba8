package input

import (
	"encoding/hex"
	"math/big"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/normalize"
)

// parseHash reads a labelhash in hex, as databases export it, or in decimal, as a token ID.
func parseHash(s string) (hash normalize.Hash, ok bool) {
	if s == "" {
		return hash, false
	}
	s = strings.ToLower(strings.TrimSpace(s))
	base := 10
	if digits := strings.TrimPrefix(strings.TrimPrefix(s, "0x"), `\x`); len(digits) == 64 || digits != s {
		s, base = digits, 16
	}
	if len(s) < 48 || len(s) > 78 {
		return hash, false
	}
	n, ok := new(big.Int).SetString(s, base)
	if !ok || n.Sign() < 0 || n.BitLen() > 256 {
		return hash, false
	}
	n.FillBytes(hash[:])
	return hash, true
}

// hashesTo allows for a column of whole names, whose labelhash is that of the first label.
func hashesTo(name string, hash normalize.Hash) bool {
	label, _, _ := strings.Cut(name, ".")
	if confusables.IsLabelHash(label) && strings.EqualFold(label[1:65], hex.EncodeToString(hash[:])) {
		return true
	}
	matches := func(s string) bool { return normalize.Labelhash(s) == hash }
	return matches(label) || label != name && (matches(name) || matches(name[:strings.LastIndexByte(name, '.')]))
}
