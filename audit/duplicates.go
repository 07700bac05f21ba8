package audit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/registry"
)

// dropDuplicates keeps one row of each name, and takes the others out of the buckets.
// Rows of one name have all their keys in common, so every bucket agrees on which is kept.
func (a *auditor) dropDuplicates() {
	for _, bucket := range a.buckets {
		for same := range runs(bucket, func(x, y keyed) bool { return x.idHash == y.idHash }) {
			if len(same) > 1 {
				a.markDuplicates(same)
			}
		}
	}
	for i, bucket := range a.buckets {
		a.buckets[i] = slices.DeleteFunc(bucket, func(k keyed) bool { return a.isDuplicate(k.row) })
	}
	a.buckets = slices.DeleteFunc(a.buckets, func(bucket []keyed) bool { return len(bucket) < 2 })
}

// identified is a row with its name's ID.
type identified struct {
	registry.Entry
	id      string
	row     rowID
	implied bool
}

// markDuplicates goes through rows whose IDs have one hash.
func (a *auditor) markDuplicates(rows []keyed) {
	var list []identified
	for _, k := range rows {
		if !a.isDuplicate(k.row) {
			e := a.entry(k.row)
			list = append(list, identified{e, a.Matcher.Read(e.Spelling).ID(), k.row, a.isImplied(k.row)})
		}
	}
	sortBy(list, keptFirst)
	for i := 1; i < len(list); i++ {
		if list[i].id != list[i-1].id {
			continue
		}
		b, index := a.locate(list[i].row)
		if b.duplicate == nil {
			b.duplicate = make([]bool, len(b.rows))
		}
		b.duplicate[index] = true
	}
}

// keptFirst orders rows by name, and those of one name by which to keep, whatever the order of the input.
func keptFirst(x, y *identified) int {
	return cmp.Or(
		strings.Compare(x.id, y.id),
		first(!x.implied, !y.implied),
		cmp.Compare(y.Protection, x.Protection),
		first(!x.Date.IsZero(), !y.Date.IsZero()),
		x.Date.Compare(y.Date),
		y.Expiry.Compare(x.Expiry),
		first(x.Rank != 0, y.Rank != 0),
		cmp.Compare(x.Rank, y.Rank),
		strings.Compare(x.Text, y.Text),
		first(x.Owner != "", y.Owner != ""),
		strings.Compare(x.Owner, y.Owner),
		strings.Compare(x.File, y.File),
		cmp.Compare(x.Row, y.Row),
		cmp.Compare(x.row, y.row),
	)
}
