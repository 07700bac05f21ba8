package chain

import (
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
)

// The dates of the names whose own is not known. They come before all others, and each ties with its like.
const (
	// migratedDate is 4 May 2017, when ENS opened. It is that of a migrated name which no text controller has dated.
	migratedDate = 1493856000
	// lostDate is that of a name whose registration the node has lost. It differs so that a repair can tell.
	lostDate = migratedDate + 1
)

// longTextless is how many registrations in a row must come with no text to show that a controller is not being read.
const longTextless = 3

// manyMigrated is so many names at once that the text controllers must have sold some of them.
const manyMigrated = 100

func (l *ledger) applyRegistrar(a *account, e *event) {
	if e.isOfTextController() && e.block < l.Registrar.From {
		l.cursor.AwaitsText = false
	}
	if e.isOfTextController() && !a.listed { // it is read again once the name has migrated
		l.cursor.TextEnd = max(l.cursor.TextEnd, e.block+1)
		return
	}
	seenBefore := a.listed
	if !a.listed {
		a.listed = true
		a.Spelling = l.spell(hashedLabel(normalize.Hash(e.id)))
		l.known.reveal(&a.Record)
	}
	switch e.action {
	case registered:
		l.registerOrMigrate(a, e)
	case migrated:
		l.migrate(a, e)
	case transferred:
		l.checkTransfer(a, e)
		l.transfer(a, e)
	case renewed, labelRenewed:
		l.requireRegistration(a, e)
		a.Expiry = e.expiry
	case labelRegistered:
		// The registrar's own event has come first, unless the contracts give too late a block for it.
		if a.registeredIn != e.block {
			l.register(a, e)
		}
	case labelDated:
		// A name that has been registered again since its migration has a later date, and keeps it.
		if a.Date != lostDate {
			a.Date = max(a.Date, e.time)
		}
	}
	if e.action < labelRegistered {
		return
	}
	if Hash(normalize.Labelhash(e.text)) != e.id {
		l.rejected++
		return
	}
	l.learn(a, l.spell(storedLabel(e.text)), seenBefore && !e.isOfTextController())
}

// registerOrMigrate tells the two apart, as the migration of 2020 wrote the registrar's usual event.
func (l *ledger) registerOrMigrate(a *account, e *event) {
	switch {
	case l.spelled[mention{a.Digest, e.block}]:
		l.cursor.Textless = 0
	case l.isMigrating(e.block):
		l.migrate(a, e)
		return
	default:
		l.cursor.Textless++
	}
	if l.cursor.Textless >= longTextless {
		l.textless++
	}
	l.register(a, e)
}

// register starts a name's life, or another life of one that had lapsed.
func (l *ledger) register(a *account, e *event) {
	l.fillGap(a, e)
	a.Date, a.Expiry = e.time, e.expiry
	a.registeredIn = e.block
	l.transfer(a, e)
	l.markNew(a)
}

// migrate takes over a name of an earlier registrar. The order in which that was done says nothing of which came first.
func (l *ledger) migrate(a *account, e *event) {
	l.fillGap(a, e)
	a.Date, a.Expiry = migratedDate, e.expiry
	l.transfer(a, e)
	l.migrated++
	if len(l.TextControllers) > 0 {
		l.cursor.TextNext = firstBlock(l.TextControllers)
		l.cursor.AwaitsText = l.cursor.AwaitsText || l.migrated >= manyMigrated
	}
}

// checkTransfer passes over the two transfers with which a registration starts: the burning of a lapsed name's token,
// which a user may well have removed from the index, and the minting of a new one.
func (l *ledger) checkTransfer(a *account, e *event) {
	switch {
	case e.isMint && (a.Date == store.NoDate || a.Date == lostDate):
		a.Date = e.time
	case !e.isMint && e.owner != Address{}:
		l.requireRegistration(a, e)
	}
}

func (l *ledger) requireRegistration(a *account, e *event) {
	// An earlier release did not know every event of a registration, and stored some names with no date.
	if a.Date == store.NoDate && (l.cursor.Rules > 0 || !a.wasStored) || a.Date == lostDate {
		a.Date = lostDate
		l.noteGap(a, e)
	}
}

// transfer applies a move of the registrar's token. While the wrapper has that, the holder is its own token's.
func (l *ledger) transfer(a *account, e *event) {
	if !l.plays(e.owner, wrapper) || a.movedIn != e.block {
		a.Owner = l.holder(e.owner)
	}
}
