package main

import (
	"errors"
	"iter"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/link"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
)

// entrySeq yields entries, or the error that ends them.
type entrySeq = iter.Seq2[registry.Entry, error]

type inputFlags struct {
	inputs []string
	columnFlags
	// reader reads the names that a command works on, and its Stats account for them.
	reader     input.Reader
	stdinUsed  bool
	takesLinks bool
	// files are those that the names to work on are read from.
	files []string
}

func (a *app) addInputFlags(cmd *cobra.Command) {
	const usage = "read names from `FILE`; - is standard input; may be repeated"
	cmd.Flags().VarP((*repeated)(&a.inputs), "input", "i", usage)
	a.addReaderFlags(cmd)
}

func (a *app) addKeepFlag(cmd *cobra.Command) {
	const usage = "carry each `COLUMN` of the input into the results; give several with commas, or repeat it"
	cmd.Flags().Var(commaList{(*repeated)(&a.reader.Keep)}, "keep", usage)
}

// addReaderFlags adds the flags that say how any file of names is read.
func (a *app) addReaderFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	choice(cmd, flags, &a.reader.Format, "input-format", "", "format of the input", input.Formats()...)
	const spacesUsage = "spaces around names in text files (auto trims if most rows have them)"
	spaces := []input.Spaces{input.SpacesAuto, input.SpacesKeep, input.SpacesTrim}
	choice(cmd, flags, &a.reader.Spaces, "spaces", "", spacesUsage, spaces...)
	a.addColumnFlags(flags)
	flags.StringVar(&a.reader.Encoding, "encoding", "", "code page of the input, by `NAME`, as in windows-1252")
	encodings := []string{
		"utf-8", "utf-16le", "utf-16be", "windows-1250", "windows-1251", "windows-1252",
		"macintosh", "shift_jis", "gbk", "big5", "euc-kr",
	}
	complete(cmd, "encoding", encodings...)
}

// records yields the names in files. Standard input can be read only once.
func (a *app) records(reader *input.Reader, paths []string) iter.Seq2[input.Record, error] {
	for _, path := range paths {
		if path == input.Stdin && a.stdinUsed {
			return failing[input.Record](errors.New("standard input is given more than once"))
		}
		a.stdinUsed = a.stdinUsed || path == input.Stdin
	}
	if a.cmd.Flags().Changed("parent") {
		reader.Origin = a.parent
	}
	return reader.Records(paths...)
}

func failing[T any](err error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) { yield(*new(T), err) }
}

// given yields the names that were typed, then those in files and -i, or else those on standard input.
func (a *app) given(typed, files []string) iter.Seq2[input.Record, error] {
	a.noteFilesAmong(typed)
	files = slices.Concat(files, a.inputs)
	if len(typed)+len(files) == 0 {
		if isTerminal(os.Stdin) {
			return failing[input.Record](errors.New("no names were given; see " + a.cmd.CommandPath() + " --help"))
		}
		files = []string{input.Stdin}
	}
	if len(files) == 0 && len(a.reader.Keep) > 0 {
		const problem = "--keep takes columns from a file, and no file was given; put commas between several columns"
		return failing[input.Record](errors.New(problem))
	}
	if len(typed) > 0 && len(a.reader.Keep) > 0 {
		a.note("the arguments were screened as names; to keep several columns, put commas between them")
	}
	a.files = files
	if len(typed) == 0 {
		return a.records(&a.reader, files)
	}
	return ordered.Concat(ordered.Of(a.typedRecords(typed)...), a.records(&a.reader, files))
}

// typedRecords reads the names of the command line. To a DNS check, a link stands for each host that it may lead to.
func (a *app) typedRecords(names []string) []input.Record {
	var records []input.Record
	for _, name := range names {
		readings := link.Read(name)
		if readings == nil || !a.takesLinks {
			records = append(records, input.Record{Name: name})
			continue
		}
		for _, reading := range readings {
			records = append(records, input.Record{Name: reading.Host, Original: name})
		}
	}
	return records
}

// givenEntries is given, spelled and looked over.
func (a *app) givenEntries(m *confusables.Matcher, kind listKind, typed, files []string) entrySeq {
	a.reader.Protected, a.reader.Suspects = kind == protectedList, kind == candidateList
	a.reader.WholeNames = input.WantsWholeNames(m) && kind != protectedList
	return a.lookedOver(m, kind, input.Entries(m, a.given(typed, files)))
}

// sideEntries yields the names of an option such as --registry.
// They are left out of the input's counts, but not of its notes.
func (a *app) sideEntries(m *confusables.Matcher, kind listKind, paths []string) entrySeq {
	return func(yield func(registry.Entry, error) bool) {
		reader := input.Reader{Options: a.reader.Options}
		reader.Optional = true
		reader.Live, reader.Suspects, reader.Keep = false, false, nil
		reader.WholeNames = input.WantsWholeNames(m) && kind != protectedList
		reader.Protected = kind == protectedList
		// A format such as zone is that of the names to work on, and no protected list's.
		if reader.Protected && reader.Format.IsDNS() {
			reader.Format = input.Auto
		}
		a.lookedOver(m, kind, input.Entries(m, a.records(&reader, paths)))(yield)
		a.note(reader.Stats.Notes...)
	}
}

// eachName writes a record for each given name, made on every core.
func eachName[T sheet.Record](a *app, args []string, columns []sheet.Column, record func(input.Record) T) error {
	a.reader.Verbatim = true
	describe := func(r input.Record) (T, error) { return record(r), nil }
	return writeRecords(a, columns, ordered.Map(a.given(args, nil), 256, describe))
}
