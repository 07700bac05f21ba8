package audit

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
)

// mergedRow is the entries of one name, as one. No part of it depends on their order.
type mergedRow struct {
	registry.Entry
	// ownedUntil is the expiry of the entry that gave the owner. The latest owner is the one that counts.
	ownedUntil time.Time
}

func mergedOf(e registry.Entry) mergedRow { return mergedRow{e, e.Expiry} }

func (a *auditor) mergedRow(row rowID) mergedRow {
	if merged, ok := a.merged[row]; ok {
		return *merged
	}
	return mergedOf(a.entry(row))
}

// merge adds to a row what another entry says of its name. The row keeps its place, unless the other is spelled the
// same and comes earlier.
func (a *auditor) merge(row rowID, other mergedRow) {
	before := a.mergedRow(row)
	after := before
	if other.Spelling == before.Spelling && other.File != "" && comparePlaces(&other.Entry, &before.Entry) < 0 {
		after.File, after.Row, after.Original, after.Kept = other.File, other.Row, other.Original, other.Kept
	}
	facts := store.Merged(before.Entry, other.Entry)
	after.Protection = facts.Protection
	if !before.HashMismatch { // or else the facts are those of names that we do not know
		after.Date, after.Expiry, after.Rank = facts.Date, facts.Expiry, facts.Rank
		store.SetEnding(&after.Entry, store.EndingOf(&facts))
	}
	if other.hasLaterOwner(&before) {
		after.Owner, after.ownedUntil = other.Owner, other.ownedUntil
	}
	if after != before {
		a.merged[row] = new(after)
	}
}

func comparePlaces(x, y *registry.Entry) int {
	return cmp.Or(strings.Compare(x.File, y.File), cmp.Compare(x.Row, y.Row))
}

func (m *mergedRow) hasLaterOwner(other *mergedRow) bool {
	if m.Owner == "" || other.Owner == "" {
		return m.Owner != ""
	}
	return cmp.Or(other.ownedUntil.Compare(m.ownedUntil), strings.Compare(m.Owner, other.Owner)) < 0
}

// identity is equal for the names that an audit takes as one. Those are the spellings of one registration, except
// that "paypaI.com" is screened apart from "paypai.com", since it may pass for something else.
func identity(n *name.Name) string {
	if typed := n.Typed(); typed != n.Folded() {
		return n.Registration() + "\xFF" + typed
	}
	return n.Registration()
}

// mergeDuplicates makes one row of each name, and takes the others out of the buckets.
// Rows of one name have all their keys in common, so every bucket agrees on which is kept.
func (a *auditor) mergeDuplicates() {
	for _, bucket := range a.buckets {
		for same := range runs(bucket, func(x, y keyed) bool { return x.idHash == y.idHash }) {
			if len(same) > 1 {
				a.mergeRows(same)
			}
		}
	}
	for i, bucket := range a.buckets {
		a.buckets[i] = slices.DeleteFunc(bucket, func(k keyed) bool { return a.isDuplicate(k.row) })
	}
	a.buckets = slices.DeleteFunc(a.buckets, func(bucket []keyed) bool { return len(bucket) < 2 })
}

// identified is a row with its name's identity.
type identified struct {
	mergedRow
	id   string
	row  rowID
	role role
}

// mergeRows goes through rows whose identities have one hash.
func (a *auditor) mergeRows(rows []keyed) {
	var list []identified
	for _, k := range rows {
		if !a.isDuplicate(k.row) {
			merged := a.mergedRow(k.row)
			list = append(list, identified{merged, identity(a.parser.Parse(merged.Spelling)), k.row, a.roleOf(k.row)})
		}
	}
	sortBy(list, keptFirst)
	isOneName := func(x, y identified) bool { return x.id == y.id && x.HashMismatch == y.HashMismatch }
	for same := range runs(list, isOneName) {
		for _, other := range same[1:] {
			if other.role != same[0].role { // the row stays where it is in the input
				other.File = ""
			}
			if other.role != implied {
				a.merge(same[0].row, other.mergedRow)
			}
			a.markDuplicate(other.row)
		}
	}
}

func (a *auditor) markDuplicate(row rowID) {
	b, i := a.locate(row)
	if b.duplicate == nil {
		b.duplicate = make([]bool, len(b.rows))
	}
	b.duplicate[i] = true
}

// keptFirst orders rows by name, and those of one name by which to keep, whatever the order of the input.
func keptFirst(x, y *identified) int {
	return cmp.Or(
		strings.Compare(x.id, y.id),
		first(!x.HashMismatch, !y.HashMismatch),
		cmp.Compare(x.role, y.role),
		first(!x.Date.IsZero(), !y.Date.IsZero()),
		x.Date.Compare(y.Date),
		first(!hasCapital(x.Text), !hasCapital(y.Text)),
		compareSpelling(&x.Entry, &y.Entry),
	)
}

func hasCapital(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return r >= 'A' && r <= 'Z' })
}
