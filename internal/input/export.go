package input

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// This file reads what index export writes, beside names.

// extrasKey holds a list of [store.Extra].
const extrasKey = "index_extras"

// readExtras passes on each of them.
func (j *jsonFile) readExtras() error {
	j.hasExtras = true
	if j.Extra == nil {
		j.note(noteExtra, j.records+1)
	}
	return j.array(func() error {
		extra, err := j.rawObject()
		if err != nil || j.Extra == nil {
			return err
		}
		if err := j.Extra(extra); err != nil {
			return j.errorf("%w", err)
		}
		return nil
	})
}

// rawObject returns an object as it is written.
func (s *scanner) rawObject() ([]byte, error) {
	if c, err := s.next(); err != nil || c != '{' {
		return nil, cmp.Or(err, s.errorf("the export is damaged"))
	}
	var value []byte
	depth, inString, isEscaped := 0, false, false
	for len(value) < maxSkipped {
		c, err := s.r.ReadByte()
		if err != nil {
			return nil, s.fail(err)
		}
		value = append(value, c)
		s.offset++
		switch {
		case isEscaped:
			isEscaped = false
		case inString:
			inString, isEscaped = c != '"', c == '\\'
		case c == '"':
			inString = true
		case c == '{':
			depth++
		case c == '}':
			depth--
		case c == '\n':
			s.line++
		}
		if depth == 0 {
			return value, nil
		}
	}
	return nil, s.errorf("an extra of the export is longer than %d MiB", maxSkipped>>20)
}

// ExportSettings returns the settings that a file starts with, if it is an export that has them. It uses up nothing of
// a pipe, and leaves any fault for the reading of the names to meet.
func (r *Reader) ExportSettings(path string) *store.Settings {
	var start []byte
	trial := &file{Reader: &Reader{Options: Options{Stdin: r.peek(path)}}}
	if trial.Stdin != nil {
		path = Stdin
	}
	_ = trial.withContent(path, func(c *content) (err error) {
		if c.decode("") == nil {
			start, err = io.ReadAll(io.LimitReader(c, sampleSize))
		}
		return err
	})
	_, extras, _ := bytes.Cut(start, []byte(`"`+extrasKey+`":`))
	var first store.Extra
	if json.NewDecoder(bytes.NewReader(bytes.TrimLeft(extras, "[ \t\r\n"))).Decode(&first) != nil {
		return nil
	}
	return first.Settings
}

// peek returns the start of a pipe, and keeps all of it for the reading of the names. For a file it returns nil.
func (r *Reader) peek(path string) io.Reader {
	const enough = 1 << 20 // for a whole block of any compression
	source := r.Stdin
	if path != Stdin {
		info, err := os.Stat(path)
		if err != nil || info.Mode().IsRegular() || info.IsDir() {
			return nil
		}
		source, err = os.Open(path)
		if err != nil {
			return nil
		}
	}
	buffered := bufio.NewReaderSize(source, enough)
	if r.peeked == nil {
		r.peeked = map[string]io.Reader{}
	}
	r.peeked[path] = buffered
	start, _ := buffered.Peek(enough)
	return bytes.NewReader(start)
}

// exportColumns are those that only an export's table has.
type exportColumns struct{ parent, protection, hex, ending int }

func (t *table) findExportColumns() {
	start := []string{"name", "parent", "protection", "owner", "date"}
	if len(t.header) >= len(start) && slices.Equal(t.header[:len(start)], start) && t.columns[roleName][0] == 0 {
		at := exportColumns{parent: 1, protection: 2}
		at.hex, at.ending = slices.Index(t.header, "name_hex"), slices.Index(t.header, "ends")
		t.export, t.readsAllNames, t.asides = &at, false, nil
	}
}

// readExported undoes what keeps the cells of an export inert in a spreadsheet.
func (t *table) readExported(r *row, in fields) error {
	in.name, in.present = r.at(t.columns[roleName][0]).text, true
	if t.export.hex >= 0 && r.at(t.export.hex).text != "" {
		raw, err := hex.DecodeString(strings.TrimPrefix(r.at(t.export.hex).text, "0x"))
		if err != nil {
			return fmt.Errorf("row %d: name_hex is not hex digits", r.number)
		}
		in.name = string(raw)
	}
	in.owner = safe.Unescape(strings.TrimPrefix(in.owner, "'"))
	in.stored = &Stored{Protection: r.at(t.export.protection).text, File: t.name, Row: r.number}
	in.stored.Parent = safe.Unescape(strings.TrimPrefix(r.at(t.export.parent).text, "'"))
	if t.export.ending >= 0 {
		in.stored.Ending = r.at(t.export.ending).text
	}
	in.stored.OneLabel = in.stored.Parent != "" || !strings.ContainsAny(in.name, name.AnyStops)
	return t.emit(r.number, in)
}
