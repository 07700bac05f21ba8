package skeleton

import (
	"slices"

	"github.com/ensscan/ensscan/internal/look"
)

// LookKeys returns a few hashes of how s looks. Texts that are confusable share
// one, and so do those that differ only in case, accents, skin tones or the
// look-alikes in data/lookalikes.txt. Sharing one proves nothing: the
// confusables package decides, and its names also have keys for their mapped form.
func LookKeys(s string) []uint64 {
	var table look.Table
	glyphs := look.AppendGlyphs(nil, s, 0)
	look.Reorder(glyphs)
	keys := []uint64{table.FirstKey(look.AppendGlyphs(nil, Of(s), 0))}
	for _, reading := range table.AppendReadings(nil, glyphs) {
		if !slices.Contains(keys, reading.Key) {
			keys = append(keys, reading.Key)
		}
	}
	return keys
}
