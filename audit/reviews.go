package audit

import (
	"context"
	"slices"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
)

// readReviews takes in the reserved words, the rulings and the state of the sync of Options.Reviewed.
func (a *auditor) readReviews(ctx context.Context) error {
	if a.Reviewed == nil {
		return nil
	}
	index := (*store.Index)(a.Reviewed)
	reserved, err := index.Reserved(ctx)
	if err != nil {
		return err
	}
	a.Reserved = slices.Concat(a.Reserved, reserved)
	history, err := index.History(ctx)
	if err != nil {
		return err
	}
	a.summary.Incomplete = history.Incomplete()
	a.rulings = map[string]store.Ruling{}
	for c, err := range index.AllCases(ctx, true) {
		if err != nil {
			return err
		}
		a.rulings[string(c.ID)] = *c.Ruling()
	}
	return nil
}

func (a *auditor) rulingsOf(n *name.Name) []store.Ruling {
	if len(a.rulings) == 0 {
		return nil
	}
	if ruling, ok := a.rulings[n.CaseIDs(true)[0]]; ok {
		return []store.Ruling{ruling}
	}
	return nil
}
