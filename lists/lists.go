// Package lists reads names from files as people and other tools save them, just as the command does: plain lines, CSV,
// JSON, xlsx, zone files, block lists, certificate and resolver logs, threat feeds and links, compressed or not.
//
// The format and the column are found from the content. A file that cannot be read whole ends in an error with its
// position, and is never a shorter list.
package lists

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/registry"
)

// Format is the layout of a file. The zero value goes by the content.
type Format string

// The formats.
const (
	Lines     = Format(input.Lines)
	CSV       = Format(input.CSV)
	TSV       = Format(input.TSV)
	JSON      = Format(input.JSON)
	JSONLines = Format(input.JSONLines)
	XLSX      = Format(input.XLSX)
	Zone      = Format(input.Zone)
	// Hosts is for hosts files, AdBlock lists and lists of links.
	Hosts = Format(input.Hosts)
)

// Options say how to read. The zero value finds out everything, and spells ENS names.
type Options struct {
	// Matcher spells the names, and should be that of the index or the screener that gets them.
	Matcher *confusables.Matcher
	// Protected reads a list of brands as --protect does, and protects each entry.
	Protected bool
	// Suspects reads names to screen as check does. In DNS, the hosts in every field of a record are then read.
	Suspects bool
	Format   Format
	// Encoding names a legacy code page, such as "windows-1252".
	Encoding string
	// Column is the header, JSON path or number of the column that holds the names.
	Column string
	// Keep names other columns to carry along in each entry's Kept.
	Keep []string
	// Note, if set, is told at the end what a user should know, such as which column was read.
	Note func(string)
}

// File yields the entries of a file, and ends after the first error. A path of "-" is standard input.
func File(path string, options Options) iter.Seq2[registry.Entry, error] {
	return read(path, os.Stdin, options)
}

// Read is [File] for a stream, which can be gone through only once. Its entries and errors call it "stdin".
func Read(r io.Reader, options Options) iter.Seq2[registry.Entry, error] {
	return read(input.Stdin, r, options)
}

func read(path string, stdin io.Reader, options Options) iter.Seq2[registry.Entry, error] {
	options.Matcher = cmp.Or(options.Matcher, new(confusables.Matcher))
	return func(yield func(registry.Entry, error) bool) {
		reader := input.Reader{Options: options.forReader(stdin)}
		if !slices.Contains(input.Formats(), reader.Format) {
			yield(registry.Entry{}, fmt.Errorf("unknown format %+q", options.Format))
			return
		}
		entries := input.Entries(options.Matcher, reader.Records(path))
		if options.Protected {
			entries = registry.Protect(entries)
		}
		entries(yield)
		for _, note := range reader.Stats.Notes {
			if options.Note != nil {
				options.Note(note)
			}
		}
	}
}

func (o *Options) forReader(stdin io.Reader) input.Options {
	options := input.Options{
		Format:     cmp.Or(input.Format(o.Format), input.Auto),
		Encoding:   o.Encoding,
		Columns:    func(string) input.Chosen { return input.Chosen{Name: input.Column{Text: o.Column}} },
		Protected:  o.Protected,
		WholeNames: input.WantsWholeNames(o.Matcher) && !o.Protected,
		Suspects:   o.Suspects && !o.Protected,
		Keep:       o.Keep,
		Spaces:     input.SpacesAuto,
		Stdin:      stdin,
	}
	if parent := o.Matcher.Options().Parent; parent != tld.ENS {
		options.Origin = parent
	}
	return options
}
