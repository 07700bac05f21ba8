package audit

import (
	"bytes"
	"context"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
)

// examined is what is known of a batch's rows before any is compared with another.
type examined struct {
	keys keyBlock
	// outcomes stand unless a row turns out to share a key, or to inherit a match.
	outcomes []*outcome
	// owned are the rows that are protected names.
	owned []ownedRow
	underParents
}

// examine does all the work that needs one name at a time.
func (a *auditor) examine(ctx context.Context, b *batch) error {
	list := keyLists.Get()
	defer keyLists.Put(list)
	*list = (*list)[:0]
	b.examined = examined{}
	buffer := make([]byte, 0, 256)
	var keys []uint64
	for i := range b.rows {
		row := b.first + rowID(i)
		// The row's zero status is already that of a normalized name.
		id, key, isPlain := a.parser.ParsePlain(buffer, b.spelling(i))
		if isPlain && !b.source(i).hashMismatch && a.needsOnlyItsKey(id) {
			*list = append(*list, keyed{key, uint32(xxhash.Sum64(id)), row})
			continue
		}
		n := a.parser.Parse(b.spelling(i))
		b.rows[i].status = uint8(slices.Index(statuses[:], n.Status()))
		b.rows[i].isAbnormal = !n.IsNormal()
		if err := a.screenAlone(ctx, b, i, n); err != nil {
			return err
		}
		idHash := hashOf(identity(n))
		keys = n.AppendSearchKeys(keys[:0])
		for _, key := range keys {
			*list = append(*list, keyed{key, idHash, row})
		}
	}
	b.keys = newKeyBlock(*list)
	b.seenParents = nil
	return ctx.Err()
}

// needsOnlyItsKey reports a plain name that has no parent to inherit from, no ruling,
// and nothing to do with a protected name or a reserved word.
func (a *auditor) needsOnlyItsKey(id []byte) bool {
	if bytes.IndexByte(id, '.') != bytes.LastIndexByte(id, '.') || a.users[string(id)] != nil {
		return false
	}
	if _, isRuled := a.rulings[string(id)]; isRuled {
		return false
	}
	isClear, _ := a.protected.IsClear(id, a.rules.HighestSensitivity())
	return isClear
}

// screenAlone screens a row as if no other shared a key with it.
func (a *auditor) screenAlone(ctx context.Context, b *batch, i int, n *name.Name) error {
	row, hashMismatch := b.first+rowID(i), b.source(i).hashMismatch
	if listing := a.protected.ListingOf(n); listing != nil && b.role != implied && !hashMismatch {
		b.owned = append(b.owned, ownedRow{listing.Owns, row, n.Registration() == listing.Owns})
	}
	if b.role != audited {
		return nil
	}
	evidence, err := a.gather(ctx, n, hashMismatch)
	if err != nil {
		return err
	}
	b.noteParents(row, &evidence)
	if o := a.decide(row, &evidence, nil); o != nil {
		b.outcomes = append(b.outcomes, o)
	}
	return nil
}

func (a *auditor) gather(ctx context.Context, n *name.Name, hashMismatch bool) (match.Evidence, error) {
	subject := match.Subject{Name: n, Stored: true, HashMismatch: hashMismatch, Users: a.users[n.Registration()]}
	subject.Sensitivity, subject.Rulings = a.rules.HighestSensitivity(), a.rulingsOf(n)
	return match.Gather(ctx, subject, a.protected)
}
