package input

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// JSON has two readers. That of lists goes by keys, and keeps any text under them exactly, as an ENS export needs.
// That of feeds goes by values, and finds hosts anywhere. Both are tried on the start of a file.

// trial is what a reader made of a sample.
type trial struct {
	records  []Record
	nameless int
	// err is nil if the reader only ran into the end of the sample.
	err error
}

func (t *trial) names() []string {
	names := make([]string, len(t.records))
	for i, r := range t.records {
		names[i] = r.Name
	}
	return names
}

// try runs a reader on a sample, with a file of its own.
func (f *file) try(sample []byte, hosts bool, read func(*file, scanner) error) trial {
	var t trial
	own := &file{Reader: &Reader{Options: f.Options}, name: f.name, chosen: f.chosen, hosts: hosts}
	own.Extra = nil
	own.yield = func(r Record, _ error) bool {
		t.records = append(t.records, r)
		return true
	}
	err := read(own, scanner{r: bufio.NewReaderSize(bytes.NewReader(sample), sampleSize)})
	_ = own.release() // it fails only if yield does
	if t.nameless = own.Stats.Nameless; !errors.Is(err, errCutShort) {
		t.err = err
	}
	return t
}

func (f *file) parseJSON(c *content, sample []byte, complete bool) error {
	var list *jsonFile
	var found *feed
	readList := func(f *file, s scanner) error {
		list = &jsonFile{file: f, scanner: s}
		return list.parse()
	}
	readFeed := func(f *file, s scanner) error {
		found = f.newFeed(s)
		return found.parse()
	}
	asList := f.try(sample, false, readList)
	f.hosts = f.listsHosts(asList.names())
	if list.hasExtras || asList.err == nil && len(asList.records) > 0 && (f.Protected || list.isExact()) {
		return readList(f, scanner{r: c.Reader})
	}
	if f.hosts {
		asList = f.try(sample, true, readList)
	}
	asFeed := f.try(sample, false, readFeed)
	isNamed := f.chosen.Name.Text != "" || list.hasTLD() || !f.WholeNames && headsLabels(leafOf(list.nameKey()))
	holdsNames := asList.err == nil && (isNamed || f.holdsNames(asList.names()))
	hasOthers := len(found.seen) > 0
	switch {
	case errors.Is(asFeed.err, errReported):
	case holdsNames && !isNamed && f.hosts && f.readsAside(): // any later record may have hosts under another key
		f.nameKey = list.nameKey()
		return readFeed(f, scanner{r: c.Reader})
	case len(asFeed.records) > 0 && (!holdsNames || f.feedFindsMore(list, &asList, &asFeed)):
		return readFeed(f, scanner{r: c.Reader})
	case holdsNames && len(asList.records) > 0:
	case !complete && (len(asList.records) == 0 || f.WholeNames), errors.Is(asFeed.err, errUnclear):
		return readFeed(f, scanner{r: c.Reader}) // the names may come later, as after a stream's heartbeats
	case hasOthers && len(asList.records) > 0:
		const format = "the values that would be read, such as %s, are no names%s"
		return fmt.Errorf(format, safe.Quote(asList.records[0].Name), found.candidates(found.paths(false)))
	case hasOthers:
		return cmp.Or(asFeed.err, asList.err)
	}
	return readList(f, scanner{r: c.Reader})
}

// isExact reports an index's export, or a list of nothing but strings, in which there is no field to choose.
func (j *jsonFile) isExact() bool {
	return slices.Contains(j.widestKeys, storedKey) || j.widestKeys == nil && j.objects == 0
}

// nameKey returns the key that the names were read from, or nothing.
func (j *jsonFile) nameKey() string {
	if j.widestKeys == nil {
		return ""
	}
	return j.widestKeys[j.widestColumns[roleName][0]]
}

func (j *jsonFile) hasTLD() bool { return len(j.widestColumns[roleTLD]) > 0 }

// feedFindsMore reports a file in which the list's reader finds names, but not all.
func (f *file) feedFindsMore(list *jsonFile, asList, asFeed *trial) bool {
	switch {
	case f.chosen.Name.Text != "":
		return len(asFeed.records) > len(asList.records)
	case !f.hosts || list.hasTLD():
		return false
	case list.widestKeys != nil && pathFit(roleName, list.nameKey()) >= foreignSteps:
		return true // a key such as "http.hostname" is one of several, and the others may come later
	}
	listed := map[string]bool{}
	for _, name := range asList.names() {
		listed[name] = true
	}
	more := slices.DeleteFunc(asFeed.names(), func(name string) bool { return listed[name] })
	// One link to one host in every row, such as to the registrar's own page, is not what the rows are about.
	isConstant := len(more) > 1 && len(more) == len(listed) && len(slices.Compact(slices.Clone(more))) == 1
	return len(more) > 0 && !isConstant || asList.nameless > 0 && len(list.keys) > 0
}

// isPath reports a dotted path that is the column, or ends with it.
func (c Column) isPath(path string) bool {
	if c.Text == "" {
		return false
	}
	return isColumn(path, c.Text) || isColumn(leafOf(path), c.Text) || strings.HasSuffix(path, "."+c.Text)
}
