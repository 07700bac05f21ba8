package main

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/ensscan/ensscan/internal/unicode/ucdfile"
)

const (
	codeSpace = 0x110000

	current  = "unicode-17/"
	previous = "unicode-14/" // what the draft and idna2008 profiles are frozen at
	next     = "unicode-18/"

	lookalikeList = "data/lookalikes.txt"
	measuredList  = "data/measured.txt"
	emojiList     = "data/emoji.txt"
	tldList       = "data/tlds.txt"
)

// inputs holds the source files and remembers the first fault found in them,
// so that the table builders read as plain rules.
type inputs struct {
	files map[string][]byte
	err   error
}

func (in *inputs) check(err error) {
	if in.err == nil {
		in.err = err
	}
}

func (in *inputs) file(name string) []byte {
	data, ok := in.files[name]
	if !ok {
		in.check(fmt.Errorf("%s is not listed in data/sources.txt", name))
	}
	return data
}

func (in *inputs) rows(name string) []ucdfile.Row { return ucdfile.Parse(in.file(name)) }

func (in *inputs) sequence(field string) []rune {
	runes, err := ucdfile.Sequence(field)
	in.check(err)
	return runes
}

// each calls visit for every code point of every row, "@missing" rows included.
func (in *inputs) each(name string, visit func(r rune, row *ucdfile.Row)) {
	for _, row := range in.rows(name) {
		first, last, err := ucdfile.Range(row.Fields[0])
		in.check(err)
		for r := first; r <= last; r++ {
			visit(r, &row)
		}
	}
}

// property returns the second column of a file, by code point.
func (in *inputs) property(name string) []string {
	values := make([]string, codeSpace)
	in.each(name, func(r rune, row *ucdfile.Row) { values[r] = row.Fields[1] })
	return values
}

// binary returns the code points that a file gives the named property.
func (in *inputs) binary(name, property string) runeSet {
	set := runeSet{}
	in.each(name, func(r rune, row *ucdfile.Row) {
		if !row.Missing && row.Fields[1] == property {
			set[r] = true
		}
	})
	return set
}

func decodeJSON[T any](in *inputs, name string) T {
	var value T
	if err := json.Unmarshal(in.file(name), &value); err != nil {
		in.check(fmt.Errorf("%s: %w", name, err))
	}
	return value
}

// mapping is a JSON pair [code point, [code points]]. Some files also put the first in a list.
type mapping struct {
	from rune
	to   []rune
}

func (m *mapping) UnmarshalJSON(data []byte) error {
	var pair [2]json.RawMessage
	if err := json.Unmarshal(data, &pair); err != nil {
		return err
	}
	if err := json.Unmarshal(bytes.Trim(pair[0], "[]"), &m.from); err != nil {
		return err
	}
	return json.Unmarshal(pair[1], &m.to)
}

type runeSet map[rune]bool

func setOf(runes ...rune) runeSet {
	set := make(runeSet, len(runes))
	for _, r := range runes {
		set[r] = true
	}
	return set
}
