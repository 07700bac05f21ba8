package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/reports"
	"github.com/ensscan/ensscan/screen"
)

func (a *app) watchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "watch [FILE...]",
		Short: "Screen a feed, and list only the new cases",
		Long: "Screen the names of a feed, open a case for each registration that gets review or block, " +
			"and list only those that are new. The names do not become registered. Decide the cases with ensscan review.",
		Example: `  ensscan watch today.txt --db cases.db --protect brands.txt --profile uts46
  tail -f certificates.jsonl | ensscan watch --db cases.db --protect brands.txt --format jsonl`,
	}
	a.addInputFlags(cmd)
	a.addKeepFlag(cmd)
	a.addScreenFlags(cmd)
	a.addRegistryFlag(cmd)
	_ = cmd.MarkFlagRequired("db") // it is declared
	failOn := addFailOnFlag(cmd, screen.Never, "exit with status 1 if a new case has this verdict")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		files = slices.Concat(files, a.inputs)
		if len(files) == 0 && isTerminal(os.Stdin) {
			return errors.New("no feed was given; see ensscan watch --help")
		}
		a.refusesEmpty = true
		s, err := a.screener(toCreate)
		if err == nil && len(a.protected) == 0 {
			err = requireBrands(cmd.Context(), a.db)
		}
		if err != nil {
			return err
		}
		a.printNotes() // a feed may never end
		w := watcher{app: a, screener: (*screening.Screener)(s), failOn: *failOn}
		return w.run(cmd.Context(), files)
	}
	return cmd
}

func requireBrands(ctx context.Context, index *registry.Index) error {
	for _, err := range index.Protected(ctx) {
		return err
	}
	return errors.New("there are no brands to watch for; give --protect, or load them with index add --protected")
}

// watcher is one run of watch.
type watcher struct {
	*app
	screener *screening.Screener
	failOn   screen.Verdict
	tally    screening.Tally
	opened   reports.Counts
	// empty has an error for each feed that held no name. The others are still screened.
	empty []error
}

func (w *watcher) run(ctx context.Context, files []string) error {
	if len(files) == 0 {
		files = []string{input.Stdin}
	}
	w.files = files
	feed := w.feed(w.screener.Matcher())
	var err error
	if w.toFile() || w.style().Format == reports.HTML {
		err = w.screener.WatchWhole(ctx, feed, &w.tally, func(opened []screen.Result) error {
			return w.report(ordered.Of(opened...))
		})
	} else {
		err = w.report(w.screener.Watch(ctx, feed, &w.tally))
	}
	if err != nil {
		return errors.Join(append(w.empty, err)...)
	}
	if !w.tableEndsOnStderr() {
		w.lastLine = w.counts().String()
	}
	return errors.Join(w.empty...)
}

// tableEndsOnStderr reports whether the table, which ends with the counts, goes where standard error does.
func (w *watcher) tableEndsOnStderr() bool {
	out, outErr := os.Stdout.Stat()
	log, logErr := os.Stderr.Stat()
	return w.style().Format == reports.Table && !w.toFile() && outErr == nil && logErr == nil && os.SameFile(out, log)
}

func (w *watcher) counts() reports.Counts {
	counts := w.opened
	counts.Names, counts.Flagged, counts.OnlyNew = w.tally.Names, w.tally.Flagged, true
	return counts
}

func (w *watcher) report(opened resultSeq) error {
	gated := ordered.Each(opened, func(r screen.Result) screen.Result {
		w.opened.Add(r.Verdict)
		w.failed = w.failed || r.Verdict >= w.failOn
		return r
	})
	return w.write(w.files, func(out io.Writer) error { return w.writeChecks(out, w.screener.Matcher(), gated, w.counts) })
}

// feed yields the names of each file in turn.
func (w *watcher) feed(m *confusables.Matcher) entrySeq {
	w.reader.Live, w.reader.Suspects, w.reader.WholeNames = true, true, input.WantsWholeNames(m)
	w.reader.MayRepeat = true // a case is opened once anyway, and so a zone of any size takes little memory
	return func(yield func(registry.Entry, error) bool) {
		for _, path := range w.files {
			before := w.reader.Stats.Names
			for e, err := range w.lookedOver(m, candidateList, input.Entries(m, w.records(&w.reader, []string{path}))) {
				if !yield(e, err) || ordered.Failed(err) {
					return
				}
			}
			if w.reader.Stats.Names == before {
				w.empty = append(w.empty, fmt.Errorf("%s: the feed is empty; its download may have failed", path))
			}
		}
		if len(w.empty) == len(w.files) { // no report may pass for that of a quiet day
			failure := errors.Join(w.empty...)
			w.empty = nil
			yield(registry.Entry{}, failure)
		}
	}
}
