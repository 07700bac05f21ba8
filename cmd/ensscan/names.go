package main

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/reports"
	"github.com/ensscan/ensscan/screen"
)

// namesFormat writes one name a line, for block lists.
const namesFormat reports.Format = "names"

func (a *app) checkNamesFormat() error {
	commands := []string{"ensscan check", "ensscan watch", "ensscan review list", "ensscan variants"}
	if a.format == namesFormat && !slices.Contains(commands, a.cmd.CommandPath()) {
		return errors.New("only check, watch, review list and variants write --format names")
	}
	return nil
}

// writeNames writes each name as it comes.
func writeNames(w io.Writer, names iter.Seq2[*confusables.Name, error]) error {
	buffer := bufio.NewWriter(w)
	for n, err := range names {
		switch {
		case err == nil:
			_, err = buffer.WriteString(view.ListedName(n) + "\n")
		case errors.Is(err, ordered.ErrPause):
			err = buffer.Flush()
		}
		if err != nil {
			return cmp.Or(buffer.Flush(), err)
		}
	}
	return buffer.Flush()
}

// resultSeq yields results, or the error that ends them.
type resultSeq = iter.Seq2[screen.Result, error]

// writeChecks writes results in any format.
func (a *app) writeChecks(w io.Writer, m *confusables.Matcher, results resultSeq, counts func() reports.Counts) error {
	if a.format == namesFormat {
		return writeNames(w, ordered.Each(results, func(r screen.Result) *confusables.Name { return m.Read(r.Spelling) }))
	}
	o := a.reportOptions(m)
	o.Counts = counts
	return reports.Checks(w, results, o)
}
