package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/screen"
)

// selection is a flag that takes some of a fixed set of values. With none it takes all.
type selection[T comparable] struct{ values, chosen []T }

func wordsOf[T comparable](values []T) []string {
	return strings.Fields(strings.Trim(fmt.Sprint(values), "[]"))
}

func (s *selection[T]) String() string { return strings.Join(wordsOf(s.chosen), ",") }
func (s *selection[T]) Type() string   { return "WORDS" }

func (s *selection[T]) Set(list string) error {
	for word := range strings.SplitSeq(list, ",") {
		var value T
		if err := (choiceValue[T]{&value, s.values, wordsOf(s.values)}).Set(strings.TrimSpace(word)); err != nil {
			return err
		}
		s.chosen = append(s.chosen, value)
	}
	return nil
}

func (s *selection[T]) declare(cmd *cobra.Command, name string, values ...T) {
	s.values = values
	choices := strings.Join(wordsOf(values), ", ")
	usage := "list only the names of this " + name + ", or of several with commas: " + choices
	cmd.Flags().Var(s, name, usage)
	complete(cmd, name, wordsOf(values)...)
}

func (s *selection[T]) takes(value T) bool {
	return len(s.chosen) == 0 || slices.Contains(s.chosen, value)
}

// filter narrows what is listed. The summary and the exit status are still those of every name.
type filter struct {
	status  selection[confusables.Status]
	verdict selection[screen.Verdict]
	kind    selection[screen.Kind]
}

func addListFilter(cmd *cobra.Command) *filter {
	f := new(filter)
	statuses := []confusables.Status{
		confusables.Normalized, confusables.Unnormalized, confusables.Invalid, confusables.Unknown,
	}
	f.status.declare(cmd, "status", statuses...)
	f.verdict.declare(cmd, "verdict", screen.Allow, screen.Review, screen.Block)
	f.kind.declare(cmd, "kind", screen.KindLookalike, screen.KindElsewhere, screen.KindTypo, screen.KindContains)
	return f
}

func (f *filter) isSet() bool {
	return len(f.status.chosen)+len(f.verdict.chosen)+len(f.kind.chosen) > 0
}

func (f *filter) takes(status confusables.Status, verdict screen.Verdict, kind screen.Kind) bool {
	return f.status.takes(status) && f.verdict.takes(verdict) && f.kind.takes(kind)
}

func (f *filter) takesPair(p *audit.Pair) bool { return f.takes(p.B.Status, p.Verdict, p.Kind) }

func (f *filter) takesResult(r *screen.Result) bool {
	hasKind := func(m screen.Match) bool { return m.Code != "" && f.takes(r.Status, r.Verdict, m.Kind) }
	return f.takes(r.Status, r.Verdict, "") || slices.ContainsFunc(r.Matches, hasKind)
}

func (f *filter) narrow(r *audit.Results) {
	takesMember := func(m *audit.Member) bool { return f.takes(m.Status, m.Verdict, m.Kind) }
	takesFlagged := func(n *audit.Name) bool { return f.takes(n.Status, n.Verdict, "") }
	if f.isSet() {
		r.Keep(takesMember, takesFlagged)
	}
}
