// Package ucdfile parses the semicolon-separated files of the Unicode
// Character Database, for the generator and the conformance tests.
package ucdfile

import (
	"fmt"
	"strconv"
	"strings"
)

// Row is one data line.
type Row struct {
	Line    int
	Fields  []string
	Comment string
	// Missing marks an "@missing" line, which gives a default value.
	Missing bool
}

// Parse returns the data lines of a file, in order.
func Parse(data []byte) []Row {
	var rows []Row
	for i, line := range strings.Split(strings.TrimPrefix(string(data), "\uFEFF"), "\n") {
		line, missing := strings.CutPrefix(line, "# @missing:")
		line, comment, _ := strings.Cut(line, "#")
		if strings.TrimSpace(line) == "" || strings.HasPrefix(line, "@Part") {
			continue
		}
		fields := strings.Split(line, ";")
		for j := range fields {
			fields[j] = strings.Trim(fields[j], " \t\r")
		}
		rows = append(rows, Row{i + 1, fields, strings.TrimSpace(comment), missing})
	}
	return rows
}

// Range reads "0041" or "0041..005A".
func Range(field string) (first, last rune, err error) {
	runes, err := Sequence(strings.Replace(field, "..", " ", 1))
	if err != nil {
		return 0, 0, err
	}
	if len(runes) == 0 || len(runes) > 2 {
		return 0, 0, fmt.Errorf("%q is not a range of code points", field)
	}
	return runes[0], runes[len(runes)-1], nil
}

// Sequence reads code points in hex, separated by spaces.
func Sequence(field string) ([]rune, error) {
	var runes []rune
	for hex := range strings.FieldsSeq(field) {
		n, err := strconv.ParseUint(strings.TrimPrefix(hex, "U+"), 16, 32)
		if err != nil || n > 0x10FFFF {
			return nil, fmt.Errorf("%q is not a code point", hex)
		}
		runes = append(runes, rune(n))
	}
	return runes, nil
}
