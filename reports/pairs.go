package reports

import (
	"io"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/screen"
)

// Pairs writes matching pairs, most alike first.
func Pairs(w io.Writer, pairs *audit.PairList, o Options) error {
	all := func(yield func(audit.Pair, error) bool) {
		for pair := range pairs.All() {
			if !yield(pair, nil) {
				return
			}
		}
		if err := pairs.Err(); err != nil {
			yield(audit.Pair{}, err)
		}
	}
	columns := view.WithKept(view.PairColumns(true), o.Keep)
	return o.write(w, func(out *sheet.Writer) error {
		switch o.Format {
		case HTML:
			return writePage(out, &o, "pairs", func(d *document) {
				member(d, "summary", view.SummaryOf(&pairs.Summary))
				list(d, "pairs", all, view.PairOf)
			}, nil)
		case JSON, JSONLines:
			return sheet.WriteJSONViews(out, all, view.PairOf, o.Format == JSONLines)
		case CSV:
			return sheet.Records(out, columns, ordered.Each(all, view.PairOf))
		default:
		}
		shown := o.limit(pairs.Len())
		table := sheet.Section{Columns: columns, Rows: rowsOf(ordered.First(all, max(shown, 1)), view.PairOf)}
		remark := ""
		if shown < pairs.Len() {
			remark = "These are the first " + sheet.Count(shown) + " of " + sheet.Count(pairs.Len()) + ". " + seeAll
		}
		if shown > 0 {
			remark += howToRead
		}
		return writeSections(out, []sheet.Section{table}, remark, pairsLine(&pairs.Summary))
	})
}

func pairsLine(s *audit.Summary) string {
	pairs := view.VerdictTally("pair", s.Members, s.Verdicts[screen.Block], s.Verdicts[screen.Review])
	return sheet.Plural(s.Names, "name") + "; " + pairs.String()
}
