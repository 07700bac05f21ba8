package input

import (
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/link"
)

// isComment reports a line that is one in a list of hosts: in a hosts file, an AdBlock list or a feed.
func isComment(line string) bool {
	line = trimLayout(line)
	isBanner := strings.HasPrefix(strings.ToLower(line), "[adblock") && strings.HasSuffix(line, "]")
	return isBanner || line != "" && strings.ContainsAny(line[:1], "#!;") || strings.HasPrefix(line, "// ")
}

// isProse reports a comment that no list has as a name: a hash and a space, then words. "#1" may be an ENS label.
func isProse(line string) bool {
	rest := strings.TrimLeft(line, "#")
	return rest != line && len(rest) > 2 && rest[0] == ' ' && !strings.HasSuffix(rest, ".eth")
}

// withoutComment drops a comment that follows a space, and the spaces before it.
func withoutComment(line string) string {
	for i := 1; i < len(line); i++ {
		if line[i] == '#' && (line[i-1] == ' ' || line[i-1] == '\t') {
			return strings.TrimRight(line[:i], " \t")
		}
	}
	return line
}

// localNames are those that a hosts file gives the machine itself.
const localNames = " localhost localhost.localdomain local broadcasthost localhost4 localhost6 " +
	"localhost4.localdomain4 localhost6.localdomain6 "

// hostsEntry returns the names of a line such as "0.0.0.0 a.com b.com".
func hostsEntry(line string) ([]string, bool) {
	if !strings.ContainsAny(line, " \t") {
		return nil, false
	}
	line, _, _ = strings.Cut(line, "#")
	words := strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || r == '\t' })
	if len(words) < 2 || !isIP(words[0]) {
		return nil, false
	}
	return slices.DeleteFunc(words[1:], func(name string) bool {
		isIPv6Name := strings.HasPrefix(name, "ip6-") && !strings.Contains(name, ".")
		return strings.Contains(localNames, " "+strings.ToLower(name)+" ") || isIPv6Name || isIP(name)
	}), true
}

// filterRule returns the host that an AdBlock rule blocks, or "" for a rule that blocks none:
// an exception, a pattern, or one that hides part of a page.
func filterRule(line string) (host string, isRule bool) {
	line = trimLayout(line)
	rest, anchored := strings.CutPrefix(line, "|")
	if !anchored {
		isPattern := strings.HasPrefix(line, "/") && !strings.HasPrefix(line, "//")
		hides := strings.Contains(line, "#") && !strings.Contains(line, "/") && holdsAny(line, "## #@# #?# #$#")
		return "", isPattern || hides || strings.HasPrefix(line, "@@")
	}
	rest = strings.TrimPrefix(rest, "|")
	if end := strings.IndexAny(rest, "^$|"); end >= 0 {
		rest = rest[:end]
	}
	if host, ok := link.Host(rest); ok {
		rest = host
	}
	if strings.Contains(rest, "*") {
		return "", true
	}
	return rest, true
}

// lineKind is what the lines of a text file hold.
type lineKind uint8

const (
	plainLines     lineKind = iota // a name each, byte for byte
	commentedLines                 // the same, with comments
	hostLines
	brandLines
	resolverLines // the settings of dnsmasq or Unbound
	logLines      // words, of which some are hosts
)

// lineKindOf judges the first lines of a file. structured is true if most are
// rules, links or lines of a hosts file, whose bars, commas and tabs part no cells.
func (f *file) lineKindOf(head []row) (kind lineKind, structured bool) {
	var lines, hosts, withSyntax, settings int
	opensWithProse := false
	for i := range head {
		line := head[i].cells[0].text
		if head[i].blank() {
			continue
		}
		if isComment(line) {
			opensWithProse = opensWithProse || lines == 0 && isProse(line)
			continue
		}
		lines++
		_, isEntry := hostsEntry(line)
		_, isRule := filterRule(line)
		bare := trimLayout(withoutComment(line))
		isLink := link.HasScheme(bare)
		switch {
		case resolverSetting(line) != nil:
			settings++
		case isEntry || isLink || isRule && strings.Contains(line, "."):
			withSyntax++
		case partsOf(bare, isHostText) != nil && (!f.Verbatim || link.HasSyntax(bare)):
			hosts++
		}
	}
	switch {
	case settings > hosts+withSyntax:
		return resolverLines, true
	case (hosts+withSyntax)*2 > lines:
		return hostLines, withSyntax*2 > lines
	case opensWithProse:
		return commentedLines, false
	}
	return plainLines, false
}

// readLine passes on the names in a line that is more than one name, and reports whether it was such a line.
// Otherwise it takes off the line's comment.
func (t *table) readLine(r *row) (bool, error) {
	line := r.cells[0].text
	isHashComment := strings.HasPrefix(trimLayout(line), "#")
	if isHashComment || t.lines != commentedLines && isComment(line) {
		t.skip(&t.Stats.Headers)
		t.note(noteComment, r.number)
		return true, nil
	}
	r.cells[0].text = withoutComment(line)
	if t.lines == commentedLines {
		return false, nil
	}
	if t.lines == resolverLines || t.lines == logLines {
		return true, t.readWords(r.number, line)
	}
	names, isEntry := hostsEntry(line)
	host, isRule := filterRule(line)
	switch {
	case isEntry && len(names) == 0:
		t.skip(&t.Stats.Headers)
		return true, nil
	case isEntry:
	case isRule:
		return true, t.emit(r.number, fields{name: host, original: line})
	case t.lines == brandLines:
		names = splitBrands(r.cells[0].text)
	default:
		return false, nil
	}
	if len(names) == 0 {
		return true, t.emit(r.number, fields{})
	}
	for _, name := range names {
		if err := t.emit(r.number, fields{name: name}); err != nil {
			return true, err
		}
	}
	return true, nil
}
