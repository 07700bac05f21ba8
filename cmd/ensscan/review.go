package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"os/user"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/asked"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
)

func (a *app) reviewCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "review",
		Short: "List the cases that were flagged, and decide them",
		Example: `  ensscan review list --db cases.db
  ensscan review allow harborside.com --db cases.db --note "a hotel, and not us"
  ensscan review list --db cases.db --state blocked --format names`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("review needs one of list, allow, block and reopen")
		},
	}
	cmd.AddCommand(
		a.listCommand(),
		a.decideCommand("allow", store.CaseAllowed, "Allow what was found against names, and store their held claims"),
		a.decideCommand("block", store.CaseBlocked, "Block names wherever the index is used"),
		a.decideCommand("reopen", store.CaseOpen, "Take back the decisions on names"),
	)
	for _, sub := range cmd.Commands() {
		sub.ValidArgsFunction = cobra.NoFileCompletions
		_ = sub.MarkFlagRequired("db") // each declares it
	}
	return cmd
}

// Each yields cases, or the error that ends them.
type (
	caseSeq    = iter.Seq2[*store.Case, error]
	outcomeSeq = iter.Seq2[view.Case, error]
)

func (a *app) listCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list [NAME...]",
		Short: "List the open cases, the most dangerous first, or the cases of some names",
	}
	a.addInputFlags(cmd)
	a.addNameFlags(cmd)
	a.addDBFlag(cmd)
	var q asked.Cases
	flags := cmd.Flags()
	flags.StringVar(&q.State, "state", "", "list the cases that are open (the default), allowed or blocked, or `all`")
	complete(cmd, "state", "open", "allowed", "blocked", "all")
	flags.StringVar(&q.Brand, "brand", "", "list only the matches with a `BRAND`, or with that of a protected name")
	flags.StringVar(&q.Since, "since", "", "list only the cases first seen since a `DATE`, or within an age such as 7d")
	flags.StringVar(&q.Until, "until", "", "list only the cases first seen on or before a `DATE`")
	limit := flags.Uint("limit", 0, "list at most `N` cases; 0 lists all")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		m, err := a.matcher(toRead)
		if err != nil {
			return err
		}
		isOfNames := len(args)+len(a.inputs) > 0
		if isOfNames {
			q.State = cmp.Or(q.State, "all")
		}
		states, filter, err := q.Parse(m)
		if err != nil {
			return err
		}
		cases := (*store.Index)(a.db).Listed(cmd.Context(), states, filter)
		if isOfNames {
			isTaken := func(c *store.Case) bool { return slices.Contains(states, c.State) && filter.Takes(c) }
			cases = ordered.Keep(a.casesOf(m, args), isTaken)
		}
		if *limit > 0 {
			cases = ordered.First(cases, int(min(*limit, 1<<30)))
		}
		if a.format != namesFormat {
			return writeRecords(a, view.CaseColumns(), ordered.Each(cases, view.CaseOf))
		}
		names := ordered.Each(cases, func(c *store.Case) *confusables.Name { return view.NameOfCase(m, c) })
		return a.write(nil, func(w io.Writer) error { return writeNames(w, names) })
	}
	return cmd
}

// namesToReview yields the names that are given. In DNS a link stands for its host.
func (a *app) namesToReview(m *confusables.Matcher, args []string) entrySeq {
	a.takesLinks, a.reader.WholeNames = m.Options().Profile == normalize.UTS46, input.WantsWholeNames(m)
	return ordered.Each(input.Entries(m, a.given(args, nil)), a.unescaped)
}

// unescaped reads a name back as a list of cases shows it, such as wallet\u{200D}, if only that name has a case.
func (a *app) unescaped(e store.Entry) store.Entry {
	raw := e
	raw.Text = safe.Unescape(e.Text)
	hasCase := func(e store.Entry) bool {
		c, _ := (*store.Index)(a.db).CaseOf(a.cmd.Context(), e.Spelling) // deciding meets the same error
		return c != nil
	}
	if raw.Text != e.Text && !hasCase(e) && hasCase(raw) {
		return raw
	}
	return e
}

