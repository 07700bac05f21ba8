package chain

import (
	"cmp"

	"github.com/ensscan/ensscan/internal/store"
)

func (l *ledger) applyWrapper(a *account, e *event) {
	switch {
	case e.action == wrapped:
		l.wrap(a, e)
	case e.action == tokenMoved && e.owner != Address{}:
		// If only the last blocks are read again, the name may be one that a later of them has deleted.
		mayBeDeleted := e.block < l.cursor.RereadEnd && !l.cursor.Repairing
		if !a.listed && !e.isMint && l.cursor.HasAllWraps && !mayBeDeleted {
			l.noteGap(a, e)
		}
		a.Owner, a.movedIn = l.holder(e.owner), e.block
	case !a.listed:
	case l.isRegistration(a.Spelling): // the registrar says who holds it once it is unwrapped, and when it ends
	default:
		l.applyToSubname(a, e)
	}
}

func (l *ledger) applyToSubname(a *account, e *event) {
	switch {
	case e.action == extended:
		a.Expiry = e.expiry
	case e.action == fusesSet:
		a.Ending = endingOf(e)
	case e.action == unwrapped && e.owner == Address{}: // it is deleted
		a.listed = a.Protection != store.Unprotected
		a.Owner, a.Date, a.Expiry, a.Ending = "", store.NoDate, store.NoExpiry, store.AfterGrace
	case e.action == unwrapped: // it lives on in the registry, which knows no expiry
		a.Owner, a.Ending = l.holder(e.owner), store.NeverEnds
	}
}

// endingOf follows the wrapper. An emancipated subname ends at its expiry; any other only loses its fuses then.
func endingOf(e *event) store.Ending {
	if e.isEmancipated {
		return store.AtExpiry
	}
	return store.NeverEnds
}

func (l *ledger) wrap(a *account, e *event) {
	spelling, verified := l.spellWire(e.text, e.id)
	switch {
	case verified && a.listed:
		l.learn(a, spelling, true)
	case verified:
		a.listed, a.Spelling = true, spelling
	default:
		l.rejected++
		l.cursor.HasAllWraps = l.cursor.HasAllWraps && a.listed
	}
	if !a.listed {
		return
	}
	a.Owner, a.movedIn = l.holder(e.owner), e.block
	if l.isRegistration(a.Spelling) {
		// The wrapper's expiry includes the grace period.
		a.Expiry = cmp.Or(a.Expiry, max(e.expiry-int64(store.GracePeriod.Seconds()), 0))
		return
	}
	l.fillGap(a, e)
	// A stored date that is not before this event is there because the block is being read again.
	hadEnded := a.Ending != store.NeverEnds && a.Expiry != store.NoExpiry && a.Expiry < e.time
	if a.Date >= e.time || hadEnded {
		a.Date = e.time
		l.markNew(a)
	}
	a.Expiry, a.Ending = e.expiry, endingOf(e)
}
