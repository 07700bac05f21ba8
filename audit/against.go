package audit

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/normalize"
)

// Migration is what would change if the names were read under another profile.
type Migration struct {
	Profile normalize.Profile
	// Changes are ordered by kind, cause and name.
	Changes []Change
	// Merges are ordered by their normalized form.
	Merges []Merge
}

// ChangeKind says how a name's normalization would change.
type ChangeKind string

// The kinds of change.
const (
	BecomesInvalid ChangeKind = "becomes-invalid"
	BecomesValid   ChangeKind = "becomes-valid"
	ChangesForm    ChangeKind = "changes-form"
)

// Change is a name whose validity or normalized form differs between the profiles.
type Change struct {
	Name
	Kind ChangeKind
	// Cause is the code of the error under the profile that refuses the name.
	// For a change of form it is "punycode", "emoji" or "mapping".
	Cause string
	// Before and After are the normalized forms; empty where the name is invalid.
	Before, After string
}

// Merge is names that are distinct now and would normalize to one.
type Merge struct {
	Normalized string
	Names      []Name
}

func (a *auditor) migration(ctx context.Context, profile normalize.Profile) (*Migration, error) {
	other, err := confusables.NewMatcher(confusables.Options{Profile: profile})
	if err != nil {
		return nil, err
	}
	changes := make([][]Change, len(a.batches))
	err = a.parallel(ctx, len(a.batches), func(_, n int) {
		b := a.batches[n]
		var list []keyed
		for i := range b.rows {
			if b.role != audited || b.isDuplicate(i) {
				continue
			}
			row := b.first + rowID(i)
			before := a.Matcher.Read(b.spelling(i))
			after := other.Read(before.Spelling)
			if after.Normalized() != "" {
				list = append(list, keyed{key: xxhash.Sum64String(whole(after)), row: row})
			}
			if before.Normalized() != after.Normalized() {
				changes[n] = append(changes[n], change(a.named(row), before, after))
			}
		}
		b.keys = newKeyBlock(list)
	})
	if err != nil {
		return nil, err
	}
	m := &Migration{Profile: profile, Changes: slices.Concat(changes...)}
	sortBy(m.Changes, func(x, y *Change) int {
		return cmp.Or(
			cmp.Compare(x.Kind, y.Kind),
			strings.Compare(x.Cause, y.Cause),
			compareSpelling(&x.Entry, &y.Entry),
		)
	})
	buckets, err := a.sharedKeys(ctx)
	for _, bucket := range buckets {
		m.Merges = append(m.Merges, a.merges(bucket, other)...)
	}
	sortBy(m.Merges, func(x, y *Merge) int { return strings.Compare(x.Normalized, y.Normalized) })
	return m, err
}

// whole returns what a name resolves as: its normalized form with the parent, or its own bytes if it has none.
func whole(n *confusables.Name) string {
	switch {
	case n.Normalized() == "":
		return "\xFF" + n.ID()
	case n.Parent == "":
		return n.Normalized()
	}
	return n.Normalized() + "." + n.Parent
}

func change(name Name, before, after *confusables.Name) Change {
	c := Change{Name: name, Kind: ChangesForm, Cause: "mapping", Before: before.Normalized(), After: after.Normalized()}
	cause := func(n *confusables.Name) string {
		if e, ok := errors.AsType[*normalize.Error](n.Err()); ok {
			return string(e.Code)
		}
		if errors.Is(n.Err(), confusables.ErrDotInLabel) {
			return "dot-in-label"
		}
		return string(normalize.ErrNameTooLong)
	}
	switch {
	case c.After == "":
		c.Kind, c.Cause = BecomesInvalid, cause(after)
	case c.Before == "":
		c.Kind, c.Cause = BecomesValid, cause(before)
	case strings.Contains(c.Before, "xn--") != strings.Contains(c.After, "xn--"):
		c.Cause = "punycode"
	case strings.ReplaceAll(c.Before, "\uFE0F", "") == strings.ReplaceAll(c.After, "\uFE0F", "") ||
		strings.ContainsFunc(c.Before, isEmoji) != strings.ContainsFunc(c.After, isEmoji):
		c.Cause = "emoji"
	}
	return c
}

func isEmoji(r rune) bool { return ucd.Of(r).IsEmoji() }

// merges confirms a bucket's hashes, and keeps the sets that are not one name already.
func (a *auditor) merges(bucket []keyed, other *confusables.Matcher) []Merge {
	type forms struct {
		Name
		before, after string
	}
	list := make([]forms, len(bucket))
	for i, k := range bucket {
		name := a.named(k.row)
		before := a.Matcher.Read(name.Spelling)
		list[i] = forms{name, whole(before), whole(other.Read(before.Spelling))}
	}
	sortBy(list, func(x, y *forms) int {
		return cmp.Or(strings.Compare(x.after, y.after), compareSpelling(&x.Entry, &y.Entry))
	})
	var merges []Merge
	for same := range runs(list, func(x, y forms) bool { return x.after == y.after }) {
		if slices.ContainsFunc(same, func(f forms) bool { return f.before != same[0].before }) {
			merge := Merge{Normalized: same[0].after}
			for _, f := range same {
				merge.Names = append(merge.Names, f.Name)
			}
			merges = append(merges, merge)
		}
	}
	return merges
}