// refuse says why one name got no answer, and lets the others go on.
func (a *app) refuse(name string, why error) {
	a.failed = true
	fmt.Fprintf(os.Stderr, "ensscan: %s: %v\n", safe.Quote(name), why)
}

func (a *app) casesOf(m *confusables.Matcher, args []string) caseSeq {
	return func(yield func(*store.Case, error) bool) {
		for e, err := range a.namesToReview(m, args) {
			var c *store.Case
			if err == nil {
				c, err = (*store.Index)(a.db).CaseOf(a.cmd.Context(), e.Spelling)
			}
			if err == nil && c == nil {
				a.refuse(e.Text, screening.ErrNoCase)
			} else if !yield(c, err) || err != nil {
				return
			}
		}
	}
}

func (a *app) decideCommand(verb string, state store.State, summary string) *cobra.Command {
	cmd := &cobra.Command{
		Use:   verb + " [NAME...]",
		Short: summary,
		Long: summary + ". The exit status is 1 if a name could not be decided, or if a held claim was not stored.\n" +
			"A held claim, or a name that has no case, is screened by the options that are given here.",
	}
	a.addInputFlags(cmd)
	a.addScreenFlags(cmd)
	order := screening.Order{State: state}
	cmd.Flags().StringVar(&order.Note, "note", "", "record `TEXT` with the decision")
	cmd.Flags().StringVar(&order.Author, "author", "", "record `NAME` as who decided (default your login name)")
	cmd.Flags().BoolVar(&order.OnlyIfOpen, "if-open", false, "leave a case that somebody has already decided")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		order.Author = cmp.Or(order.Author, loginName())
		if err := order.Check(); err != nil {
			return err
		}
		s, err := a.screener(toChange)
		if err != nil {
			return err
		}
		// The names are all read first: a list that turns out to be damaged decides nothing.
		names, err := ordered.Collect(a.namesToReview(s.Matcher(), args))
		if err != nil {
			return err
		}
		return writeRecords(a, view.CaseColumns(), a.decideEach((*screening.Screener)(s), order, names))
	}
	return cmd
}

func (a *app) decideEach(s *screening.Screener, order screening.Order, names []store.Entry) outcomeSeq {
	return func(yield func(view.Case, error) bool) {
		// Several names of one case are one decision. A second would allow what the first has just brought up.
		decided := map[store.Digest]bool{}
		for _, e := range names {
			c, err := s.Index().CaseOf(a.cmd.Context(), e.Spelling)
			if err == nil && c != nil && decided[c.Digest()] {
				continue
			}
			order.Name = e.Spelling
			outcome, err := s.Decide(a.cmd.Context(), order)
			switch {
			case errors.Is(err, screening.ErrChanged):
				a.refuse(e.Text, whyChanged(outcome.Case))
			case errors.Is(err, screening.ErrNoCase), errors.Is(err, screening.ErrCannotAllow):
				a.refuse(e.Text, err)
			case err != nil:
				yield(view.Case{}, err)
				return
			default:
				decided[outcome.Case.Digest()] = true
				if !yield(a.told(outcome), nil) {
					return
				}
			}
		}
	}
}

func whyChanged(c *store.Case) error {
	if c.State == store.CaseOpen {
		return errors.New("it was allowed, and has had a new finding since; look at it, and leave out --if-open")
	}
	return fmt.Errorf("it is already %s", c.State)
}

// told describes an outcome, and notes what the reviewer may not expect of it.
func (a *app) told(outcome screening.Outcome) view.Case {
	v := view.OutcomeOf(outcome)
	if v.Replaced != nil && (v.Replaced.State != v.State || outcome.Claim != nil) {
		a.note(fmt.Sprintf("%s had been %s", safe.Quote(v.Name), v.Replaced))
	}
	if outcome.Claim != nil && !outcome.Stored {
		a.failed = true
		a.note(fmt.Sprintf("the claim for %s was not stored: %s", safe.Quote(v.Name), view.Obstacle(outcome.Claim)))
	}
	return v
}

func loginName() string {
	if current, err := user.Current(); err == nil && current.Username != "" {
		return current.Username
	}
	return cmp.Or(os.Getenv("USER"), "unknown")
}
