package input

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

// This file chooses a table's header and name columns by their values, where the headers alone do not settle them.

func hasHost(r row) bool {
	return !r.isComment && slices.ContainsFunc(r.cells, func(c cell) bool { return partsOf(c.text, isSureHost) != nil })
}

// isRowOfHosts reports a row that has a word such as "domain" and is no header, as in "domain,harbor.com".
// A header such as "page.domain" is under a TLD too, but is no host among hosts.
func isRowOfHosts(head []row, at int) bool {
	r, below := &head[at], head[at+1:]
	followsTitles := at > 0 && isTitleRow(&head[at-1]) && len(head[at-1].cells) == len(r.cells)
	for column, c := range r.cells {
		if r.filled() > 1 && isSureHost(c.text) {
			if followsTitles || hintOf(c.text) == noHint && mostAreHosts(valuesOf(below, column)) {
				return true
			}
		}
	}
	return false
}

// isData reports a number, a date or an address, which is neither a title nor a brand.
func isData(s string) bool {
	s = trimLayout(s)
	if s == "" || s[0] < '0' || s[0] > '9' {
		return false
	}
	_, isDate := new(dateReader).parse(s)
	return isDate || isIP(s) || strings.Trim(s, "0123456789.,-/: ") == ""
}

// isTitleRow reports a row whose cells could all be titles of columns.
func isTitleRow(r *row) bool {
	const maxTitleWords = 5
	isNoTitle := func(c cell) bool { return isData(c.text) || len(strings.Fields(c.text)) > maxTitleWords }
	return r.filled() > 1 && !slices.ContainsFunc(r.cells, isNoTitle)
}

// headerByContent returns the index of a row of titles that stands right above the first host, or -1.
func headerByContent(head []row) int {
	first := slices.IndexFunc(head, hasHost)
	for i := range head[:max(first, 0)] {
		if r := &head[i]; !r.isComment && !isProse(r.cells[0].text) && isTitleRow(r) && len(r.cells) >= head[first].width() {
			return i
		}
	}
	return -1
}

// headsMarks reports the header of a table of brands: it has a title such as "Trademark", and so does no row below.
func headsMarks(r *row, below []row) bool {
	isMarkTitle := func(c cell) bool { return isAmong(markHeaders, c.text) }
	return slices.ContainsFunc(r.cells, isMarkTitle) && len(below) > 0 && len(below[0].cells) == len(r.cells)
}

// isTableOfBrands tells a table, of which one column is protected, from lines that each list a few brands.
func isTableOfBrands(head []row) bool {
	rows := slices.DeleteFunc(slices.Clone(head), func(r row) bool { return r.blank() || isProse(r.cells[0].text) })
	if len(rows) < 2 || slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) != len(rows[0].cells) }) {
		return false
	}
	for column, title := range rows[0].cells {
		values := valuesOf(rows[1:], column)
		isKnownTitle := tier(roleOwner, title.text) >= 0 || isDateHeader(title.text) || isAmong(otherTitles, title.text)
		if most(values, isData) || isKnownTitle || mostAreHosts(values) && !hasHost(rows[0]) && len(values) > 1 {
			return true
		}
	}
	return false
}

const otherTitles = " id class classes category country status note notes comment description type company "

// hostColumn is a column whose values are hosts.
type hostColumn struct {
	index   int
	hint    hint
	example string
}

// hostColumns returns those of a table. Cells that stand for no value, and indicators of other types, do not count.
func (t *table) hostColumns(data []row) (found []hostColumn) {
	for i := range t.width {
		c, filled, hosts := hostColumn{index: i, hint: t.hints.of(t.title(i)).hint}, 0, 0
		for j := range data {
			value := trimLayout(data[j].at(i).text)
			by := t.hintOfCell(&data[j], i)
			if isUnset(value) || isIP(value) || by == ofAnother && c.hint != ofAnother {
				continue
			}
			filled++
			if partsOf(value, isSureHost) != nil || by >= weakHint && partsOf(value, isHostText) != nil {
				hosts, c.example, c.hint = hosts+1, value, max(c.hint, by)
			}
		}
		if hosts*2 > filled || hosts > 0 && c.hint == strongHint && t.WholeNames {
			found = append(found, c)
		}
	}
	return found
}

func isUnset(value string) bool { return value == "(empty)" || isAbsent(roleName, value) }

func (t *table) title(column int) string {
	if column < len(t.header) && t.header[column] != "" {
		return t.header[column]
	}
	return strconv.Itoa(column + 1)
}

