package reports

import (
	"cmp"
	"io"
	"iter"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// Audit writes an audit. If it has a migration, that takes the place of the
// groups in a table, CSV and Markdown; the other formats hold both.
func Audit(w io.Writer, r *audit.Report, o Options) error {
	return auditLists{&r.Summary, r.Against, ordered.Of(r.Groups...), ordered.Of(r.Flagged...)}.write(w, &o)
}

// AuditStream is [Audit] for results that may be on disk. It holds only a few groups at a time.
func AuditStream(w io.Writer, r *audit.Results, o Options) error {
	return auditLists{&r.Summary, r.Against, r.Groups(), r.Flagged()}.write(w, &o)
}

// auditLists is an audit in either form. Its lists can be read more than once.
type auditLists struct {
	summary *audit.Summary
	against *audit.Migration
	groups  iter.Seq2[audit.Group, error]
	flagged iter.Seq2[audit.Name, error]
}

func (r auditLists) write(w io.Writer, o *Options) error {
	return o.write(w, func(out *sheet.Writer) error {
		switch {
		case o.Format == HTML && r.against != nil: // the first groups are not what it opens with
			return writePage(out, o, "audit", r.fill, nil)
		case o.Format == HTML:
			const firstPage = 25
			first := auditLists{r.summary, nil, ordered.First(r.groups, firstPage), ordered.Of[audit.Name]()}
			return writePage(out, o, "audit", r.fill, first.fill)
		case o.Format == JSON:
			return writeDocument(out, o, "audit", r.fill)
		case o.Format == JSONLines:
			return r.writeLines(out, o)
		case r.against != nil:
			return r.writeMigration(out, o)
		case o.Format == CSV:
			rows := ordered.Concat(rowsOf(r.groups, view.GroupOf), rowsOf(r.flagged, view.FlaggedOf))
			return out.Section(sheet.Section{Columns: view.WithKept(view.AuditColumns(), o.Keep), Rows: rows})
		}
		return r.writeTables(out, o)
	})
}

// weighedGroup implements [ordered.Weighed].
type weighedGroup audit.Group

func (g *weighedGroup) Weight() int { return 1 + len(g.Members)/4 }

func (r auditLists) weighedGroups() iter.Seq2[weighedGroup, error] {
	return ordered.Each(r.groups, func(g audit.Group) weighedGroup { return weighedGroup(g) })
}

func (r auditLists) fill(d *document) {
	group := func(g weighedGroup) view.FastGroup { return view.FastGroup(view.GroupOf(audit.Group(g))) }
	flagged := func(n audit.Name) view.FastFlagged { return view.FastFlagged(view.FlaggedOf(n)) }
	member(d, "summary", view.SummaryOf(r.summary))
	list(d, "groups", r.weighedGroups(), group)
	list(d, "flagged", r.flagged, flagged)
	if r.against != nil {
		member(d, "against", view.MigrationOf(r.against))
	}
}

func rowsOf[T any, V sheet.Record](items iter.Seq2[T, error], view func(T) V) iter.Seq2[sheet.Row, error] {
	return sheet.Rows(ordered.Each(items, view))
}

// writeLines writes objects that say what they are in "type":
// the summary, each group, each flagged name, and the migration.
func (r auditLists) writeLines(w io.Writer, o *Options) error {
	type (
		summaryLine struct {
			Type    string       `json:"type"`
			Summary view.Summary `json:"summary"`
			About   about        `json:"about"`
		}
		groupLine struct {
			Type string `json:"type"`
			view.Group
		}
		flaggedLine struct {
			Type string `json:"type"`
			view.Flagged
		}
		againstLine struct {
			Type string `json:"type"`
			view.Migration
		}
	)
	group := func(g weighedGroup) groupLine { return groupLine{"group", view.GroupOf(audit.Group(g))} }
	flagged := func(n audit.Name) flaggedLine { return flaggedLine{"flagged", view.FlaggedOf(n)} }
	err := cmp.Or(
		sheet.WriteJSON(w, summaryLine{"summary", view.SummaryOf(r.summary), o.about()}),
		sheet.WriteJSONViews(w, r.weighedGroups(), group, true),
		sheet.WriteJSONViews(w, r.flagged, flagged, true),
	)
	if err != nil || r.against == nil {
		return err
	}
	return sheet.WriteJSON(w, againstLine{"against", view.MigrationOf(r.against)})
}
