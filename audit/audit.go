// Package audit goes through a whole registry: which names imitate which, and
// which are suspect on their own.
//
// [Run] gives groups and a summary, [Stream] the same for a registry of any size, and [Pairs] every matching pair.
// No result depends on the order of the input, on the number of cores or on the memory.
// A match is evidence of likeness, not of intent.
package audit

import (
	"context"
	"iter"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// Options configure an audit. The zero value audits ENS names by the default policy.
type Options struct {
	// Matcher reads names. Nil means the default.
	Matcher *confusables.Matcher
	// Protected names anchor groups whether or not they are among the audited ones.
	// An audited entry that has a Protection is protected too.
	Protected []registry.Entry
	Policy    screen.Policy
	// Model, if set, is used beside the built-in one.
	Model *screen.Model
	// A match below MinLevel or MinScore is no match.
	MinLevel confusables.Level
	MinScore float64
	// Reserved are labels that nobody may have, nor one that looks like them.
	Reserved []string
	// Reviewed, if set, is an index whose reserved words apply too, as does what reviewers have decided in it.
	// Its names are audited only if they are among the entries.
	Reviewed *registry.Index
	// Against, if set, adds what would change under another profile.
	Against *normalize.Profile
	// Baseline, if set, leaves out what an earlier audit reported.
	Baseline *Baseline
	// Progress, if set, is told how many of the names that share a key have been compared. Calls may be concurrent.
	Progress func(done, total int)
	// Step is the same for each step after the reading, which it names in words that may change.
	Step func(step string, done, total int)
	// Memory, unless zero, is about how many bytes the audit may use. What does not fit goes to temporary files in
	// TempDir, or in the system's folder, and the results are the same. The Report of [Run] comes on top of that.
	// Garbage counts too, so a program that must stay below it also calls [runtime/debug.SetMemoryLimit].
	Memory  int64
	TempDir string
}

// Report is the outcome of [Run].
type Report struct {
	Summary Summary
	// Groups are the most dangerous first, and their members the live threats first.
	Groups []Group
	// Flagged are the names with findings of their own: the live ones first, then the worst.
	Flagged []Name
	// Against is set if Options.Against was.
	Against *Migration
}

// Name is an audited name.
type Name struct {
	registry.Entry
	Status confusables.Status
	// Findings are those that need no other name. They are set in Report.Flagged.
	Findings []screen.Finding
	// Verdict is the worst of all its findings and matches. It is not set in a [Pair].
	Verdict screen.Verdict
	// Live is true if it is normalized, but for the case that DNS ignores, and has not lapsed. It is not looked up.
	Live bool
}

// Group is an anchor, the likeliest original, and the names that match it
// directly. A name is a member of at most one group. It also anchors one if
// some name matches it well and does not match its anchor.
type Group struct {
	Anchor  Name
	Members []Member
	// Verdict is the worst of the members'.
	Verdict screen.Verdict
	// Defensive is true if one owner holds every name in the group.
	Defensive bool
}

// Member is a name that looks like its group's anchor.
type Member struct {
	Name
	// Kind is how it relates to the anchor.
	Kind screen.Kind
	// Comparison has the anchor as A.
	Comparison confusables.Comparison
	// Code is that of its worst match with a likelier original, which is usually the anchor. Verdict is the name's own.
	Code    screen.Code
	Verdict screen.Verdict
	// Reason explains a match that is not of the whole name, and is safe to print.
	Reason string
	// Undecided is true if nothing shows which of it and the anchor is the original.
	Undecided bool
	// Brand is set if the anchor is protected, and is equal for all the protected names of one brand.
	Brand string
	// SameOwner is true if the anchor's owner holds it.
	SameOwner bool
}

// Run audits entries. Several entries of one name are merged, as an index would merge them.
func Run(ctx context.Context, entries iter.Seq2[registry.Entry, error], options Options) (*Report, error) {
	results, err := Stream(ctx, entries, options)
	if err != nil {
		return nil, err
	}
	defer results.Close()
	report := &Report{Summary: results.Summary, Against: results.Against}
	report.Groups, err = collect(results.Groups(), results.groups.Len())
	if err == nil {
		report.Flagged, err = collect(results.Flagged(), results.flagged.Len())
	}
	if err != nil {
		return nil, err
	}
	return report, nil
}

func collect[T any](items iter.Seq2[T, error], count int) ([]T, error) {
	all := make([]T, 0, count)
	for item, err := range items {
		if err != nil {
			return nil, err
		}
		all = append(all, item)
	}
	return all, nil
}
