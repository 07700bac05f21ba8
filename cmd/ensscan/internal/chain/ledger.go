package chain

import (
	"cmp"
	"context"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
)

// account is one name, as the events of a batch leave it.
type account struct {
	store.Record
	// listed is false until the name is stored, or an event has said that it exists.
	listed bool
	// registeredIn is the block of its last registration in the batch,
	// and movedIn that of its wrapped token's last move.
	registeredIn, movedIn uint64
	// isNew is set if the batch registers it, or first gives its text.
	isNew bool
}

// ledger applies events, in order, to the names that they are about.
type ledger struct {
	*Contracts
	known    Dictionary
	accounts map[store.Digest]*account
	// fresh holds the accounts that are new, in the order of the chain.
	fresh []*account
	// rejected counts the texts that do not have their hash. lastUnplaced is the
	// last block in which a text controller named a label that is not listed.
	rejected     int
	lastUnplaced uint64
}

// digests returns the digest of the name that each event is about.
func (c *Contracts) digests(events []event) []store.Digest {
	parent := store.Namehash(c.Parent)
	list := make([]store.Digest, len(events))
	for i := range events {
		node := normalize.Hash(events[i].id)
		if events[i].action < wrapped {
			node = store.Subnode(parent, node)
		}
		list[i] = store.DigestOf(node)
	}
	return list
}

// replay applies events to the stored names, and writes nothing.
func (c *Contracts) replay(ctx context.Context, tx store.Tx, events []event, known Dictionary) (*ledger, error) {
	l := &ledger{Contracts: c, known: known, accounts: map[store.Digest]*account{}}
	digests := c.digests(events)
	sorted := slices.SortedFunc(slices.Values(digests), store.Digest.Compare)
	stored, err := tx.Get(ctx, slices.Compact(sorted))
	if err != nil {
		return nil, err
	}
	for _, r := range stored {
		l.accounts[r.Digest] = &account{Record: r, listed: true}
	}
	for i, digest := range digests {
		if l.accounts[digest] == nil {
			l.accounts[digest] = &account{Record: store.Record{Digest: digest, Date: store.NoDate}}
		}
		if e := &events[i]; e.action < wrapped {
			l.applyRegistrar(l.accounts[digest], e)
		} else {
			l.applyWrapper(l.accounts[digest], e)
		}
	}
	return l, nil
}

func (l *ledger) applyRegistrar(a *account, e *event) {
	if e.action == labelGiven && !a.listed {
		l.lastUnplaced = e.block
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
		l.register(a, e)
	case migrated:
		a.Date = min(a.Date, e.time)
		a.Expiry = e.expiry
		l.transfer(a, e)
	case transferred:
		l.transfer(a, e)
	case renewed, labelRenewed:
		a.Expiry = e.expiry
	case labelRegistered:
		// The registrar's own event has come first, unless the contracts give too late a block for it.
		if a.registeredIn != e.block {
			l.register(a, e)
		}
	}
	if e.action < labelRegistered {
		return
	}
	if Hash(normalize.Labelhash(e.text)) != e.id {
		l.rejected++
		return
	}
	l.learn(a, l.spell(storedLabel(e.text)), seenBefore && e.action != labelGiven)
}

// register starts a name's life, or another life of one that had lapsed.
func (l *ledger) register(a *account, e *event) {
	a.Date, a.Expiry = e.time, e.expiry
	a.registeredIn = e.block
	l.transfer(a, e)
	l.markNew(a)
}

// transfer applies a move of the registrar's token. While the wrapper has that, the holder is its own token's.
func (l *ledger) transfer(a *account, e *event) {
	if !l.plays(e.owner, wrapper) || a.movedIn != e.block {
		a.Owner = l.holder(e.owner)
	}
}

func (l *ledger) holder(address Address) string {
	if address == (Address{}) || l.plays(address, wrapper) {
		return ""
	}
	return address.String()
}

func (l *ledger) applyWrapper(a *account, e *event) {
	if e.action == wrapped {
		l.wrap(a, e)
		return
	}
	// When a registration is unwrapped, the registrar's transfer names its holder.
	// The wrapper's expiry is not its own either.
	isRegistration := a.listed && l.isRegistration(a.Spelling)
	switch {
	case e.action == tokenMoved && e.owner != Address{}:
		a.Owner, a.movedIn = l.holder(e.owner), e.block
	case isRegistration:
	case e.action == extended:
		a.Expiry = e.expiry
	default:
		a.Owner = l.holder(e.owner)
	}
}

func (l *ledger) wrap(a *account, e *event) {
	spelling, verified := l.spellWire(e.text, e.id)
	seenBefore := a.listed
	switch {
	case verified && a.listed:
		l.learn(a, spelling, true)
	case verified:
		a.listed, a.Spelling = true, spelling
	default:
		l.rejected++
	}
	a.Owner, a.movedIn = l.holder(e.owner), e.block
	if l.isRegistration(a.Spelling) {
		// The wrapper's expiry includes the grace period.
		a.Expiry = cmp.Or(a.Expiry, max(e.expiry-int64(store.GracePeriod.Seconds()), 0))
		return
	}
	hadEnded := a.Expiry != store.NoExpiry && a.Expiry < e.time
	if a.listed && (!seenBefore || hadEnded) {
		a.Date = e.time
		l.markNew(a)
	}
	a.Expiry = e.expiry
}

// learn takes verified text in place of hashes. A name that could not be screened before is then new to a follower.
func (l *ledger) learn(a *account, spelling confusables.Spelling, isNews bool) {
	if (&store.Record{Spelling: spelling}).HashedLabels() >= a.HashedLabels() {
		return
	}
	a.Spelling = spelling
	if isNews {
		l.markNew(a)
	}
}

func (l *ledger) markNew(a *account) {
	if !a.isNew {
		a.isNew = true
		l.fresh = append(l.fresh, a)
	}
}

// write stores the listed accounts, and returns how many were new to the index.
func (l *ledger) write(ctx context.Context, index *store.Index, tx store.Tx) (int, error) {
	items := make([]*store.Item, 0, len(l.accounts))
	for _, a := range l.accounts {
		if a.listed {
			items = append(items, new(index.Prepare(a.Record)))
		}
	}
	// A claim or a load may have added one of the new names meanwhile, and keeps what the chain does not know.
	return index.Write(ctx, tx, index.Distinct(items), func(stored, given *store.Record) {
		date := stored.Date
		stored.Merge(given)
		stored.Owner, stored.Expiry = given.Owner, given.Expiry
		stored.Date = given.Date
		if given.Date == store.NoDate {
			stored.Date = date
		}
	})
}
