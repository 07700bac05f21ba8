package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/output"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/reports"
)

// app is the state of one run: the flags that commands share, and what they have opened.
type app struct {
	cmd     *cobra.Command
	profile normalize.Profile
	outputFlags
	inputFlags
	matchFlags
	screenFlags
	memoryFlags

	progress *output.Progress
	db       *registry.Index
	// notes are printed at the end. Reading may add to them from another goroutine.
	notes  []string
	noting sync.Mutex
	// failed is set once a name has failed, for the exit status.
	failed bool
	// lastLine is printed after the notes.
	lastLine string
}

func newApp() *app {
	a := new(app)
	if isTerminal(os.Stderr) {
		a.progress = output.NewProgress(os.Stderr, 300*time.Millisecond)
	}
	a.reader.Options = input.Options{
		Format: input.Auto,
		Spaces: input.SpacesAuto,
		Stdin:  os.Stdin,
		Progress: func(file string, read, size int64) {
			a.progress.Show("reading "+safe.Short(filepath.Base(file), 30), read, size)
		},
	}
	return a
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "ensscan",
		Short: "Find confusable and spoofed names in ENS and DNS",
		Long: `Find confusable and spoofed names in ENS and DNS.

Exit status: 0 done; 1 a name failed or reached --fail-on; 2 bad usage or unreadable input.`,
		Example: `  ensscan audit names.csv -o report.html
  ensscan check wa11et --registry names.csv
  ensscan compare wallet vvallet`,
		Version:       view.CurrentVersion().Version,
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, args []string) error {
			a.cmd = cmd
			return cmp.Or(a.checkNamesFormat(), a.chooseColumns(args))
		},
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\nSee %s --help. A name that starts with a hyphen goes after --", err, cmd.CommandPath())
	})
	flags := root.PersistentFlags()
	choice(root, flags, &a.profile, "profile", "", "normalization profile", normalize.Profiles()...)
	const formatUsage = "output format (default table, or by the extension of -o)"
	choice(root, flags, &a.format, "format", "f", formatUsage, append(reports.Formats(), namesFormat)...)
	a.color = colorAuto
	choice(root, flags, &a.color, "color", "", "colour in tables", colorAuto, colorAlways, colorNever)
	flags.StringVarP(&a.output, "output", "o", "", "write to `FILE`, atomically")
	root.AddCommand(
		a.checkCommand(),
		a.watchCommand(),
		a.reviewCommand(),
		a.auditCommand(),
		a.pairsCommand(),
		a.compareCommand(),
		a.normalizeCommand(),
		a.inspectCommand(),
		a.skeletonCommand(),
		a.scriptsCommand(),
		a.variantsCommand(),
		a.learnCommand(),
		a.indexCommand(),
		a.syncCommand(),
		a.serveCommand(),
		a.versionCommand(),
	)
	return root
}

func (a *app) note(notes ...string) {
	a.noting.Lock()
	defer a.noting.Unlock()
	a.notes = append(a.notes, notes...)
}

// logProgress is for a command that may take long. Where there is no terminal for a bar, it writes a line now and then.
func (a *app) logProgress() {
	if a.progress == nil {
		a.progress = output.NewProgressLog(os.Stderr, 10*time.Second)
	}
}

// finish closes what is open, and tells the user how the input was read.
func (a *app) finish() {
	a.progress.Clear()
	if a.db != nil {
		if err := a.db.Close(); err != nil {
			a.note("closing the index: " + err.Error())
		}
	}
	a.note(a.reader.Stats.Notes...)
	a.printNotes()
	if a.lastLine != "" {
		fmt.Fprintln(os.Stderr, a.lastLine)
	}
}

func (a *app) takeNotes() []string {
	a.noting.Lock()
	defer a.noting.Unlock()
	notes := a.notes
	a.notes = nil
	return notes
}

func (a *app) printNotes() {
	for _, note := range a.takeNotes() {
		a.progress.Clear()
		fmt.Fprintln(os.Stderr, "ensscan: note:", safe.Message(note))
	}
}

// withoutPasswords hides the password of any database URL that an error quotes,
// as when one is given in place of a file.
func withoutPasswords(message string) string {
	return regexp.MustCompile(`(://[^:/@\s]*:)\S*(@)|(password=)[^\s&"]*`).ReplaceAllString(message, "$1${3}xxxxx$2")
}
