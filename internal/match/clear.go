package match

import (
	"bytes"
	"slices"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/verdict"
)

// Scanned is what IsClear found inside a name. It saves [Gather] from looking again.
type Scanned struct {
	by   *Protected
	hits []brand.Hit
}

// IsEmpty reports a set with no name and no word, of which every name is clear.
func (p *Protected) IsEmpty() bool { return p == nil || len(p.labelKeys) == 0 }

// IsClear is the fast path of [Gather] for the ID of a plain name.
// It is true only if that has no hit, and neither it nor a parent is or looks like a protected name
// or a reserved word.
func (p *Protected) IsClear(id []byte, sensitivity verdict.Sensitivity) (bool, Scanned) {
	if p.IsEmpty() {
		return true, Scanned{}
	}
	buffer := searchBuffers.Get()
	defer searchBuffers.Put(buffer)
	for rest := id; ; {
		label, parent, found := bytes.Cut(rest, []byte{'.'})
		if !found && len(rest) < len(id) { // the TLD
			break
		}
		buffer.bare = appendASCIIWithoutSigns(buffer.bare[:0], label)
		hasSigns := len(buffer.bare) < len(label)
		if holds(p.labelKeys, label) || holds(p.oddKeys, rest) {
			return false, Scanned{}
		}
		if hasSigns && (holds(p.labelKeys, buffer.bare) || holds(p.labelKeys, bytes.Trim(label, asciiSigns))) {
			return false, Scanned{}
		}
		if !found {
			break
		}
		rest = parent
	}
	if p.patterns == nil {
		return true, Scanned{}
	}
	buffer.text.SetASCII(id, string(tld.ASCIISuffix(id)))
	least := brand.Learned().Needed.At(sensitivity)
	buffer.hits, _ = buffer.scanner.Scan(buffer.hits[:0], p.patterns, &buffer.text, least, brand.Unbounded)
	if len(buffer.hits) == 0 {
		return true, Scanned{}
	}
	return false, Scanned{p, slices.Clone(buffer.hits)}
}

func holds(keys map[uint64]bool, plain []byte) bool {
	if len(keys) == 0 {
		return false
	}
	key, _ := look.ASCIIKey(plain)
	return keys[key]
}
