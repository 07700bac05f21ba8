package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/output"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/reports"
)

type colorMode string

const (
	colorAuto   colorMode = "auto"
	colorAlways colorMode = "always"
	colorNever  colorMode = "never"
)

type outputFlags struct {
	format reports.Format
	output string
	color  colorMode
}

func (o *outputFlags) toFile() bool { return o.output != "" && o.output != "-" }

// formatByExtension gives the format of an -o file when there is no --format.
var formatByExtension = map[string]reports.Format{
	".json":     reports.JSON,
	".jsonl":    reports.JSONLines,
	".ndjson":   reports.JSONLines,
	".csv":      reports.CSV,
	".md":       reports.Markdown,
	".markdown": reports.Markdown,
	".html":     reports.HTML,
	".htm":      reports.HTML,
}

func (o *outputFlags) extension() string { return strings.ToLower(filepath.Ext(o.output)) }

// style returns the format and, for a table, how to draw it.
func (o *outputFlags) style() reports.Options {
	style := reports.Options{Format: o.format, Color: o.color == colorAlways}
	if style.Format == "" {
		style.Format = cmp.Or(formatByExtension[o.extension()], reports.Table)
	}
	style.Width, _ = strconv.Atoi(os.Getenv("COLUMNS"))
	if !o.toFile() && isTerminal(os.Stdout) {
		columns, _, _ := term.GetSize(int(os.Stdout.Fd()))
		style.Width = cmp.Or(columns, style.Width)
		style.Color = style.Color || o.color == colorAuto && os.Getenv("NO_COLOR") == ""
	}
	return style
}

// reportOptions adds what a report states about how it was made.
func (a *app) reportOptions(m *confusables.Matcher) reports.Options {
	o := a.style()
	o.Matching, o.Settings, o.Input = m.Options(), map[string]string{}, (*reports.Input)(&a.reader.Stats)
	o.Sources, o.Keep = a.sources(), a.reader.Keep
	// These are stated apart, or change no result.
	unlisted := []string{"format", "output", "color", "profile", "parent", "labels", "memory", "temp-dir"}
	a.cmd.Flags().Visit(func(f *pflag.Flag) {
		if !slices.Contains(unlisted, f.Name) {
			o.Settings[f.Name] = withoutPasswords(strings.Trim(f.Value.String(), "[]"))
		}
	})
	return o
}

// sources lists the files and the index that names come from.
func (a *app) sources() []reports.Source {
	var list []reports.Source
	for _, path := range slices.Concat(a.files, a.registries, []string{a.dbAddress}) {
		source := reports.Source{Name: filepath.Base(path)}
		info, err := os.Stat(path)
		switch {
		case path == "":
			continue
		case path == input.Stdin:
			source.Name = "standard input"
		case strings.Contains(path, "://"):
			source.Name = "a PostgreSQL index"
		case err == nil && info.Mode().IsRegular():
			source.Saved = info.ModTime().UTC()
		}
		list = append(list, source)
	}
	return list
}

// write sends results to -o or to standard output. The files that they come from are never overwritten.
func (a *app) write(sources []string, produce func(io.Writer) error) error {
	if !a.toFile() {
		if isTerminal(os.Stdout) {
			return produce(clearing{a.progress})
		}
		return produce(os.Stdout)
	}
	unwritable := []string{".xlsx", ".xls", ".pdf", ".tsv", ".gz", ".zst", ".xml"}
	if a.format == "" && slices.Contains(unwritable, a.extension()) {
		return fmt.Errorf("cannot write %s files; use .csv, .html, .json, .jsonl, .md or .txt", a.extension())
	}
	if target, err := os.Stat(a.output); err == nil && target.Mode().IsRegular() {
		others := []string{a.dbAddress, a.policyFile, a.pairsFile, a.modelFile}
		for _, path := range slices.Concat(sources, a.inputs, a.registries, a.protected, a.reserved, others) {
			if source, err := os.Stat(path); err == nil && os.SameFile(source, target) {
				return fmt.Errorf("%s is an input, and would be overwritten", a.output)
			}
		}
	}
	return output.WriteFile(a.output, produce)
}

// clearing writes to the terminal that a progress bar may be on.
type clearing struct{ progress *output.Progress }

func (c clearing) Write(p []byte) (int, error) {
	c.progress.Clear()
	return os.Stdout.Write(p)
}

// writeRecords writes the results of a command that has no HTML report.
func writeRecords[T sheet.Record](a *app, columns []sheet.Column, records iter.Seq2[T, error]) error {
	return a.writeSheet(func(w *sheet.Writer) error { return sheet.Records(w, columns, records) })
}

// writeRecord is writeRecords for a command with one result, which in JSON is an object and not a list.
func writeRecord[T sheet.Record](a *app, columns []sheet.Column, record T) error {
	return a.writeSheet(func(w *sheet.Writer) error {
		if w.Format == sheet.JSON {
			w.Format = sheet.JSONLines
		}
		return sheet.Records(w, columns, ordered.Of(record))
	})
}

func (a *app) writeSheet(produce func(*sheet.Writer) error) error {
	style := a.style()
	if style.Format == reports.HTML && a.cmd.Name() != "export" && a.cmd.Parent().Name() != "review" {
		return errors.New("only audit, pairs, check, watch, review and index export write HTML")
	}
	return a.write(nil, func(w io.Writer) error {
		buffer := bufio.NewWriter(w)
		out := &sheet.Writer{Writer: buffer, Format: sheet.Format(style.Format), Color: style.Color, Width: style.Width}
		err := produce(out)
		return cmp.Or(err, buffer.Flush())
	})
}
