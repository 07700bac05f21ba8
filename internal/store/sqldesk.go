package store

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// DeskTables creates the tables of [SQLDesk] in SQLite and in PostgreSQL, given their type for bytes and what makes a
// table its own index. The queue lists each case once under the digest of each of its brands, and under that of none.
func DeskTables(bytesType, clustered string) string {
	const tables = `
CREATE TABLE ensscan_cases (digest %[1]s PRIMARY KEY, ruling %[1]s, body %[1]s NOT NULL);
CREATE INDEX ensscan_rulings ON ensscan_cases (digest) WHERE ruling IS NOT NULL;
CREATE TABLE ensscan_queue (
	brand %[1]s NOT NULL, state text NOT NULL, place %[1]s NOT NULL, first_seen bigint NOT NULL,
	PRIMARY KEY (brand, state, place)
) %[2]s;
CREATE INDEX ensscan_queue_dates ON ensscan_queue (brand, state, first_seen, place);
CREATE TABLE ensscan_reserved (digest %[1]s PRIMARY KEY, word %[1]s NOT NULL);`
	return fmt.Sprintf(tables, bytesType, clustered)
}

// SQL runs statements whose arguments are $1, $2 and so on.
type SQL interface {
	Query(ctx context.Context, query string, args []any, read func(Rows) error) error
	// Exec returns the number of rows that it changed.
	Exec(ctx context.Context, statement string, args []any) (int, error)
}

// SQLDesk is the Desk of both databases.
type SQLDesk struct{ SQL }

// rowsPerStatement is small, as SQLite's driver takes a time to bind them that grows with the square of their number.
const rowsPerStatement = 32

// placeholders returns, for 2 rows of 2 values, "($1, $2), ($3, $4)".
func placeholders(rows, width int) string {
	list := make([]string, rows)
	values := make([]string, width)
	for row := range list {
		for i := range values {
			values[i] = "$" + strconv.Itoa(row*width+i+1)
		}
		list[row] = "(" + strings.Join(values, ", ") + ")"
	}
	return strings.Join(list, ", ")
}

// insert runs a statement, in which %s stands for some rows, on all of them.
func (d SQLDesk) insert(ctx context.Context, statement string, rows [][]any) (changed int, err error) {
	for chunk := range slices.Chunk(rows, rowsPerStatement) {
		count, err := d.Exec(ctx, fmt.Sprintf(statement, placeholders(len(chunk), len(chunk[0]))), slices.Concat(chunk...))
		if err != nil {
			return 0, err
		}
		changed += count
	}
	return changed, nil
}

// pairs runs a query for two columns of bytes.
func (d SQLDesk) pairs(ctx context.Context, query string, args []any, visit func(first, second []byte) error) error {
	return d.Query(ctx, query, args, func(rows Rows) error {
		var first, second []byte
		for rows.Next() {
			if err := rows.Scan(&first, &second); err != nil {
				return err
			}
			if err := visit(first, second); err != nil {
				return err
			}
		}
		return rows.Err()
	})
}

// pairsOf is pairs for a query that ends with IN.
func (d SQLDesk) pairsOf(ctx context.Context, query string, digests []Digest, visit func(_, _ []byte) error) error {
	for chunk := range slices.Chunk(digests, rowsPerStatement) {
		args := make([]any, len(chunk))
		for i := range chunk {
			args[i] = chunk[i][:]
		}
		if err := d.pairs(ctx, query+placeholders(1, len(chunk)), args, visit); err != nil {
			return err
		}
	}
	return nil
}

// caseList collects cases from their digests and bodies.
type caseList []*Case

func (l *caseList) add(_, body []byte) error {
	c := new(Case)
	if json.Unmarshal(body, c) != nil || c.Check() != nil {
		return errDamaged
	}
	*l = append(*l, c)
	return nil
}

func parseRuling(digest Digest, body []byte) (Ruling, error) {
	ruling := Ruling{Case: digest}
	if json.Unmarshal(body, &ruling) != nil {
		return Ruling{}, errDamaged
	}
	return ruling, nil
}

// Cases implements [Desk].
func (d SQLDesk) Cases(ctx context.Context, digests []Digest) ([]*Case, error) {
	var cases caseList
	err := d.pairsOf(ctx, "SELECT digest, body FROM ensscan_cases WHERE digest IN ", digests, cases.add)
	return cases, err
}

// Rulings implements [Desk].
func (d SQLDesk) Rulings(ctx context.Context, digests []Digest) (rulings []Ruling, err error) {
	const query = "SELECT digest, ruling FROM ensscan_cases WHERE ruling IS NOT NULL AND digest IN "
	err = d.pairsOf(ctx, query, digests, func(digest, body []byte) error {
		ruling, err := parseRuling(Digest(digest), body)
		rulings = append(rulings, ruling)
		return err
	})
	return rulings, err
}

// CasesAfter implements [Desk].
func (d SQLDesk) CasesAfter(ctx context.Context, after Digest, onlyRuled bool) ([]*Case, error) {
	query := "SELECT digest, body FROM ensscan_cases WHERE digest > $1"
	if onlyRuled {
		query += " AND ruling IS NOT NULL"
	}
	var cases caseList
	err := d.pairs(ctx, query+" ORDER BY digest LIMIT $2", []any{after[:], casePage}, cases.add)
	return cases, err
}

