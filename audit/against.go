package audit

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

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

// renamed is a name with what it resolves as under each profile.
type renamed struct {
	Name
	before, after string
}

func byNewForm(x, y *renamed) int {
	return cmp.Or(strings.Compare(x.after, y.after), compareSpelling(&x.Entry, &y.Entry))
}

// migrate reads a finished name under the other profile.
func (f *finisher) migrate(n *Name) {
	before := f.Matcher.Read(n.Spelling)
	after := f.other.Read(before.Spelling)
	if after.Normalized() != "" {
		f.toRename = append(f.toRename, &renamed{*n, whole(before), whole(after)})
	}
	if before.Normalized() != after.Normalized() {
		f.changes = append(f.changes, change(*n, before, after))
	}
}

func (a *auditor) migration(ctx context.Context) (*Migration, error) {
	defer a.found.renamed.Free()
	m := &Migration{Profile: *a.Against, Changes: a.found.changes}
	sortBy(m.Changes, func(x, y *Change) int {
		return cmp.Or(
			cmp.Compare(x.Kind, y.Kind),
			strings.Compare(x.Cause, y.Cause),
			compareSpelling(&x.Entry, &y.Entry),
		)
	})
	hasOneForm := func(same []*renamed, next *renamed) bool { return same[0].after == next.after }
	for same, err := range stretches(a.found.renamed.All(), hasOneForm) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(same, func(r *renamed) bool { return r.before != same[0].before }) {
			merge := Merge{Normalized: same[0].after}
			for _, r := range same {
				merge.Names = append(merge.Names, r.Name)
			}
			m.Merges = append(m.Merges, merge)
		}
	}
	return m, nil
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
