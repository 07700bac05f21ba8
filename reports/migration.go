package reports

import (
	"fmt"

	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

func (r auditLists) writeMigration(out *sheet.Writer, o *Options) error {
	m := view.MigrationOf(r.against)
	changes, merges := m.Changes, m.Merges
	if o.Format == CSV {
		rows := ordered.Concat(sheet.Rows(ordered.Of(changes...)), sheet.Rows(ordered.Of(merges...)))
		return out.Section(sheet.Section{Columns: view.ChangeColumns(), Rows: rows})
	}
	changes = varied(changes, o.limit(len(changes)), func(c *view.Change) string { return string(c.Kind) + c.Cause })
	merges = merges[:o.limit(len(merges))]
	names, sets := sheet.Plural(len(m.Changes), "name"), sheet.Plural(len(m.Merges), "set")
	outcome := fmt.Sprintf("Under %s, %s would change and %s would merge", m.Profile, names, sets)
	sections := []sheet.Section{
		summarySection(r.summary, o),
		{Title: "Changes under " + m.Profile, Columns: view.TallyColumns(), Rows: sheet.Rows(ordered.Of(m.Counts...))},
	}
	if len(changes) > 0 {
		sections = append(sections, sheet.Section{
			Title:   heading("Names that change", len(changes), len(m.Changes)),
			Columns: view.ChangeColumns(),
			Rows:    sheet.Rows(ordered.Of(changes...)),
		})
	}
	if len(merges) > 0 {
		sections = append(sections, sheet.Section{
			Title:   heading("Names that merge", len(merges), len(m.Merges)),
			Columns: view.ChangeColumns(),
			Rows:    sheet.Rows(ordered.Of(merges...)),
		})
	}
	remark := ""
	if len(changes) < len(m.Changes) || len(merges) < len(m.Merges) {
		remark = seeAll
	}
	return writeSections(out, sections, remark, sheet.Plural(r.summary.Names, "name")+". "+outcome)
}
