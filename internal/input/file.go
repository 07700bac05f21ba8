package input

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/text"
	"github.com/ensscan/ensscan/normalize"
)

// file is the state of reading one file.
type file struct {
	*Reader
	name, column string
	yield        func(Record, error) bool

	dates dateReader
	// What its names say of its encoding.
	guessing                     bool
	names, unicodeNames, strange int
	firstStrange                 int
	tallies                      [notes]tally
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
	if f.tallies[what].count++; f.tallies[what].count == 1 {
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
	if err := f.checkEncoding(true); err != nil {
		return err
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
	if f.Optional && columnNumber(f.column) < 0 && !bytes.Contains(bytes.ToLower(sample), bytes.ToLower([]byte(f.column))) {
		f.column = ""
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
	if date := strings.TrimSpace(in.date); date != "" {
		var ok bool
		if r.Date, ok = f.dates.parse(date); !ok {
			f.note(noteDate, row)
		}
	}
	f.Stats.Names++
	if f.names++; f.guessing && !text.IsASCII(in.name) {
		if err := f.observe(in.name, row); err != nil {
			return err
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

// parseHash reads a labelhash in hex, as databases export it, or in decimal, as a token ID.
func parseHash(s string) (hash normalize.Hash, ok bool) {
	if s == "" {
		return hash, false
	}
	s = strings.ToLower(strings.TrimSpace(s))
	base := 10
	if digits := strings.TrimPrefix(strings.TrimPrefix(s, "0x"), `\x`); len(digits) == 64 || digits != s {
		s, base = digits, 16
	}
	if len(s) < 48 || len(s) > 78 {
		return hash, false
	}
	n, ok := new(big.Int).SetString(s, base)
	if !ok || n.Sign() < 0 || n.BitLen() > 256 {
		return hash, false
	}
	n.FillBytes(hash[:])
	return hash, true
}

// hashesTo allows for a column of whole names, whose labelhash is that of the first label.
func hashesTo(name string, hash normalize.Hash) bool {
	label, _, _ := strings.Cut(name, ".")
	if confusables.IsLabelHash(label) && strings.EqualFold(label[1:65], hex.EncodeToString(hash[:])) {
		return true
	}
	return normalize.Labelhash(label) == hash || label != name && (normalize.Labelhash(name) == hash ||
		normalize.Labelhash(name[:strings.LastIndexByte(name, '.')]) == hash)
}

// observe takes a name outside ASCII as evidence of the file's encoding.
func (f *file) observe(name string, row int) error {
	if utf8.ValidString(name) {
		f.unicodeNames++
		return nil
	}
	if f.strange++; f.strange == 1 {
		f.firstStrange = row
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
	case f.strange >= 3 && f.strange > f.unicodeNames && f.strange*100 >= f.names:
		return fmt.Errorf("the text is not UTF-8 in %s; %s, or give --encoding utf-8 to take those names as invalid", where, advice)
	case f.strange > 0 && atEnd:
		f.Stats.Notes = append(f.Stats.Notes, fmt.Sprintf("%s: the name is not UTF-8, and so invalid, in %s; %s", f.name, where, advice))
	}
	return nil
}
