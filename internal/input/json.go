package input

import (
	"bytes"
	"errors"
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
		hasCells := bytes.Contains(sample, []byte(`",`)) || bytes.Contains(sample, []byte(`";`))
		return extension != ".csv" && bytes.IndexByte(sample, '\\') >= 0 && !hasCells
	case len(rest) == 0:
		return true
	case sample[0] == '{':
		return rest[0] == '"' || rest[0] == '}'
	}
	afterNumber := bytes.TrimLeft(rest, "0123456789")
	startsWithNumber := len(afterNumber) < len(rest) && bytes.HasPrefix(afterNumber, []byte(","))
	return bytes.ContainsAny(rest[:1], `"{[]`) || bytes.HasPrefix(rest, []byte("null")) || startsWithNumber
}

// listKeys are the keys whose arrays are lists of names even beside a "name" of the list's own.
const listKeys = " data domains names labels registrations items results " +
	"result rows records nodes edges entries values list "

// childKeys are the keys, inside a record, whose arrays hold more records.
const childKeys = " subdomains subnames children domains names wrappeddomains registrations nodes edges items "

// jsonFile finds records in JSON: the elements of its arrays, or its top-level values, and the records inside those.
type jsonFile struct {
	*file
	scanner
	records, objects int
	// keys are those of the last record, and columns what they hold.
	keys    []string
	columns columns
	// widest is the record with the most keys so far, by which the columns are noted.
	widestKeys    []string
	widestColumns columns
	// lists counts the arrays read as records. passed names those that were not.
	lists  int
	passed []string
}

// record is an object's scalars by dotted path, with those of the objects in it.
type record struct {
	keys, values []string
	present      []bool
	size         int
	// listed has the values of the arrays that --keep names.
	listed []field
	// children wait to be passed on after it, unless they are many. hasChildren stays set.
	children    []*record
	hasChildren bool
	// carriesExtras marks a line of an export that may have nothing else.
	carriesExtras bool
}

var errReported = errors.New("the reply reports errors, so its data may be incomplete")

func (j *jsonFile) parse() error {
	err := j.values(func(first byte) error {
		switch first {
		case '[':
			return j.array(j.element)
		case '{':
			return j.topObject()
		}
		return j.element()
	})
	if err == nil && !slices.Contains(j.widestKeys, storedKey) {
		j.noteColumns(j.widestKeys, j.widestColumns)
	}
	if err == nil && len(j.passed) > 0 {
		j.say("the lists %s were not read (--column takes the key of one)", safe.Quote(strings.Join(j.passed, ", ")))
	}
	return err
}

func (j *jsonFile) element() error {
	c, err := j.next()
	switch {
	case err != nil:
		return err
	case c == '[':
		return j.array(j.element)
	case c == '{':
		r, err := j.readRecord()
		if err != nil {
			return err
		}
		return j.emitFamily(r)
	}
	name, present, err := j.scalar()
	if err != nil {
		return err
	}
	j.records++
	return j.emit(j.records, fields{name: name, present: present})
}

func (j *jsonFile) readRecord() (*record, error) {
	r := new(record)
	return r, j.gather(r, "", func(path string) error {
		if isChildList(path) || j.isChosenList(path) {
			return j.array(func() error { return j.readChild(r) })
		}
		if strings.Contains(fold(leafOf(path)), "domain") && j.holdsNamedObjects() {
			j.passOver(path)
		}
		return j.skipUnlessKept(r, path)
	})
}

// skipUnlessKept passes over an array. If --keep names it, its values are first added to a record.
func (j *jsonFile) skipUnlessKept(r *record, path string) error {
	if !j.isKept(path) {
		return j.scanner.skip()
	}
	list, err := j.value()
	for _, item := range list.Items {
		r.listed = append(r.listed, field{path, item.Text})
	}
	return err
}

func leafOf(path string) string { return path[strings.LastIndexByte(path, '.')+1:] }