// hintOfCell is that of its column, or of its row's type.
func (t *table) hintOfCell(r *row, column int) hint {
	own := t.hints.of(t.title(column))
	for i := 0; own.isValue && i < len(t.header); i++ {
		if !t.hints.of(t.header[i]).isType {
			continue
		}
		if by := hintOfType(r.at(i).text); by != noHint {
			return by
		}
	}
	return own.hint
}

// chooseByContent has the last word on the name columns. byHeader is the error of choosing them by their headers.
func (t *table) chooseByContent(data []row, byHeader error) error {
	isTyped := func(i int) bool { return t.hints.of(t.title(i)).isValue && t.listsHosts(valuesOf(data, i)) }
	if t.chosen.Name.Text != "" {
		t.readsAllNames = byHeader == nil && !t.plain && (t.isZeek || isTyped(t.columns[roleName][0]))
		return byHeader
	}
	if t.plain {
		return byHeader
	}
	candidates := t.hostColumns(data)
	isOutranked := func(c hostColumn) bool {
		isHinted := func(other hostColumn) bool { return other.hint >= weakHint }
		return c.hint == ofAnother || c.hint == noHint && slices.ContainsFunc(candidates, isHinted)
	}
	best := slices.DeleteFunc(slices.Clone(candidates), isOutranked)
	switch {
	case len(candidates) == 0, t.headerDecides(data, byHeader, best):
		return byHeader
	case len(best) == 0, len(best) > 1 && (best[0].hint == noHint || t.Protected):
		examples := make([]field, len(candidates))
		for i, c := range candidates {
			examples[i] = field{t.title(c.index), c.example}
		}
		return errors.New("cannot tell which column holds the names" + candidatesText(examples))
	}
	t.columns[roleName], t.columns[roleTLD], t.readsAllNames = nil, nil, true
	for _, c := range best {
		t.columns[roleName] = append(t.columns[roleName], c.index)
	}
	return nil
}

// headerDecides reports a table whose headers point at names, and whose columns of hosts add nothing to those.
func (t *table) headerDecides(data []row, byHeader error, best []hostColumn) bool {
	named := t.columns[roleName]
	if byHeader != nil { // of "name" and "domain", the one of ENS names must not lose to a column of links
		isENS := func(i int) bool {
			return most(valuesOf(data, i), func(s string) bool { return strings.HasSuffix(s, ".eth") })
		}
		isOfLabels := func(i int) bool { return !mostAreHosts(valuesOf(data, i)) && t.holdsNames(valuesOf(data, i)) }
		mayBeLabels := t.header == nil && isOfLabels(0) && !most(valuesOf(data, 0), isData)
		for i := range t.width {
			if isENS(i) {
				return true
			}
		}
		return mayBeLabels
	}
	values := slices.DeleteFunc(valuesOf(data, named[0]), isUnset)
	switch {
	case t.Protected || len(t.columns[roleTLD]) > 0:
		return true
	case !mostAreHosts(values):
		return t.holdsNames(values) || !t.WholeNames && headsLabels(t.title(named[0]))
	}
	fillsGap := func(r row) bool {
		isFilled := func(c hostColumn) bool { return !isUnset(trimLayout(r.at(c.index).text)) }
		return isUnset(trimLayout(r.at(named[0]).text)) && slices.ContainsFunc(best, isFilled)
	}
	isAsTelling := func(c hostColumn) bool { return c.index != named[0] && c.hint > t.hints.of(t.title(named[0])).hint }
	isOfClient := func(c hostColumn) bool { return c.index != named[0] && isAmong(askedKeys, t.title(c.index)) }
	return !t.isZeek && !slices.ContainsFunc(data, fillsGap) &&
		!slices.ContainsFunc(best, isAsTelling) && !slices.ContainsFunc(best, isOfClient)
}

// headsLabels reports a header or a key that only ENS has for its names, under which any text is one.
func headsLabels(title string) bool {
	return tier(roleName, title) == labelTier || tier(roleName, title) == 0 && strings.HasPrefix(fold(title), "ens")
}

// askedKeys head what a client asked for, in a log whose "hostname" may be the client's own.
const askedKeys = " query question qname queryname rrname sni servername "

// hostsIn returns the hosts and links in a row's name columns. Those were found to hold hosts,
// so what is too odd to be one is returned too.
func (t *table) hostsIn(r *row) (hosts []string) {
	for _, column := range t.columns[roleName] {
		if t.hintOfCell(r, column) != ofAnother || t.hints.of(t.title(column)).hint == ofAnother {
			if value := trimLayout(r.at(column).text); !strings.HasPrefix(value, "/") || strings.HasPrefix(value, "//") {
				hosts = append(hosts, hostsOf(value, strongHint)...)
			}
		}
	}
	return hosts
}
