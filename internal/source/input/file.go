package input

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// file is the state of reading one file.
type file struct {
	*Reader
	name, column string
	yield        func(Record, error) bool

	dates dateReader
	// held are the records that wait for a date to show whether days or months come first.
	held      []heldRecord
	heldBytes int
	// What its names say of its encoding.
	guessing                             bool
	names, unicodeNames, strange, legacy int
	firstStrange                         int
	tallies                              [notes]tally
}

// The things that are noted once for a file, with a count.
const (
	noteTrimmed = iota
	notePadded
	noteNameless
	noteDate
	noteHash
	noteMismatch
	noteScientific
	notes
)

var noteTexts = [notes]string{
	noteTrimmed:    "spaces around the name were dropped as layout in %s (--spaces keep keeps them)",
	notePadded:     "spaces around the name were kept as part of it in %s (--spaces trim drops them)",
	noteNameless:   "there is no name in %s",
	noteDate:       "the date was left out as unreadable or ambiguous in %s (write dates as 2024-01-31)",
	noteHash:       "the labelhash is not a hash, and was not checked, in %s",
	noteMismatch:   "the name does not hash to its labelhash in %s",
	noteScientific: "the name looks like a number that a spreadsheet rewrote in %s",
}

type tally struct{ count, first int }

func (f *file) note(what, row int) {
	f.tallies[what].count++
	if f.tallies[what].count == 1 {
		f.tallies[what].first = row
	}
}

func rowsText(t tally) string {
	if t.count == 1 {
		return fmt.Sprintf("row %d", t.first)
	}
	return fmt.Sprintf("%d rows, from row %d", t.count, t.first)
}

func (f *file) extension() string {
	name := strings.ToLower(f.name)
	return filepath.Ext(strings.TrimSuffix(strings.TrimSuffix(name, ".gz"), ".zst"))
}

func (f *file) parse(c *content) error {
	if err := f.parseFormat(c); err != nil {
		return err
	}
	if err := cmp.Or(f.checkEncoding(true), f.release()); err != nil {
		return err
	}
	if f.names == 0 {
		f.Stats.Notes = append(f.Stats.Notes, f.name+": there are no names in it")
	}
	for what, t := range f.tallies {
		if t.count > 0 {
			f.Stats.Notes = append(f.Stats.Notes, f.name+": "+fmt.Sprintf(noteTexts[what], rowsText(t)))
		}
	}
	return nil
}

func (f *file) parseFormat(c *content) error {
	format := cmp.Or(f.Format, Auto)
	sample, _ := c.sample()
	if format == XLSX || format == Auto && bytes.HasPrefix(sample, []byte("PK\x03\x04")) {
		return f.parseXLSX(c)
	}
	if kind := foreignKind(sample); kind != "" && format == Auto {
		return fmt.Errorf("this is %s, not a list of names; save it as text, CSV, JSON or xlsx", kind)
	}
	if err := c.decode(f.Encoding); err != nil {
		return err
	}
	f.guessing = !c.declared
	sample, complete := c.sample()
	if f.Optional && columnNumber(f.column) < 0 &&
		!bytes.Contains(bytes.ToLower(sample), bytes.ToLower([]byte(f.column))) {
		f.column = ""
	}
	if first, rest, _ := bytes.Cut(sample, []byte("\n")); format == Auto {
		if bytes.HasPrefix(first, []byte("```")) {
			return errors.New(
				"line 1: a Markdown code fence; take the fences out, or give --input-format lines if it is a name",
			)
		}
		if (bytes.HasPrefix(first, []byte("#")) || bytes.HasPrefix(first, []byte("/"))) && looksJSON(rest, "") {
			return errors.New("line 1: JSON cannot have a comment before it")
		}
	}
	if format == JSON || format == JSONLines || format == Auto && looksJSON(sample, f.extension()) {
		return f.parseJSON(c)
	}
	return f.parseText(c, format, sample, complete)
}

