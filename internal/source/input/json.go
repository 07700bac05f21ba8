package input

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// looksJSON tells JSON from a list whose first name merely starts with a bracket or a quote.
func looksJSON(sample []byte, extension string) bool {
	sample = bytes.TrimLeft(sample, " \t\r\n")
	if len(sample) == 0 || !bytes.ContainsAny(sample[:1], `[{"`) {
		return false
	}
	if extension == ".json" || extension == ".jsonl" || extension == ".ndjson" {
		return true
	}
	rest := bytes.TrimLeft(sample[1:], " \t\r\n")
	switch {
	case sample[0] == '"': // strings a line are JSON Lines or a quoted CSV column, which differ only in their escapes
		return extension != ".csv" && bytes.IndexByte(sample, '\\') >= 0 && !bytes.Contains(sample, []byte(`",`)) &&
			!bytes.Contains(sample, []byte(`";`))
	case len(rest) == 0:
		return true
	case sample[0] == '{':
		return rest[0] == '"' || rest[0] == '}'
	}
	afterNumber := bytes.TrimLeft(rest, "0123456789")
	return bytes.ContainsAny(rest[:1], `"{[]`) || bytes.HasPrefix(rest, []byte("null")) ||
		len(afterNumber) < len(rest) && bytes.HasPrefix(afterNumber, []byte(","))
}

// listKeys are the keys whose arrays are lists of names even beside a "name" of the list's own.
const listKeys = " data domains names labels registrations items results result rows records nodes edges entries values list "

// jsonFile finds records in JSON: the elements of its arrays, or its top-level values.
type jsonFile struct {
	*file
	scanner
	records int
	// keys are those of the last record, and columns what they hold.
	keys    []string
	columns columns
	// lists counts the arrays read as records. passed names those that were not.
	lists  int
	passed []string
}

// record is an object's scalars by dotted path, with those of the objects in it.
type record struct {
	keys, values []string
	present      []bool
	size         int
}

func (f *file) parseJSON(c *content) error {
	j := &jsonFile{file: f, scanner: scanner{r: c.Reader}}
	return j.values(func(first byte) error {
		switch first {
		case '[':
			return j.array(j.element)
		case '{':
			return j.topObject()
		}
		return j.element()
	})
}

func (j *jsonFile) element() error {
	c, err := j.next()
	switch {
	case err != nil:
		return err
	case c == '[':
		return j.array(j.element)
	case c == '{':
		var r record
		if err := j.gather(&r, "", func(string) error { return j.scanner.skip() }); err != nil {
			return err
		}
		return j.emitRecord(&r)
	}
	name, present, err := j.scalar()
	if err != nil {
		return err
	}
	j.records++
	return j.emit(j.records, fields{name: name, present: present})
}

// gather reads an object into r, and leaves each array in it to onArray.
func (j *jsonFile) gather(r *record, prefix string, onArray func(path string) error) error {
	return j.object(func(key string) error {
		path := prefix + key
		r.size += len(path) + 64
		if r.size > maxRow {
			return j.errorf("a record is larger than %d MiB", maxRow>>20)
		}
		c, err := j.next()
		switch {
		case err != nil:
			return err
		case c == '{':
			return j.gather(r, path+".", onArray)
		case c == '[':
			return onArray(path)
		}
		value, present, err := j.scalar()
		r.keys, r.values, r.present, r.size = append(
			r.keys,
			path,
		), append(
			r.values,
			value,
		), append(
			r.present,
			present,
		), r.size+len(
			value,
		)
		return err
	})
}

// topObject reads an object that is either one record or a wrapper around lists of them.
func (j *jsonFile) topObject() error {
	var r record
	lists := j.lists
	err := j.gather(&r, "", func(path string) error {
		leaf := path[strings.LastIndexByte(path, '.')+1:]
		if path == "errors" {
			return j.array(func() error { return j.errorf("the reply reports errors, so its data may be incomplete") })
		}
		// In a subgraph reply, whatever is directly under "data" is the result.
		known := strings.Contains(listKeys, " "+fold(leaf)+" ") || path == "data."+leaf || tier(roleName, leaf) >= 0 ||
			j.column != "" && isColumn(leaf, j.column)
		if known ||
			j.holdsNamedObjects() &&
				!slices.ContainsFunc(r.keys, func(key string) bool { return isNameHeader(key, j.column) }) {
			j.lists++
			return j.array(j.element)
		}
		if len(j.passed) < 10 {
			j.passed = append(j.passed, path)
		}
		return j.scanner.skip()
	})
	if err != nil || j.lists > lists {
		return err
	}
	return j.emitRecord(&r)
}

