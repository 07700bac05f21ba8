package store

import "errors"

var errDamaged = errors.New("the index holds a damaged row")

// Row receives a Record from a SQL driver. Every column may be NULL, as in an outer join that found nothing.
type Row struct {
	digest, text, parent, owner, file []byte
	oneLabel                          *bool
	protection                        *int16
	date, row                         *int64
}

// Fields appends the scan targets for [Columns].
func (r *Row) Fields(before ...any) []any {
	return append(before, &r.digest, &r.text, &r.parent, &r.oneLabel, &r.protection, &r.owner, &r.date, &r.file, &r.row)
}

// Record returns the scanned record, or false if there was none.
func (r *Row) Record() (Record, bool) {
	if len(r.digest) != len(Digest{}) || r.oneLabel == nil || r.protection == nil || r.date == nil || r.row == nil {
		return Record{}, false
	}
	return Record{
		Digest(r.digest), string(r.text), string(r.parent), *r.oneLabel, Protection(*r.protection),
		string(r.owner), *r.date, string(r.file), *r.row,
	}, true
}

// Values appends the record's values for [Columns]. Text goes as bytes, which may be anything.
func (r *Record) Values(dst []any) []any {
	return append(
		dst,
		r.Digest[:],
		[]byte(r.Text),
		[]byte(r.Parent),
		r.OneLabel,
		int64(r.Protection),
		[]byte(r.Owner),
		r.Date,
		[]byte(r.File),
		r.Row,
	)
}

// Rows is a result set of either driver.
type Rows interface {
	Next() bool
	Scan(targets ...any) error
	Err() error
}

// Visit calls visit for each row of [Columns].
func Visit(rows Rows, visit func(Record) error) error {
	var row Row
	for fields := row.Fields(); rows.Next(); {
		if err := rows.Scan(fields...); err != nil {
			return err
		}
		record, ok := row.Record()
		if !ok {
			return errDamaged
		}
		if err := visit(record); err != nil {
			return err
		}
	}
	return rows.Err()
}

// Collect returns the rows of [Columns].
func Collect(rows Rows) ([]Record, error) {
	var records []Record
	err := Visit(rows, func(r Record) error {
		records = append(records, r)
		return nil
	})
	return records, err
}

// AppendFound appends the records of a look-up, whose rows are a text and
// then [Columns]. In at least one row that text is the stored fingerprint.
func AppendFound(dst []Record, rows Rows, fingerprint string) ([]Record, error) {
	var row Row
	var stored string
	current := false
	for fields := row.Fields(&stored); rows.Next(); {
		if err := rows.Scan(fields...); err != nil {
			return nil, err
		}
		current = current || stored == fingerprint
		if record, ok := row.Record(); ok {
			dst = append(dst, record)
		}
	}
	if err := rows.Err(); err != nil {
		return nil, err
	}
	if !current {
		return nil, ErrStale
	}
	return dst, nil
}

// MergeClause is [Record.Merge] in SQL, for an upsert into the table aliased n.
const MergeClause = ` ON CONFLICT (digest) DO UPDATE SET
	protection = CASE WHEN excluded.protection > n.protection THEN excluded.protection ELSE n.protection END,
	date = CASE WHEN excluded.date < n.date THEN excluded.date ELSE n.date END,
	owner = CASE WHEN length(n.owner) = 0 THEN excluded.owner ELSE n.owner END
	WHERE excluded.protection > n.protection OR excluded.date < n.date OR length(n.owner) = 0 AND length(excluded.owner) > 0`

// Mergeable returns the batch's records that could change one already stored.
func (b *Batch) Mergeable() []Record {
	var records []Record
	for _, r := range b.Records {
		if r.Protection != Unprotected || r.Date != NoDate || r.Owner != "" {
			records = append(records, r)
		}
	}
	return records
}
