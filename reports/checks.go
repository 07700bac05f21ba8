package reports

import (
	"io"
	"iter"

	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/screen"
)

// Counts account for all the names that were screened, whether or not a report lists them.
type Counts struct {
	Names  int `json:"names"`
	Block  int `json:"block"`
	Review int `json:"review"`
	// OnlyNew is true if Block and Review are of the new cases alone. Flagged then counts the names of any case.
	OnlyNew bool `json:"only_new,omitempty"`
	Flagged int  `json:"flagged,omitempty"`
}

// Add counts one more name.
func (c *Counts) Add(verdict screen.Verdict) {
	c.Names++
	switch verdict {
	case screen.Block:
		c.Block++
	case screen.Review:
		c.Review++
	default:
	}
}

// String returns the line that ends a table.
func (c Counts) String() string {
	tally := view.VerdictTally("name", c.Names, c.Block, c.Review)
	if c.OnlyNew {
		tally.Parts = []sheet.Part{
			{Count: c.Flagged, Words: "flagged", Always: true},
			{Count: c.Block + c.Review, Words: "new", Always: true},
		}
	}
	return tally.String()
}

// Checks writes screened names as they come. If results ends in an error, so does the report.
func Checks(w io.Writer, results iter.Seq2[screen.Result, error], o Options) error {
	if o.Counts == nil {
		var listed Counts
		o.Counts = func() Counts { return listed }
		results = ordered.Each(results, func(r screen.Result) screen.Result {
			listed.Add(r.Verdict)
			return r
		})
	}
	fill := func(d *document) {
		list(d, "results", results, view.CheckOf)
		member(d, "counts", o.Counts())
	}
	return o.write(w, func(out *sheet.Writer) error {
		switch o.Format {
		case HTML:
			return writePage(out, &o, "check", fill, nil)
		case JSON, JSONLines:
			return sheet.WriteJSONViews(out, results, view.CheckOf, o.Format == JSONLines)
		default:
		}
		table := sheet.Section{Columns: view.WithKept(view.CheckColumns(), o.Keep), Rows: rowsOf(results, view.CheckOf)}
		if err := out.Section(table); err != nil {
			return err
		}
		return out.End(o.Counts().String())
	})
}
