package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/reports"
	"github.com/ensscan/ensscan/screen"
)

func (a *app) auditCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "audit [FILE...]",
		Short: "Find which names in a registry imitate which",
		Long: "Group the names that look alike under the likeliest original, " +
			"and flag those that are suspect on their own.",
		Example: `  ensscan audit names.csv --protect brands.txt -o report.html
  ensscan audit --db names.db --baseline last-week.json --fail-on block
  ensscan audit labels.json.gz --against idna2008`,
	}
	a.addInputFlags(cmd)
	a.addKeepFlag(cmd)
	a.addScreenFlags(cmd)
	a.addMemoryFlags(cmd)
	failOn := addFailOnFlag(cmd, screen.Never, "exit with status 1 at this verdict")
	top := a.addTopFlag(cmd, "groups", 8)
	listed := addListFilter(cmd)
	baseline := cmd.Flags().String("baseline", "", "report only what is new since the JSON report in `FILE`")
	var against normalize.Profile
	const againstUsage = "list what would change under another profile"
	choice(cmd, cmd.Flags(), &against, "against", "", againstUsage, normalize.Profiles()...)
	cmd.Flags().Lookup("against").DefValue = ""
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		names, options, err := a.auditing(files)
		if err == nil && *baseline != "" {
			options.Baseline, err = readBaseline(*baseline)
		}
		if err != nil {
			return err
		}
		if cmd.Flags().Changed("against") {
			options.Against = &against
		}
		return a.write(append(files, *baseline), func(w io.Writer) error {
			report, err := audit.Stream(cmd.Context(), names, options)
			if err != nil {
				return err
			}
			defer report.Close()
			if err := a.gate(&report.Summary, *failOn); err != nil {
				return err
			}
			listed.narrow(report)
			o := a.reportOptions(options.Matcher)
			o.Top = top(o.Format)
			if o.Format == reports.CSV {
				a.noteCrowding(&report.Summary)
			}
			return reports.AuditStream(w, report, o)
		})
	}
	return cmd
}

func readBaseline(path string) (baseline *audit.Baseline, err error) {
	err = input.Stream(path, func(r io.Reader) (err error) {
		baseline, err = reports.ReadBaseline(r)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; to make the first baseline, run the audit with -o %s and no --baseline", err, path)
	}
	return baseline, err
}

// addTopFlag returns how many items to list in a format. Only a table on standard output is cut unasked.
func (a *app) addTopFlag(cmd *cobra.Command, items string, byDefault uint) func(reports.Format) int {
	top := cmd.Flags().Uint("top", byDefault, "list only the first `N` "+items+" in a table or Markdown; 0 lists all")
	return func(format reports.Format) int {
		if !cmd.Flags().Changed("top") && (format != reports.Table || a.toFile()) {
			return 0
		}
		return int(min(*top, 1<<30))
	}
}

// noteCrowding says on standard error what a format has no place for.
func (a *app) noteCrowding(s *audit.Summary) {
	if note := view.SummaryOf(s).Crowded.String(); note != "" {
		a.note(note)
	}
}

// auditing returns the names in the files and the database, and the options that audit and pairs share.
func (a *app) auditing(files []string) (iter.Seq2[registry.Entry, error], audit.Options, error) {
	options := audit.Options{MinLevel: a.minLevel, MinScore: float64(a.minScore)}
	options.Memory, options.TempDir = a.limitMemory(), a.tempDir
	a.reader.MayRepeat = true
	a.logProgress()
	options.Step = func(step string, done, total int) { a.progress.Show(step, int64(done), int64(total)) }
	m, err := a.matcher(toRead)
	rules := screen.Options{Matcher: m}
	if err == nil {
		err = a.readRules(&rules)
	}
	if err != nil {
		return nil, options, err
	}
	options.Matcher, options.Reviewed = m, a.db
	options.Policy, options.Model, options.Reserved = rules.Policy, rules.Model, rules.Reserved
	var names entrySeq
	protected := a.protectedEntries(options.Matcher)
	if a.db != nil {
		protected, names = ordered.Concat(a.db.Protected(a.cmd.Context()), protected), a.db.All(a.cmd.Context())
	}
	if a.db == nil || len(files)+len(a.inputs) > 0 {
		names = ordered.Concat(names, a.givenEntries(options.Matcher, registryList, nil, files))
	} else if len(a.reader.Keep) > 0 {
		return nil, options, errors.New("--keep takes columns from a file, and an index has none")
	}
	for e, err := range protected {
		if err != nil {
			return nil, options, err
		}
		options.Protected = append(options.Protected, e)
	}
	return names, options, nil
}
