package input

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/safe"
)

func (f *file) isKept(path string) bool {
	return slices.ContainsFunc(f.Keep, func(column string) bool { return Column{Text: column}.isPath(path) })
}

// keptOf returns the values that --keep names in a JSON record. Several under one key are joined.
func (f *file) keptOf(record []field) *store.Kept {
	return f.kept(func(i int) (string, bool) { return f.keptValue(i, record) })
}

func (f *file) keptValue(column int, record []field) (string, bool) {
	var values []string
	for _, field := range record {
		if (Column{Text: f.Keep[column]}).isPath(field.path) {
			values = append(values, field.value)
		}
	}
	return strings.Join(values, ", "), values != nil
}

// kept returns the value of each column to keep, which is asked for by its index, or nil if there are none.
func (f *file) kept(value func(int) (text string, found bool)) *store.Kept {
	if len(f.Keep) == 0 {
		return nil
	}
	if f.hasKept == nil {
		f.hasKept = make([]bool, len(f.Keep))
	}
	kept := make(store.Kept, len(f.Keep))
	for i, column := range f.Keep {
		text, found := value(i)
		kept[i], f.hasKept[i] = store.KeptValue{Column: column, Text: text}, f.hasKept[i] || found
	}
	return &kept
}

// findKept finds the columns to keep in a table.
func (t *table) findKept() error {
	header := t.header
	if header == nil {
		header = make([]string, t.width)
	}
	for _, column := range t.Keep {
		at := Column{Text: column}.indexIn(header)
		if at < 0 {
			return noSuchColumn(header, choice{Column: Column{Text: column}, flag: "--keep"})
		}
		t.keptAt = append(t.keptAt, at)
	}
	return nil
}

// checkKept refuses a file with names that had none of a column to keep.
func (f *file) checkKept() error {
	for i, column := range f.Keep {
		if f.names > 0 && (f.hasKept == nil || !f.hasKept[i]) {
			return fmt.Errorf("no row with a name has the column %s, which --keep names", safe.Quote(column))
		}
	}
	return nil
}