// fields is what one row holds.
type fields struct {
	name, owner, date, hash string
	// present is true if the name is there even though it may be empty, as in JSON.
	present bool
}

var errNameTooLong = errors.New("a name is longer than 1 MiB")

// emit passes on one row that is not blank.
func (f *file) emit(row int, in fields) error {
	f.Stats.Rows++
	if len(in.name) > MaxName {
		return fmt.Errorf("row %d: %w", row, errNameTooLong)
	}
	r := Record{Name: in.name, Owner: strings.TrimSpace(in.owner), File: f.name, Row: row}
	hash, hashed := parseHash(in.hash)
	if !hashed && strings.TrimSpace(in.hash) != "" {
		f.note(noteHash, row)
	}
	switch {
	case in.name == "" && !in.present && hashed:
		r.Name = "[" + hex.EncodeToString(hash[:]) + "]"
	case in.name == "" && !in.present:
		f.Stats.Nameless++
		f.note(noteNameless, row)
		return nil
	case hashed && !hashesTo(in.name, hash):
		r.HashMismatch = true
		f.Stats.HashMismatches++
		f.note(noteMismatch, row)
	}
	f.Stats.Names++
	f.names++
	if f.guessing && !text.IsASCII(in.name) {
		if err := f.observe(in.name, row); err != nil {
			return err
		}
	}
	date := strings.TrimSpace(in.date)
	ambiguous := date != "" && f.dates.learn(date)
	if len(f.held) == 0 && !ambiguous {
		return f.pass(r, date)
	}
	f.held, f.heldBytes = append(f.held, heldRecord{r, date}), f.heldBytes+len(in.name)+len(in.owner)+len(date)+128
	if f.dates.order == 0 && f.heldBytes < maxRow {
		return nil
	}
	return f.release()
}

type heldRecord struct {
	Record
	date string
}

func (f *file) release() error {
	held := f.held
	f.held, f.heldBytes = nil, 0
	for _, h := range held {
		if err := f.pass(h.Record, h.date); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) pass(r Record, date string) error {
	if date != "" {
		var ok bool
		r.Date, ok = f.dates.parse(date)
		if !ok {
			f.note(noteDate, r.Row)
		}
	}
	if !f.yield(r, nil) {
		return errStopped
	}
	return nil
}

func (f *file) skip(counter *int) {
	f.Stats.Rows++
	*counter++
}

// observe takes a name outside ASCII as evidence of the file's encoding.
func (f *file) observe(name string, row int) error {
	if utf8.ValidString(name) {
		f.unicodeNames++
		return nil
	}
	f.strange++
	if f.strange == 1 {
		f.firstStrange = row
	}
	// Damaged UTF-8 and binary junk have bytes that words in a code page seldom do.
	if !strings.Contains(name, "\xED\xA0") &&
		!slices.ContainsFunc(
			[]byte(name),
			func(c byte) bool { return c < ' ' || c >= 0xFE || c == 0x80 || c == 0xC3 },
		) {
		f.legacy++
	}
	if f.strange == 20 { // enough to say so before the end
		return f.checkEncoding(false)
	}
	return nil
}

// checkEncoding refuses a file in which text outside ASCII is mostly not UTF-8,
// and not rare. Short of that, such names are only invalid, with a note.
func (f *file) checkEncoding(atEnd bool) error {
	const advice = "if the file is in a legacy code page, name it, as in --encoding windows-1252"
	where := rowsText(tally{f.strange, f.firstStrange})
	switch {
	case (f.legacy >= 2 || f.strange >= 20) && f.strange > f.unicodeNames && f.strange*100 >= f.names:
		return fmt.Errorf(
			"the text is not UTF-8 in %s; %s, or give --encoding utf-8 to take those names as invalid",
			where,
			advice,
		)
	case f.strange > 0 && atEnd:
		f.Stats.Notes = append(
			f.Stats.Notes,
			fmt.Sprintf("%s: the name is not UTF-8, and so invalid, in %s; %s", f.name, where, advice),
		)
	}
	return nil
}
