package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"
)

// file is the state of reading one file.
type file struct {
	*Reader
	name string
	// spareColumn is the one to read if the names cannot be found without.
	spareColumn Column
	chosen      Chosen
	yield       func(Record, error) bool

	// hosts is true if its names may be written as links, addresses or rules.
	hosts bool
	// readsAllNames is true if each of a table's name columns is read, and not only the first.
	readsAllNames bool
	// nameKey is set for JSON that has been found to list names under a key, so that any text there is one.
	nameKey string
	// datedColumns marks the columns whose first values are dates.
	datedColumns map[int]bool

	// hasExtras is true once a line has shown it to be an export with more than names.
	hasExtras bool
	// hasKept marks the columns to keep that some row has had.
	hasKept []bool
	// layers is how many archives it is inside.
	layers int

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

// noteKind is a thing that is noted once for a file, with a count.
type noteKind uint8

const (
	noteNone noteKind = iota
	noteTrimmed
	notePadded
	noteNameless
	noteDate
	noteHash
	noteMismatch
	noteScientific
	noteLostDigits
	noteShownOtherwise
	noteComment
	noteHost
	noteLapsed
	noteRank
	noteRecordType
	noteExtra
	notes
)

var noteTexts = [notes]string{
	noteTrimmed:        "spaces around the name were dropped as layout in %s (--spaces keep keeps them)",
	notePadded:         "spaces around the name were kept as part of it in %s (--spaces trim drops them)",
	noteNameless:       "there is no name in %s",
	noteDate:           "the date was left out as unreadable or ambiguous in %s (write dates as 2024-01-31)",
	noteHash:           "the labelhash is not a hash, and was not checked, in %s",
	noteMismatch:       "the name does not hash to its labelhash in %s",
	noteScientific:     "the name looks like a number that a spreadsheet rewrote in %s",
	noteLostDigits:     "the name is a number of more than 15 digits, so the spreadsheet may have lost some, in %s",
	noteShownOtherwise: "the name is a number that the sheet shows another way, such as a date, in %s",
	noteComment:        "a comment was passed over in %s (--input-format lines reads it as a name)",
	noteLapsed:         "the name expired more than 90 days ago, and no longer counts as registered, in %s",
	noteRank:           "the rank is not a whole number from 1, and was left out, in %s",
	noteRecordType:     "a record of an unknown type was taken as that of a host in %s",
	noteExtra:          "the export's cases, reserved words and settings were passed over in %s (index add loads them)",
	noteHost: "the host name was taken out of a link, address or rule in %s " +
		"(--input-format lines keeps it whole)",
}

type tally struct{ count, first int }

func (f *file) note(what noteKind, row int) {
	f.tallies[what].count++
	if f.tallies[what].count == 1 {
		f.tallies[what].first = row
	}
}

// say adds a note about the file.
func (f *file) say(format string, args ...any) {
	f.Stats.Notes = append(f.Stats.Notes, f.name+": "+fmt.Sprintf(format, args...))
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
	if err := cmp.Or(f.checkEncoding(true), f.release(), f.checkKept()); err != nil {
		return err
	}
	if f.names == 0 && !f.hasExtras {
		f.say("there are no names in it; it may be empty, cut short or all comments, or need another --input-format")
	}
	for what, t := range f.tallies {
		if t.count > 0 {
			f.say(noteTexts[what], rowsText(t))
		}
	}
	return nil
}

func (f *file) parseFormat(c *content) error {
	format := cmp.Or(f.Format, Auto)
	sample, _ := c.sample()
	if format == XLSX || isZip(sample) {
		return f.parseZip(c)
	}
	if kind := foreignKind(sample); kind != "" && format == Auto {
		return fmt.Errorf("this is %s, not a list of names; save it as text, CSV, JSON or xlsx", kind)
	}
	if err := c.decode(f.Encoding); err != nil {
		return err
	}
	f.guessing = !c.declared
	sample, complete := c.sample()
	f.dropSharedColumn(sample)
	if first, rest, _ := bytes.Cut(sample, []byte("\n")); format == Auto {
		if bytes.HasPrefix(first, []byte("```")) {
			const advice = "take the fences out, or give --input-format lines if it is a name"
			return errors.New("line 1: a Markdown code fence; " + advice)
		}
		if (bytes.HasPrefix(first, []byte("#")) || bytes.HasPrefix(first, []byte("/"))) && looksJSON(rest, "") {
			return errors.New("line 1: JSON cannot have a comment before it")
		}
	}
	switch {
	case format == JSON || format == JSONLines || format == Auto && looksJSON(sample, f.extension()):
		return f.parseJSON(c, sample, complete)
	case format == Zone || format == Auto && looksLikeZone(sample):
		return f.parseZone(c, sample)
	}
	return f.parseText(c, format, sample, complete)
}

// dropSharedColumn forgets a column that was given for every file, if this one may lack it and does.
// A number is meant for the input, and serves a protected list only if nothing else shows its names.
func (f *file) dropSharedColumn(sample []byte) {
	column := f.chosen.Name
	if !column.Shared || !f.Optional || columnNumber(column.Text) >= 0 && !f.Protected {
		return
	}
	isSeparator := func(r rune) bool { return strings.ContainsRune(",;|\t\r\n\"#", r) }
	isTheColumn := func(cell string) bool { return isColumn(cell, column.Text) || cell == leafOf(column.Text) }
	switch {
	case columnNumber(column.Text) >= 0:
		f.chosen.Name, f.spareColumn = Column{}, column
	case !slices.ContainsFunc(strings.FieldsFunc(string(sample), isSeparator), isTheColumn):
		f.chosen.Name = Column{}
	}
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
	isJunk := func(c byte) bool { return c < ' ' || c >= 0xFE || c == 0x80 || c == 0xC3 }
	if !strings.Contains(name, "\xED\xA0") && !slices.ContainsFunc([]byte(name), isJunk) {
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
		const format = "the text is not UTF-8 in %s; %s, or give --encoding utf-8 to take those names as invalid"
		return fmt.Errorf(format, where, advice)
	case f.strange > 0 && atEnd:
		f.say("the name is not UTF-8, and so invalid, in %s; %s", where, advice)
	}
	return nil
}
