package input

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/ensscan/ensscan/internal/link"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/registry"
)

// fields is what one row holds.
type fields struct {
	name, tld, owner, date, expiry, rank, hash string
	// original is the text that name was taken out of, if it was.
	original string
	// present is true if the name is there even though it may be empty, as in JSON.
	present bool
	stored  *Stored
	kept    *store.Kept
}

var errNameTooLong = errors.New("a name is longer than 1 MiB")

// wholeName joins the name to its TLD, unless it has that already.
func (in *fields) wholeName() string {
	tld := strings.Trim(in.tld, ". ")
	if in.name == "" || tld == "" {
		return in.name
	}
	if strings.HasSuffix(strings.ToLower(strings.TrimSuffix(in.name, ".")), "."+strings.ToLower(tld)) {
		return in.name
	}
	return in.name + "." + tld
}

// emit passes on one row that is not blank. In a list of hosts its cell may hold several.
func (f *file) emit(row int, in fields) error {
	if in.stored != nil || !f.hosts && !f.Protected || in.name == "" || len(in.name) > MaxName {
		return f.emitOne(row, in)
	}
	if look.IsASCIIShapes(in.name) && in.name[0] != '.' && !f.Protected {
		return f.emitOne(row, in)
	}
	return f.emitAll(row, in, f.namesIn(in.name))
}

// namesIn returns the names or links in a cell of names.
func (f *file) namesIn(cell string) []string {
	if cell == "" {
		return nil
	}
	parts := partsOf(cell, isHostText)
	if parts == nil && strings.Contains(cell, "\n") {
		parts = hostsOf(cell, strongHint)
	}
	if len(parts) == 0 || !f.hosts || len(parts) == 1 && parts[0] == strings.TrimSpace(cell) {
		return []string{cell}
	}
	return parts
}

// emitAll passes on each name in some names and links of one row, once. Each counts as a row.
func (f *file) emitAll(row int, in fields, texts []string) error {
	if len(texts) == 0 {
		return f.emitOne(row, fields{})
	}
	type occurrence struct{ name, user string }
	seen := map[occurrence]bool{}
	for _, text := range texts {
		for _, reading := range f.readingsOf(text) {
			if seen[occurrence{reading.Host, reading.User}] {
				continue
			}
			seen[occurrence{reading.Host, reading.User}] = true
			one := in
			one.name, one.present = reading.Host, true
			if reading.Host != text {
				one.original = cmp.Or(in.original, text)
			}
			if reading.Host != text && link.HasSyntax(text) {
				f.note(noteHost, row)
			}
			if err := f.emitOne(row, one); err != nil {
				return err
			}
		}
	}
	return nil
}

// readingsOf takes the name out of a link or the like, in a file that has those.
func (f *file) readingsOf(text string) []link.Reading {
	if f.Protected {
		return []link.Reading{{Host: link.Protected(text)}}
	}
	if readings := link.Read(text); readings != nil && f.hosts {
		return readings
	}
	return []link.Reading{{Host: text}}
}

func (f *file) emitOne(row int, in fields) error {
	f.Stats.Rows++
	if len(in.name) > MaxName {
		return fmt.Errorf("row %d: %w", row, errNameTooLong)
	}
	if in.stored == nil {
		in.owner = strings.TrimSpace(in.owner)
	}
	r := Record{Name: in.wholeName(), Original: in.original, Owner: in.owner, Stored: in.stored, File: f.name, Row: row}
	r.Kept = in.kept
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
	r.Rank = f.rank(in.rank, row)
	if f.guessing && !text.IsASCII(in.name) {
		if err := f.observe(in.name, row); err != nil {
			return err
		}
	}
	return f.passWhenDated(heldRecord{r, strings.TrimSpace(in.date), strings.TrimSpace(in.expiry)})
}

// emitName is the fast path of emit for a row that is only a name.
func (f *file) emitName(row int, name string) error {
	f.Stats.Rows++
	f.Stats.Names++
	f.names++
	if f.guessing && !text.IsASCII(name) {
		if err := f.observe(name, row); err != nil {
			return err
		}
	}
	if !f.yield(Record{Name: name, File: f.name, Row: row}, nil) {
		return errStopped
	}
	return nil
}

func (f *file) rank(value string, row int) int {
	if value == "" {
		return 0
	}
	digits := strings.TrimSuffix(strings.Trim(strings.ReplaceAll(value, ",", ""), " #"), ".0")
	rank, err := strconv.ParseInt(digits, 10, 32)
	if err != nil || rank < 1 {
		f.note(noteRank, row)
		return 0
	}
	return int(rank)
}

// heldRecord is a record with its dates still as text.
type heldRecord struct {
	Record
	date, expiry string
}

// passWhenDated holds a record back while it is not known whether days or months come first.
func (f *file) passWhenDated(h heldRecord) error {
	const recordBytes = 256
	ambiguous := h.date != "" && f.dates.learn(h.date)
	ambiguous = h.expiry != "" && f.dates.learn(h.expiry) || ambiguous
	if len(f.held) == 0 && !ambiguous {
		return f.pass(&h)
	}
	f.held = append(f.held, h)
	f.heldBytes += len(h.Name) + len(h.Original) + len(h.Owner) + len(h.date) + len(h.expiry) + recordBytes
	if f.dates.order == 0 && f.heldBytes < maxRow {
		return nil
	}
	return f.release()
}

func (f *file) release() error {
	held := f.held
	f.held, f.heldBytes = nil, 0
	for i := range held {
		if err := f.pass(&held[i]); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) pass(h *heldRecord) error {
	h.Date = f.date(h.date, h.Row)
	h.Expiry = f.date(h.expiry, h.Row)
	if h.expiry != "" && (&registry.Entry{Expiry: h.Expiry}).Lapsed(time.Now()) {
		f.note(noteLapsed, h.Row)
	}
	if !f.yield(h.Record, nil) {
		return errStopped
	}
	return nil
}

func (f *file) date(value string, row int) time.Time {
	if value == "" {
		return time.Time{}
	}
	date, ok := f.dates.parse(value)
	if !ok {
		f.note(noteDate, row)
		return time.Time{}
	}
	return date
}