// byDate reads the queue in the order of its dates. Its arguments are those of filterArgs, and a limit.
const byDate = `SELECT place FROM ensscan_queue
	WHERE brand = $1 AND state = $2 AND first_seen >= $3 AND first_seen < $4 ORDER BY first_seen LIMIT $5`

func filterArgs(state State, filter Filter, more ...any) []any {
	brand := TextDigest(filter.Brand)
	since, until := filter.dates()
	return append([]any{brand[:], string(state), since, until}, more...)
}

// Count implements [Desk].
func (d SQLDesk) Count(ctx context.Context, state State, filter Filter, limit int) (count int, err error) {
	err = d.Query(ctx, "SELECT count(*) FROM ("+byDate+") taken", filterArgs(state, filter, limit), func(rows Rows) error {
		if !rows.Next() {
			return rows.Err()
		}
		return rows.Scan(&count)
	})
	return count, err
}

// Places implements [Desk]. If few cases are within the filter's dates, it sorts those. If many are, it soon meets
// enough of them in the order of their places, which is as good as random in their dates.
func (d SQLDesk) Places(ctx context.Context, state State, filter Filter, after Place, limit int) ([]Place, error) {
	const few = 20_000
	// Adding zero keeps the planner off the index of dates.
	query := `SELECT place, place FROM ensscan_queue WHERE brand = $1 AND state = $2
		AND first_seen + 0 >= $3 AND first_seen + 0 < $4 AND place > $5 ORDER BY place LIMIT $6`
	args := filterArgs(state, filter, after[:], limit)
	if !filter.Since.IsZero() || !filter.Until.IsZero() {
		count, err := d.Count(ctx, state, filter, few)
		if err != nil {
			return nil, err
		}
		if count < few { // the limit leaves room for the cases that are opened meanwhile
			query = "SELECT place, place FROM (" + byDate + ") taken WHERE place > $6 ORDER BY place LIMIT $7"
			args = filterArgs(state, filter, 100*few, after[:], limit)
		}
	}
	var places []Place
	err := d.pairs(ctx, query, args, func(place, _ []byte) error {
		if len(place) != len(Place{}) {
			return errDamaged
		}
		places = append(places, Place(place))
		return nil
	})
	return places, err
}

// queueRow is a row of ensscan_queue.
type queueRow struct {
	brand     Digest
	state     State
	place     Place
	firstSeen int64
}

func queueRows(c *Case) (rows []queueRow) {
	if c == nil {
		return nil
	}
	place := c.Place()
	for _, brand := range append(c.Brands(), "") {
		rows = append(rows, queueRow{TextDigest(brand), c.State, place, c.First.At})
	}
	return rows
}

func caseRow(c *Case) ([]any, error) {
	digest := c.Digest()
	body, err := json.Marshal(c)
	ruling := c.Ruling()
	if ruling == nil || err != nil {
		return []any{digest[:], nil, body}, err
	}
	encoded, err := json.Marshal(ruling)
	return []any{digest[:], encoded, body}, err
}

// Put implements [Desk].
func (d SQLDesk) Put(ctx context.Context, changes []Change) error {
	var cases, queued [][]any
	for _, change := range changes {
		row, err := caseRow(change.After)
		if err != nil {
			return err
		}
		cases = append(cases, row)
		before, after := queueRows(change.Before), queueRows(change.After)
		if slices.Equal(before, after) {
			continue
		}
		for _, r := range before {
			const dequeue = "DELETE FROM ensscan_queue WHERE brand = $1 AND state = $2 AND place = $3"
			if _, err := d.Exec(ctx, dequeue, []any{r.brand[:], string(r.state), r.place[:]}); err != nil {
				return err
			}
		}
		for _, r := range after {
			queued = append(queued, []any{r.brand[:], string(r.state), r.place[:], r.firstSeen})
		}
	}
	const putCases = `INSERT INTO ensscan_cases VALUES %s
		ON CONFLICT (digest) DO UPDATE SET ruling = excluded.ruling, body = excluded.body`
	if _, err := d.insert(ctx, putCases, cases); err != nil {
		return err
	}
	_, err := d.insert(ctx, "INSERT INTO ensscan_queue VALUES %s", queued)
	return err
}

// Reserved implements [Desk].
func (d SQLDesk) Reserved(ctx context.Context) (words []string, err error) {
	err = d.pairs(ctx, "SELECT digest, word FROM ensscan_reserved", nil, func(_, word []byte) error {
		words = append(words, string(word))
		return nil
	})
	return words, err
}

// Reserve implements [Desk].
func (d SQLDesk) Reserve(ctx context.Context, words []string) (int, error) {
	rows := make([][]any, len(words))
	for i, word := range words {
		digest := TextDigest(word)
		rows[i] = []any{digest[:], []byte(word)}
	}
	return d.insert(ctx, "INSERT INTO ensscan_reserved VALUES %s ON CONFLICT DO NOTHING", rows)
}

// Release implements [Desk].
func (d SQLDesk) Release(ctx context.Context, words []string) (released int, err error) {
	for _, word := range words {
		digest := TextDigest(word)
		count, err := d.Exec(ctx, "DELETE FROM ensscan_reserved WHERE digest = $1", []any{digest[:]})
		if err != nil {
			return 0, err
		}
		released += count
	}
	return released, nil
}
