package audit

import (
	"bytes"
	"context"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/screen"
)

// screenAlone decides on each row that shares no key with another.
func (a *auditor) screenAlone(ctx context.Context) error {
	defer a.rows.texts.Free()
	batches := slices.DeleteFunc(a.rows.batches, func(b *batch) bool { return b.role == implied })
	a.rows.batches = nil
	done := a.counter("screening the other names", len(batches))
	heirs := make([]heir, a.cores)
	return finishing(ctx, a, ordered.Of(batches...), func(f *finisher, worker int, b *batch) error {
		done(1)
		heirs[worker].finisher = f
		return heirs[worker].screenBatch(ctx, b)
	})
}

func (h *heir) screenBatch(ctx context.Context, b *batch) error {
	rows, err := h.rows.rowsOf(b)
	if err != nil {
		return err
	}
	cleared := 0
	for i, r := range rows {
		switch {
		case b.clustered.has(i):
		case b.role == audited && r.isSound && h.isClear(r, b.plain.has(i)):
			cleared++
		default:
			entry := new(r.apart()).entry()
			if err := h.screen(ctx, &child{Entry: entry, row: b.first + rowID(i)}, b.role); err != nil {
				return err
			}
		}
	}
	h.counts.Names += cleared
	h.counts.Status[confusables.Normalized] += cleared
	if !h.everyPair {
		h.counts.Verdicts[screen.Allow] += cleared
	}
	return nil
}

// isClear reports a sound name that has no parent's match to inherit, no ruling, and nothing to do with a protected
// name or a reserved word.
func (h *heir) isClear(r *row, isPlain bool) bool {
	if h.Against != nil {
		return false
	}
	if isAlone := len(h.rulings) == 0 && h.protected.IsEmpty(); !isPlain || isAlone && len(h.parents.byIdentity) == 0 {
		return isAlone
	}
	h.id = append(h.id[:0], r.text...)
	if r.parent != "" {
		h.id = append(append(h.id, '.'), r.parent...)
	}
	if _, isRuled := h.rulings[string(h.id)]; isRuled || h.input.users[string(h.id)] != nil {
		return false
	}
	if len(h.rulings) > 0 && bytes.Count(h.id, []byte{'.'}) > 1 { // a host shares the case of its domain
		return false
	}
	h.plainParents = name.AppendPlainParents(h.plainParents[:0], h.id)
	for _, parent := range h.plainParents {
		if _, hasMatch := h.parents.byIdentity[string(parent)]; hasMatch {
			return false
		}
	}
	isClear, _ := h.protected.IsClear(h.id, h.rules.HighestSensitivity())
	return isClear
}