// isChildList reports a list such as "subdomains", but not "owner.domains", whose names are not the record's.
func isChildList(path string) bool {
	return isAmong(childKeys, leafOf(path)) && !isAboutAnother(path)
}

func (j *jsonFile) isChosenList(path string) bool {
	return j.chosen.Name.Text != "" && isColumn(leafOf(path), j.chosen.Name.Text)
}

func (j *jsonFile) passOver(path string) {
	const maxListed = 10
	if len(j.passed) < maxListed && !slices.Contains(j.passed, path) {
		j.passed = append(j.passed, path)
	}
}

// readChild reads one element of a list inside a record.
func (j *jsonFile) readChild(parent *record) error {
	const maxWaiting = 1024
	c, err := j.next()
	if err != nil {
		return err
	}
	parent.hasChildren = true
	if c != '{' {
		return j.element()
	}
	child, err := j.readRecord()
	if err != nil {
		return err
	}
	parent.children = append(parent.children, child)
	if len(parent.children) < maxWaiting {
		return nil
	}
	return j.emitChildren(parent)
}

// gather reads an object into r, and leaves each array in it to onArray.
func (j *jsonFile) gather(r *record, prefix string, onArray func(path string) error) error {
	const keyBytes = 64
	j.objects++
	return j.object(func(key string) error {
		path := prefix + key
		if path == extrasKey {
			r.carriesExtras = true
			return j.readExtras()
		}
		r.size += len(path) + keyBytes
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
		r.keys = append(r.keys, path)
		r.values = append(r.values, value)
		r.present = append(r.present, present)
		r.size += len(value)
		return err
	})
}

// topObject reads an object that is either one record or a wrapper around lists of them.
func (j *jsonFile) topObject() error {
	var r record
	lists := j.lists
	err := j.gather(&r, "", func(path string) error {
		leaf := leafOf(path)
		hasName := slices.ContainsFunc(r.keys, func(key string) bool { return isNameHeader(key, j.chosen.Name.Text) })
		switch {
		case path == "errors":
			return j.array(func() error { return j.errorf("%w", errReported) })
		case hasName && j.isKept(path):
		case strings.HasPrefix(fold(leaf), "sub") && isChildList(path) || leaf == "children":
			return j.array(func() error { return j.readChild(&r) })
		// In a subgraph reply, whatever is directly under "data" is the result.
		case isAmong(listKeys, leaf), isChildList(path), path == "data."+leaf,
			tier(roleName, leaf) >= 0, j.isChosenList(path), !hasName && j.holdsNamedObjects():
			j.lists++
			return j.array(j.element)
		case !hasName:
			j.passOver(path)
		}
		return j.skipUnlessKept(&r, path)
	})
	switch {
	case err != nil:
		return err
	case j.lists > lists && !slices.ContainsFunc(r.keys, isQueriedName): // a name beside a list is the list's own
		return j.emitChildren(&r)
	}
	return j.emitFamily(&r)
}

// isQueriedName reports the name in a reply to a query for one domain.
func isQueriedName(key string) bool {
	return strings.HasPrefix(key, "data.") && strings.HasSuffix(key, ".domain.name")
}

// holdsNamedObjects looks ahead at whether the array here starts with an object that has a name, or a list of them.
func (j *jsonFile) holdsNamedObjects() bool {
	const lookAhead = 4096
	data, _ := j.r.Peek(min(j.r.Buffered(), lookAhead))
	if bytes.IndexByte(data, ']') < 0 { // otherwise a slow pipe would be waited on for nothing
		data, _ = j.r.Peek(lookAhead)
	}
	if rest := bytes.TrimLeft(data[min(1, len(data)):], " \t\r\n"); !bytes.HasPrefix(rest, []byte("{")) {
		return false
	}
	parts := strings.Split(string(data), `"`)
	for i := 1; i+1 < len(parts) && !strings.Contains(parts[i-1], "]"); i += 2 {
		if strings.HasPrefix(strings.TrimSpace(parts[i+1]), ":") && isNameHeader(parts[i], j.chosen.Name.Text) {
			return true
		}
	}
	return false
}
