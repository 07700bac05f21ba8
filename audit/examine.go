package audit

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/inspect"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// examine does all the work that needs one name at a time.
func (a *auditor) examine(ctx context.Context, b *batch) error {
	list := keyLists.Get()
	defer keyLists.Put(list)
	*list = (*list)[:0]
	var (
		entry registry.Entry
		name  confusables.Name
		keys  []uint64
		room  = make([]byte, 0, 256)
	)
	for i := range b.rows {
		row := b.first + rowID(i)
		// The row's zero status is already that of a normalized name.
		if id, key, ok := a.stage.QuietName(
			room,
			b.spelling(i),
		); ok && !b.source(i).hashMismatch &&
			a.needsOnlyItsKey(id) {
			*list = append(*list, keyed{key, uint32(xxhash.Sum64(id)), row})
			continue
		}
		entry = b.entry(i)
		name.Reset(a.Matcher, entry.Spelling)
		b.rows[i].status = uint8(slices.Index(statuses[:], name.Status()))
		if !b.implied {
			a.inspect(b, row, match.Known{Entry: &entry, Name: &name})
		}
		if entry.HashMismatch { // its text is not its name, so it is neither a duplicate nor a look-alike
			continue
		}
		if !b.implied {
			a.guard(b, row, &name)
			a.noteParents(b, row, &name)
		}
		idHash := uint32(xxhash.Sum64String(name.ID()))
		keys = name.Keys(keys[:0])
		for _, key := range keys {
			*list = append(*list, keyed{key, idHash, row})
		}
	}
	b.keys = newKeyBlock(*list)
	return ctx.Err()
}

// needsOnlyItsKey reports a quiet name that has no parent to inherit from, and nothing to do with a protected one.
func (a *auditor) needsOnlyItsKey(id []byte) bool {
	return bytes.IndexByte(id, '.') == bytes.LastIndexByte(id, '.') && a.protected.IsClear(id)
}

// inspect records a row's findings of its own, the worst first.
func (a *auditor) inspect(b *batch, row rowID, known match.Known) {
	findings := inspect.Name[screen.Finding](a.stage, inspect.Subject{Known: known, Stored: true})
	if len(findings) > 0 {
		slices.SortStableFunc(findings, func(x, y screen.Finding) int { return cmp.Compare(y.Verdict, x.Verdict) })
		b.flagged = append(b.flagged, flagged{row, findings})
	}
}

// guard records a row's worst match with a protected name, or that it is one itself.
func (a *auditor) guard(b *batch, row rowID, name *confusables.Name) {
	if entry := a.protected.Owner(name); entry != nil {
		b.protected = append(b.protected, protectedRow{entry, row})
	}
	if matches := a.protected.Matches(name, name); len(matches) > 0 {
		b.guarded = append(b.guarded, linkOf(row, noRow, &matches[0]))
	}
}
