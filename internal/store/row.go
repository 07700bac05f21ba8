package store

import (
	"context"
	"errors"
)

var errDamaged = errors.New("the index holds a damaged row")

// Columns are the columns of a Record, in the order of [Record.Values].
const (
	Columns          = columnsOfSchema2 + ", ending"
	columnsOfSchema2 = columnsOfSchema1 + ", expiry, labelhash, rank"
	columnsOfSchema1 = "digest, name, parent, one_label, protection, owner, date, file, file_row"
)

// ColumnsOf reads a table of any schema as Columns. The labelhash of the first is a stand-in, which Prepare replaces.
func ColumnsOf(schema int) string {
	switch schema {
	case 1:
		return columnsOfSchema1 + ", 0, digest, 0, 0"
	case 2:
		return columnsOfSchema2 + ", 0"
	}
	return Columns
}

// Values appends the record's values for [Columns]. Text goes as bytes, which may be anything.
func (r *Record) Values(dst []any) []any {
	dst = append(dst, r.Digest[:], []byte(r.Text), []byte(r.Parent), r.OneLabel, int64(r.Protection))
	return append(dst, []byte(r.Owner), r.Date, []byte(r.File), r.Row, r.Expiry, r.Labelhash[:], r.Rank, int64(r.Ending))
}

// Rows is a result set of either driver.
type Rows interface {
	Next() bool
	Scan(targets ...any) error
	Err() error
}

// Visit calls visit for each row, which holds an ID and then [Columns].
func Visit(rows Rows, visit func(Record) error) error {
	var r Record
	var digest, text, parent, owner, file, labelhash []byte
	var protection, ending int64
	targets := []any{
		&r.ID, &digest, &text, &parent, &r.OneLabel, &protection, &owner,
		&r.Date, &file, &r.Row, &r.Expiry, &labelhash, &r.Rank, &ending,
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		if len(digest) != len(r.Digest) {
			return errDamaged
		}
		r.Digest = Digest(digest)
		copy(r.Labelhash[:], labelhash)
		r.Protection, r.Ending = Protection(protection), Ending(ending)
		r.Text, r.Parent, r.Owner, r.File = string(text), string(parent), string(owner), string(file)
		if err := visit(r); err != nil {
			return err
		}
	}
	return rows.Err()
}

// Collect appends the records of rows.
func Collect(dst []Record, rows Rows) ([]Record, error) {
	err := Visit(rows, func(r Record) error {
		dst = append(dst, r)
		return nil
	})
	return dst, err
}

// AppendFound adds the rows of a look-up to found. Reading the index's own state in the same statement ties the answer
// to it, so one row has a digest of zeros, and the fingerprint and revision in place of the text and date.
// A row with a negative ID has a case's digest, and its ruling in place of the text.
func (found *Found) AppendFound(rows Rows, fingerprint string) error {
	current := false
	err := Visit(rows, func(r Record) error {
		switch {
		case r.ID < 0:
			ruling, err := parseRuling(r.Digest, []byte(r.Text))
			found.Rulings = append(found.Rulings, ruling)
			return err
		case r.Digest != Digest{}:
			found.Records = append(found.Records, r)
		default:
			current = r.Text == fingerprint
			found.Revision = r.Date
		}
		return nil
	})
	if err == nil && !current {
		return ErrStale
	}
	return err
}

// GlanceAt implements [Backend.Glance] for a database whose tables of names and of its own state have a prefix.
// It does not tell whether a name is known by a hash.
func GlanceAt(ctx context.Context, db SQL, prefix, fingerprint string) (Summary, error) {
	query := `SELECT fingerprint, revision, NOT EXISTS (SELECT 1 FROM ` + prefix + `names WHERE protection = 0),
		EXISTS (SELECT 1 FROM ensscan_cases WHERE ruling IS NOT NULL) FROM ` + prefix + `meta`
	s := OfDatabase()
	var stored string
	err := db.Query(ctx, query, nil, func(rows Rows) error {
		if !rows.Next() {
			return rows.Err()
		}
		return rows.Scan(&stored, &s.Revision, &s.OnlyProtected, &s.MayHoldRulings)
	})
	if err == nil && stored != fingerprint {
		return s, ErrStale
	}
	return s, err
}
