// Package pairlist parses lists of look-alike pairs: the curated ones in data/
// and those that users add. A line is
//
//	text ; what it passes for ; weight ; reason   # comment
//
// Text is literal, or code points as in "U+0072 U+006E". The last two fields may be left out.
package pairlist

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/ucdfile"
)

// DefaultWeight is the weight of a pair that gives none.
const DefaultWeight = 0.7

// Pair is one line.
type Pair struct {
	Line     int
	From, To string
	Weight   float64
	Reason   string
}

// Parse returns the pairs in a list. An error starts with the line number.
func Parse(data []byte) ([]Pair, error) {
	var pairs []Pair
	for _, row := range ucdfile.Parse(data) {
		pair, err := parse(row.Fields)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Line, err)
		}
		pair.Line = row.Line
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

func parse(fields []string) (Pair, error) {
	pair := Pair{Weight: DefaultWeight}
	if len(fields) < 2 || len(fields) > 4 {
		return pair, errors.New(`want "text ; look-alike", then optionally "; weight ; reason"`)
	}
	fields = append(fields, "", "")
	var err error
	pair.From, err = side(fields[0])
	if err != nil {
		return pair, err
	}
	pair.To, err = side(fields[1])
	if err != nil {
		return pair, err
	}
	if fields[2] != "" {
		pair.Weight, err = strconv.ParseFloat(fields[2], 64)
		if err != nil || !(pair.Weight > 0 && pair.Weight <= 1) {
			return pair, fmt.Errorf("the weight %+q is not a number above 0 and at most 1", fields[2])
		}
	}
	pair.Reason = fields[3]
	return pair, nil
}

func side(field string) (string, error) {
	switch {
	case field == "":
		return "", errors.New("one side of the pair is empty")
	case !utf8.ValidString(field):
		return "", fmt.Errorf("%+q is not UTF-8", field)
	case !strings.HasPrefix(field, "U+"):
		return field, nil
	}
	runes, err := ucdfile.Sequence(field)
	return string(runes), err
}
