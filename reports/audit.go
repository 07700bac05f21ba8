package reports

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/screen"
)

// Audit writes an audit. If it has a migration, that takes the place of the
// groups in a table, CSV and Markdown; the other formats hold both.
func Audit(w io.Writer, r *audit.Report, o Options) error {
	fill := auditDocument(r)
	return o.write(w, func(out *sheet.Writer) error {
		switch {
		case o.Format == HTML:
			const firstPage = 25
			first := &audit.Report{Summary: r.Summary, Groups: r.Groups[:min(len(r.Groups), firstPage)]}
			return writePage(out, &o, "audit", fill, auditDocument(first))
		case o.Format == JSON:
			return writeDocument(out, &o, "audit", fill)
		case o.Format == JSONLines:
			return auditLines(out, r, &o)
		case r.Against != nil:
			return migration(out, r, &o)
		case o.Format == CSV:
			rows := ordered.Concat(rowsOf(r.Groups, view.GroupOf), rowsOf(r.Flagged, view.FlaggedOf))
			return out.Section(sheet.Section{Columns: view.WithKept(view.AuditColumns(), o.Keep), Rows: rows})
		}
		return auditTables(out, r, &o)
	})
}

func auditDocument(r *audit.Report) func(*document) {
	group := func(g audit.Group) view.FastGroup { return view.FastGroup(view.GroupOf(g)) }
	flagged := func(n audit.Name) view.FastFlagged { return view.FastFlagged(view.FlaggedOf(n)) }
	return func(d *document) {
		member(d, "summary", view.SummaryOf(&r.Summary))
		list(d, "groups", ordered.Of(r.Groups...), group)
		list(d, "flagged", ordered.Of(r.Flagged...), flagged)
		if r.Against != nil {
			member(d, "against", view.MigrationOf(r.Against))
		}
	}
}

func rowsOf[T any, V sheet.Record](items []T, view func(T) V) iter.Seq2[sheet.Row, error] {
	return sheet.Rows(ordered.Each(ordered.Of(items...), view))
}

// auditLines writes objects that say what they are in "type":
// the summary, each group, each flagged name, and the migration.
func auditLines(w io.Writer, r *audit.Report, o *Options) error {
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
	group := func(g audit.Group) groupLine { return groupLine{"group", view.GroupOf(g)} }
	flagged := func(n audit.Name) flaggedLine { return flaggedLine{"flagged", view.FlaggedOf(n)} }
	err := cmp.Or(
		sheet.WriteJSON(w, summaryLine{"summary", view.SummaryOf(&r.Summary), o.about()}),
		sheet.WriteJSONViews(w, ordered.Of(r.Groups...), group, true),
		sheet.WriteJSONViews(w, ordered.Of(r.Flagged...), flagged, true),
	)
	if err != nil || r.Against == nil {
		return err
	}
	return sheet.WriteJSON(w, againstLine{"against", view.MigrationOf(r.Against)})
}

// tally lists the counts that are not zero, the largest first.
func tally[K comparable](counts map[K]int) string {
	keys := slices.SortedFunc(maps.Keys(counts), func(a, b K) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), strings.Compare(fmt.Sprint(a), fmt.Sprint(b)))
	})
	var parts []string
	for _, key := range keys {
		if counts[key] > 0 {
			parts = append(parts, fmt.Sprintf("%s %v", sheet.Count(counts[key]), key))
		}
	}
	return strings.Join(parts, ", ")
}

func summarySection(s *audit.Summary, o *Options) sheet.Section {
	var rows []sheet.Row
	add := func(item, value string) {
		if value != "" {
			rows = append(rows, sheet.Texts(item, value))
		}
	}
	if in := o.Input; in != nil && in.Rows != s.Names && in.Rows > 0 {
		kinds := map[string]int{
			"with a name":    in.Names,
			"blank":          in.Blank,
			"header":         in.Headers,
			"without a name": in.Nameless,
		}
		add("rows", sheet.Count(in.Rows)+" read: "+tally(kinds))
	}
	if s.Duplicates > 0 {
		add("duplicates", sheet.Count(s.Duplicates))
	}
	add("status", tally(s.Status))
	add("verdicts", tally(s.Verdicts))
	members := sheet.Count(s.Members) + " in " + sheet.Plural(s.Groups, "group")
	add("look-alikes", strings.TrimSuffix(members+": "+tally(s.Levels), ": "))
	if rest := s.Members - s.Live; rest > 0 {
		const format = "%s of those resolve today and are not allowed; the other %s come after them"
		add("live threats", fmt.Sprintf(format, sheet.Count(s.Live), sheet.Count(rest)))
	}
	if s.Kinds[screen.KindLookalike] < s.Members {
		add("kinds", tally(s.Kinds))
	}
	add("findings", tally(s.Findings))
	if s.Known > 0 {
		add("baseline", sheet.Count(s.Known)+" matches and findings were reported before, and are left out")
	}
	add("incomplete", s.Incomplete)
	add("capped", view.SummaryOf(s).Crowded.String())
	a := o.about()
	title := fmt.Sprintf("%s audited (%s, Unicode %s)", sheet.Plural(s.Names, "name"), a.Profile, a.Unicode)
	return view.Facts(title, rows)
}

// topMembers is how many members of each group are listed when only the top groups are.
const topMembers = 3

