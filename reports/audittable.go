package reports

import (
	"cmp"
	"fmt"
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
	members := sheet.Count(s.Members) + " in " + sheet.Plural(s.Groups, "group")
	add("look-alikes", strings.TrimSuffix(members+": "+tally(s.Levels), ": "))
	if s.Live < s.Members {
		const format = "%s of those; the rest are allowed, not normalized, lapsed, or held by the original's owner"
		add("live threats", fmt.Sprintf(format, sheet.Count(s.Live)))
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
	remark := ""
	if groupsCut != nothing || flaggedCut {
		remark = seeAll
	}
	if len(groups) > 0 {
		remark += howToRead
	}
	return writeSections(out, sections, remark, auditLine(r.summary))
}

func auditLine(s *audit.Summary) string {
	return view.VerdictTally("name", s.Names, s.Verdicts[screen.Block], s.Verdicts[screen.Review]).String()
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
	section.Title = heading("Groups of look-alikes, the most dangerous first", o.limit(total), total)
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
	isHarmless := func(m audit.Member) bool { return !m.Live || m.Verdict == screen.Allow || m.SameOwner }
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
	section := sheet.Section{Columns: view.WithKept(view.FlaggedColumns(), o.Keep), Rows: rowsOf(listed, view.FlaggedOf)}
	section.Title = heading("Names that are suspect on their own", shown, total)
	return []sheet.Section{section}, shown < total, nil
}
