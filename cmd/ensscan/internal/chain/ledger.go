package chain

import (
	"context"
	"slices"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
)

// account is one name, as the events of a batch leave it.
type account struct {
	store.Record
	// listed is true while the name is stored, or an event has said that it exists.
	listed, wasStored bool
	// registeredIn is the block of its last registration in the batch,
	// and movedIn that of its wrapped token's last move.
	registeredIn, movedIn uint64
	// isNew is set if the batch registers it, or first gives its text.
	isNew bool
}

// ledger applies events, in order, to the names that they are about.
type ledger struct {
	*Contracts
	known Dictionary
	// cursor is that of the step. The ledger notes in it what it learns of the history.
	cursor   *cursor
	accounts map[store.Digest]*account
	// fresh holds the accounts that are new, in the order of the chain.
	fresh []*account
	// spelled holds each name that a controller or the wrapper gives the text of, with the block.
	spelled map[mention]bool
	// rejected counts the texts that do not have their hash, migrated the names of an earlier registrar,
	// and textless the registrations that end a long run with no text.
	rejected, migrated, textless int
}

type mention struct {
	name  store.Digest
	block uint64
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
func (s *Syncer) replay(ctx context.Context, tx store.Tx, events []event, c *cursor) (*ledger, error) {
	l := &ledger{Contracts: s.Contracts, known: s.Known, cursor: c}
	l.accounts, l.spelled = map[store.Digest]*account{}, map[mention]bool{}
	digests := l.digests(events)
	sorted := slices.SortedFunc(slices.Values(digests), store.Digest.Compare)
	stored, err := tx.Get(ctx, slices.Compact(sorted))
	if err != nil {
		return nil, err
	}
	for _, r := range stored {
		l.accounts[r.Digest] = &account{Record: r, listed: true, wasStored: true}
	}
	for i, digest := range digests {
		if l.accounts[digest] == nil {
			l.accounts[digest] = &account{Record: store.Record{Digest: digest, Date: store.NoDate}}
		}
		if e := &events[i]; e.action == labelRegistered || e.action == wrapped {
			l.spelled[mention{digest, e.block}] = true
		}
	}
	for i, digest := range digests {
		if e := &events[i]; e.action < wrapped {
			l.applyRegistrar(l.accounts[digest], e)
		} else {
			l.applyWrapper(l.accounts[digest], e)
		}
	}
	return l, nil
}

// holder is the owner to store for an address.
func (l *ledger) holder(address Address) string {
	if address == (Address{}) || l.plays(address, wrapper) || slices.Contains(l.NoOwner, address) {
		return ""
	}
	return address.String()
}

// noteGap records an event about a name that no earlier one has registered.
func (l *ledger) noteGap(a *account, e *event) {
	if l.cursor.Gap == nil {
		l.cursor.Gap = &store.Gap{Block: e.block, Name: slices.Clone(a.Digest[:])}
	}
}

// fillGap takes in a registration that may be the missing one. If the sync has gone on past the gap, there may be
// others, and only a repair would meet them again.
func (l *ledger) fillGap(a *account, e *event) {
	c := l.cursor
	isMissing := c.Gap != nil && e.block <= c.Gap.Block && slices.Equal(c.Gap.Name, a.Digest[:])
	if isMissing && (c.Repairing || max(c.Next, c.RereadEnd) <= c.Gap.Block) {
		c.Gap = nil
	}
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

// write stores the listed accounts and removes the others. It returns how many were new to the index.
func (l *ledger) write(ctx context.Context, index *store.Index, tx store.Tx) (int, error) {
	var listed, deleted []*store.Item
	for _, a := range l.accounts {
		if a.listed {
			listed = append(listed, new(index.Prepare(a.Record)))
		} else if a.Text != "" {
			deleted = append(deleted, new(index.Prepare(a.Record)))
		}
	}
	if _, err := index.Delete(ctx, tx, index.Distinct(deleted)); err != nil {
		return 0, err
	}
	return index.Write(ctx, tx, index.Distinct(listed), l.overwrite)
}

// overwrite keeps what the chain does not know, as a claim or a load may have added the name meanwhile.
func (l *ledger) overwrite(stored, given *store.Record) {
	stored.Merge(given)
	stored.Owner, stored.Date = given.Owner, given.Date
	// While old blocks are read again, a name must not seem to have lapsed until its renewal comes up.
	if l.cursor.RereadEnd == 0 || !l.isRegistration(given.Spelling) || !given.Lapsed(time.Now()) {
		stored.Expiry, stored.Ending = given.Expiry, given.Ending
	}
}
