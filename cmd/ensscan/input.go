package main

import (
	"errors"
	"iter"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/render/view"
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
	cmd.Flags().StringArrayVarP(&a.inputs, "input", "i", nil, usage)
	a.addReaderFlags(cmd)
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
	a.files = files
	return ordered.Concat(ordered.Each(ordered.Of(typed...), a.typedRecord), a.records(&a.reader, files))
}

// typedRecord reads a name from the command line. To a DNS check, a link stands for its host.
func (a *app) typedRecord(name string) input.Record {
	if host, ok := input.Host(name); ok && a.takesLinks {
		return input.Record{Name: host, Original: name}
	}
	return input.Record{Name: name}
}

func entries(m *confusables.Matcher, records iter.Seq2[input.Record, error]) entrySeq {
	return ordered.Each(records, func(r input.Record) registry.Entry {
		e := registry.Entry{
			Spelling:     m.Spell(r.Name),
			Original:     r.Original,
			Owner:        r.Owner,
			Date:         r.Date,
			Expiry:       r.Expiry,
			Rank:         r.Rank,
			File:         r.File,
			Row:          r.Row,
			HashMismatch: r.HashMismatch,
		}
		if s := r.Stored; s != nil {
			e.Parent, e.OneLabel = s.Parent, s.OneLabel
			e.File, e.Row = s.File, s.Row
			e.Protection = view.ProtectionOf(s.Protection)
		}
		return e
	})
}

// givenEntries is given, spelled and looked over.
func (a *app) givenEntries(m *confusables.Matcher, kind listKind, typed, files []string) entrySeq {
	a.reader.Protected = kind == protectedList
	return a.lookedOver(m, kind, entries(m, a.given(typed, files)))
}

// sideEntries yields the names of an option such as --registry.
// They are left out of the input's counts, but not of its notes.
func (a *app) sideEntries(m *confusables.Matcher, kind listKind, paths []string) entrySeq {
	return func(yield func(registry.Entry, error) bool) {
		reader := input.Reader{Options: a.reader.Options}
		reader.Optional = true
		reader.Live = false
		reader.Protected = kind == protectedList
		// A format such as zone is that of the names to work on, and no protected list's.
		if reader.Protected && reader.Format.IsDNS() {
			reader.Format = input.Auto
		}
		a.lookedOver(m, kind, entries(m, a.records(&reader, paths)))(yield)
		a.note(reader.Stats.Notes...)
	}
}

// eachName writes a record for each given name, made on every core.
func eachName[T sheet.Record](a *app, args []string, columns []sheet.Column, record func(input.Record) T) error {
	a.reader.Verbatim = true
	describe := func(r input.Record) (T, error) { return record(r), nil }
	return writeRecords(a, columns, ordered.Map(a.given(args, nil), 256, describe))
}