// holdsNamedObjects looks ahead at whether the array here starts with an object that has a name.
func (j *jsonFile) holdsNamedObjects() bool {
	data, _ := j.r.Peek(4096)
	if rest := bytes.TrimLeft(data[min(1, len(data)):], " \t\r\n"); !bytes.HasPrefix(rest, []byte("{")) {
		return false
	}
	parts := strings.Split(string(data), `"`)
	for i := 1; i+1 < len(parts) && !strings.Contains(parts[i-1], "]"); i += 2 {
		if strings.HasPrefix(strings.TrimSpace(parts[i+1]), ":") && isNameHeader(parts[i], j.column) {
			return true
		}
	}
	return false
}

func (j *jsonFile) emitRecord(r *record) error {
	j.records++
	if len(r.keys) == 0 || !slices.Equal(r.keys, j.keys) {
		found, err := j.findKeys(r.keys)
		// Once names have been found, a record without one is a row without one.
		if err != nil && (j.names == 0 || found[roleName] >= 0) {
			if len(j.passed) > 0 {
				err = fmt.Errorf("%w (there are also the lists %s)", err, safe.Quote(strings.Join(j.passed, ", ")))
			}
			return j.errorf("%w", err)
		}
		j.keys, j.columns = r.keys, found
	}
	get := func(role role) string {
		if i := j.columns[role]; i >= 0 {
			return r.values[i]
		}
		return ""
	}
	in := fields{get(roleName), get(roleOwner), get(roleDate), get(roleHash), false}
	if i := j.columns[roleName]; i >= 0 {
		in.present = r.present[i]
		// ensscan's own reports give text that is not UTF-8 in a sibling key.
		if k := slices.Index(r.keys, r.keys[i]+"_hex"); k >= 0 {
			if raw, err := hex.DecodeString(r.values[k]); err == nil && len(raw) > 0 {
				in.name = string(raw)
			}
		}
	}
	return j.emit(j.records, in)
}

// findKeys tries a record's own keys before those of the objects in it, so that "name" outranks "parent.name".
func (j *jsonFile) findKeys(keys []string) (columns, error) {
	paths := slices.Clone(keys)
	for i, key := range paths { // "domain.name" is not the header "domain name"
		if strings.Contains(key, ".") && tier(roleName, key) >= 0 && key != j.column {
			paths[i] = ""
		}
	}
	found, err := findColumns(paths, j.column)
	unclear := err != nil && found[roleName] >= 0
	leaves := make([]string, len(keys))
	for i, key := range keys {
		if outer, leaf, nested := strings.Cut(
			key,
			".",
		); nested && tier(roleOwner, outer) < 0 && fold(outer) != "parent" &&
			fold(outer) != "resolver" {
			leaves[i] = leaf
		}
	}
	inner, innerErr := findColumns(leaves, j.column)
	for r := range roles {
		if found[r] < 0 {
			found[r] = inner[r]
		}
	}
	if unclear || err != nil && innerErr != nil {
		return found, unclearColumns(keys, j.column)
	}
	return found, nil
}

// Pairs yields each two-name array in a JSON file: the elements of an array, or one a line.
func (r *Reader) Pairs(path string) iter.Seq2[[2]string, error] {
	return func(yield func([2]string, error) bool) {
		f := &file{Reader: r, name: path}
		err := f.withContent(path, func(c *content) error {
			if err := c.decode(r.Encoding); err != nil {
				return err
			}
			s := &scanner{r: c.Reader}
			return s.values(func(byte) error { return s.pairs(yield) })
		})
		if err != nil && !errors.Is(err, errStopped) {
			yield([2]string{}, err)
		}
	}
}

// pairs reads one array, which is a pair or holds pairs.
func (s *scanner) pairs(yield func([2]string, error) bool) error {
	const shape = `expected an array of pairs, as in [["wallet", "wa11et"]]`
	if c, _ := s.peek(); c != '[' {
		return s.errorf(shape)
	}
	var names []string
	err := s.array(func() error {
		switch c, err := s.next(); {
		case err != nil:
			return err
		case c != '"' && len(names) == 0 && s.depth == 1:
			return s.pairs(yield)
		case c != '"' || len(names) == 2:
			return s.errorf(shape)
		}
		name, err := s.text()
		names = append(names, name)
		return err
	})
	switch {
	case err != nil || len(names) == 0 && s.depth == 0:
		return err
	case len(names) != 2:
		return s.errorf(shape)
	case !yield([2]string(names), nil):
		return errStopped
	}
	return nil
}
