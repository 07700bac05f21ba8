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

func (r auditLists) fill(d *document) {
	group := func(g audit.Group) view.FastGroup { return view.FastGroup(view.GroupOf(g)) }
	flagged := func(n audit.Name) view.FastFlagged { return view.FastFlagged(view.FlaggedOf(n)) }
	member(d, "summary", view.SummaryOf(r.summary))
	list(d, "groups", r.groups, group)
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
	group := func(g audit.Group) groupLine { return groupLine{"group", view.GroupOf(g)} }
	flagged := func(n audit.Name) flaggedLine { return flaggedLine{"flagged", view.FlaggedOf(n)} }
	err := cmp.Or(
		sheet.WriteJSON(w, summaryLine{"summary", view.SummaryOf(r.summary), o.about()}),
		sheet.WriteJSONViews(w, r.groups, group, true),
		sheet.WriteJSONViews(w, r.flagged, flagged, true),
	)
	if err != nil || r.against == nil {
		return err
	}
	return sheet.WriteJSON(w, againstLine{"against", view.MigrationOf(r.against)})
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

// counted returns the number of items, and the first few that wanted accepts.
func counted[T any](items iter.Seq2[T, error], wanted func(at int, item *T) bool) (count int, few []T, _ error) {
	for item, err := range items {
		if err != nil {
			return 0, nil, err
		}
		if wanted(count, &item) {
			few = append(few, item)
		}
		count++
	}
	return count, few, nil
}

func (r auditLists) writeTables(out *sheet.Writer, o *Options) error {
	groups, groupsCut, err := r.groupSection(o)
	if err != nil {
		return err
	}
	top := o.Top
	if groupsCut == someGroups { // the groups need most of the screen
		top = (top + 1) / 2
	}
	flagged, flaggedCut, err := r.flaggedSection(top, o)
	if err != nil {
		return err
	}
	sections := slices.Concat([]sheet.Section{summarySection(r.summary, o)}, groups, flagged)
	return writeSections(out, sections, groupsCut != nothing || flaggedCut, "[ ] marks what differs. "+caveat)
}

// leftOut is what a table of groups does not list.
type leftOut uint8

const (
	nothing leftOut = iota
	someMembers
	someGroups
)

// groupSection returns none if there is no group.
func (r auditLists) groupSection(o *Options) (_ []sheet.Section, cut leftOut, _ error) {
	total, first, err := counted(r.groups, func(at int, _ *audit.Group) bool { return at < o.Top })
	if err != nil || total == 0 {
		return nil, nothing, err
	}
	section := sheet.Section{Columns: view.WithKept(view.AuditColumns(), o.Keep), Rows: rowsOf(r.groups, view.GroupOf)}
	section.Title = heading("Groups, most dangerous first", o.limit(total), total)
	if o.Top == 0 {
		return []sheet.Section{section}, nothing, nil
	}
	shown := o.Top
	if len(first) < total {
		shown, cut = topMembers, someGroups
	}
	var rows []sheet.Row
	for _, g := range first {
		members := len(g.Members)
		g.Members = topOf(g.Members, shown)
		rows = append(rows, view.GroupOf(g).Rows()...)
		if len(g.Members) < members {
			more := sheet.Cell{Text: "and " + sheet.Count(members-shown) + " more", Aside: true}
			rows, cut = append(rows, sheet.Row{{}, more}), max(cut, someMembers)
		}
	}
	section.Rows = ordered.Of(rows...)
	return []sheet.Section{section}, cut, nil
}

// topOf returns n of a group's members, unless that would leave out only one.
func topOf(members []audit.Member, n int) []audit.Member {
	if len(members) <= n+1 {
		return members
	}
	isHarmless := func(m audit.Member) bool { return !m.Live || m.Verdict == screen.Allow }
	if threats := slices.IndexFunc(members, isHarmless); threats >= 0 {
		members = members[:max(threats, n)]
	}
	return varied(members, n, func(m *audit.Member) confusables.Level { return m.Comparison.Level })
}

// flaggedSection returns none if no name is flagged. A top of zero lists them all.
func (r auditLists) flaggedSection(top int, o *Options) (_ []sheet.Section, cut bool, _ error) {
	kind, seen := func(n *audit.Name) screen.Code { return n.Findings[len(n.Findings)-1].Code }, map[screen.Code]bool{}
	total, candidates, err := counted(r.flagged, func(at int, n *audit.Name) bool {
		isFirstOfKind := n.Live && !seen[kind(n)]
		seen[kind(n)] = true
		return at < top || isFirstOfKind
	})
	if err != nil || total == 0 {
		return nil, false, err
	}
	listed, shown := r.flagged, total
	if top > 0 {
		listed, shown = ordered.Of(varied(candidates, top, kind)...), min(top, total)
	}
	section := sheet.Section{Title: heading("Flagged on their own", shown, total), Rows: rowsOf(listed, view.FlaggedOf)}
	section.Columns = view.WithKept(view.FlaggedColumns(), o.Keep)
	return []sheet.Section{section}, shown < total, nil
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
	title := fmt.Sprintf("Under %s, %s would change and %s would merge", m.Profile, names, sets)
	sections := []sheet.Section{
		summarySection(r.summary, o),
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