func heading(noun string, shown, total int) string {
	if shown < total {
		return fmt.Sprintf("%s: %d of %s", noun, shown, sheet.Count(total))
	}
	return noun
}

// varied returns n of the items in their order, with the first of each kind among them as far as n allows.
func varied[T any, K comparable](items []T, n int, kind func(*T) K) []T {
	if len(items) <= n {
		return items
	}
	chosen, seen := map[int]bool{}, map[K]bool{}
	for i := 0; i < len(items) && len(chosen) < n; i++ {
		if k := kind(&items[i]); !seen[k] {
			seen[k], chosen[i] = true, true
		}
	}
	for i := 0; len(chosen) < n; i++ {
		chosen[i] = true
	}
	var picked []T
	for _, i := range slices.Sorted(maps.Keys(chosen)) {
		picked = append(picked, items[i])
	}
	return picked
}

func auditTables(out *sheet.Writer, r *audit.Report, o *Options) error {
	sections := []sheet.Section{summarySection(&r.Summary, o)}
	groups := r.Groups[:o.limit(len(r.Groups))]
	limit := o.limit(len(r.Flagged))
	if len(groups) < len(r.Groups) { // the groups need most of the screen
		limit = min(limit, (o.Top+1)/2)
	}
	candidates := r.Flagged
	if live := slices.IndexFunc(candidates, func(n audit.Name) bool { return !n.Live }); live >= 0 {
		candidates = candidates[:max(live, limit)]
	}
	flagged := varied(candidates, limit, func(n *audit.Name) screen.Code { return n.Findings[len(n.Findings)-1].Code })
	cut := len(groups) < len(r.Groups) || len(flagged) < len(r.Flagged)
	var rows []iter.Seq2[sheet.Row, error]
	for _, g := range groups {
		total, shown := len(g.Members), o.limit(len(g.Members))
		if len(groups) < len(r.Groups) {
			shown = topMembers
		}
		if total > shown+1 {
			isHarmless := func(m audit.Member) bool { return !m.Live || m.Verdict == screen.Allow }
			if threats := slices.IndexFunc(g.Members, isHarmless); threats >= 0 {
				g.Members = g.Members[:max(threats, shown)]
			}
			g.Members = varied(g.Members, shown, func(m *audit.Member) confusables.Level { return m.Comparison.Level })
		}
		rows = append(rows, rowsOf([]audit.Group{g}, view.GroupOf))
		if len(g.Members) < total {
			more := make(sheet.Row, len(view.AuditColumns()))
			more[1] = sheet.Cell{Text: "and " + sheet.Count(total-shown) + " more", Aside: true}
			rows, cut = append(rows, ordered.Of(more)), true
		}
	}
	if len(groups) > 0 {
		sections = append(sections, sheet.Section{
			Title:   heading("Groups, most dangerous first", len(groups), len(r.Groups)),
			Columns: view.WithKept(view.AuditColumns(), o.Keep),
			Rows:    ordered.Concat(rows...),
		})
	}
	if len(flagged) > 0 {
		sections = append(sections, sheet.Section{
			Title:   heading("Flagged on their own", len(flagged), len(r.Flagged)),
			Columns: view.WithKept(view.FlaggedColumns(), o.Keep),
			Rows:    rowsOf(flagged, view.FlaggedOf),
		})
	}
	return writeSections(out, sections, cut, "[ ] marks what differs. "+caveat)
}

func writeSections(out *sheet.Writer, sections []sheet.Section, cut bool, remark string) error {
	for _, section := range sections {
		if err := out.Section(section); err != nil {
			return err
		}
	}
	if cut {
		remark = seeAll + remark
	}
	if remark == "" {
		return nil
	}
	return out.Paragraph(strings.TrimSpace(remark))
}

func migration(out *sheet.Writer, r *audit.Report, o *Options) error {
	m := view.MigrationOf(r.Against)
	changes, merges := m.Changes, m.Merges
	if o.Format == CSV {
		rows := ordered.Concat(sheet.Rows(ordered.Of(changes...)), sheet.Rows(ordered.Of(merges...)))
		return out.Section(sheet.Section{Columns: view.ChangeColumns(), Rows: rows})
	}
	changes = varied(changes, o.limit(len(changes)), func(c *view.Change) string { return string(c.Kind) + c.Cause })
	merges = merges[:o.limit(len(merges))]
	names, sets := sheet.Plural(len(m.Changes), "name"), sheet.Plural(len(m.Merges), "set")
	title := fmt.Sprintf("Under %s, %s would change and %s would merge", m.Profile, names, sets)
	sections := []sheet.Section{
		summarySection(&r.Summary, o),
		{Title: title, Columns: view.TallyColumns(), Rows: sheet.Rows(ordered.Of(m.Counts...))},
	}
	if len(changes) > 0 {
		sections = append(sections, sheet.Section{
			Title:   heading("Changes", len(changes), len(m.Changes)),
			Columns: view.ChangeColumns(),
			Rows:    sheet.Rows(ordered.Of(changes...)),
		})
	}
	if len(merges) > 0 {
		sections = append(sections, sheet.Section{
			Title:   heading("Merges", len(merges), len(m.Merges)),
			Columns: view.ChangeColumns(),
			Rows:    sheet.Rows(ordered.Of(merges...)),
		})
	}
	return writeSections(out, sections, len(changes) < len(m.Changes) || len(merges) < len(m.Merges), "")
}
