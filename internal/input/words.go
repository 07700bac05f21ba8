package input

import (
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/link"
)

// resolverSetting returns the names in a line such as dnsmasq's "address=/a.com/b.net/0.0.0.0", or Unbound's
// `local-zone: "a.com." static`.
func resolverSetting(line string) []string {
	line = trimLayout(line)
	key, value, _ := strings.Cut(line, "=")
	value, hasNames := strings.CutPrefix(strings.Trim(value, ` "'`), "/")
	if hasNames && slices.Contains(dnsmasqKeys, trimLayout(key)) {
		parts := strings.Split(value, "/")
		return slices.DeleteFunc(parts[:max(len(parts)-1, 1)], func(s string) bool { return s == "" || s == "#" })
	}
	key, value, _ = strings.Cut(strings.TrimSpace(strings.TrimPrefix(line, "server:")), ":")
	if words := strings.Fields(value); len(words) > 0 && (key == "local-zone" || key == "local-data") {
		return []string{strings.TrimSuffix(strings.Trim(words[0], `"'`), ".")}
	}
	return nil
}

var dnsmasqKeys = []string{"address", "local", "server", "ipset", "nftset"}

// hostsInLog returns the words of a line that are hosts or links, as in "query[A] a.com from 192.0.2.7".
func hostsInLog(line string) (hosts []string) {
	for word := range strings.FieldsSeq(line) {
		word = strings.Trim(word, `"'()<>[]{},;:`)
		if key, value, ok := strings.Cut(word, "="); ok && !link.HasScheme(word) && !strings.Contains(key, "/") {
			word = strings.Trim(value, `"'`)
		}
		if isSureHost(word) {
			hosts = append(hosts, word)
		} else if strings.Contains(word, ",") {
			hosts = append(hosts, hostsInLog(strings.ReplaceAll(word, ",", " "))...)
		}
	}
	return hosts
}

// looksLikeLog reports lines of several words each, of which a good part name a host. An ENS label may be such
// a line too, so unless DNS names are expected a log's lines must also have a time or an address.
func (f *file) looksLikeLog(head []row) bool {
	isStamp := func(word string) bool {
		word = strings.Trim(word, "[](),")
		return isIP(word) || strings.ContainsAny(word, "-/:.") && isData(word) || strings.Count(word, ":") > 1
	}
	var lines, wordy, withHost int
	for i := range head {
		if line := head[i].cells[0].text; !head[i].blank() && !isComment(line) {
			lines++
			words := strings.Fields(line)
			mayBeLogged := len(words) > 1 && (f.WholeNames || slices.ContainsFunc(words, isStamp))
			if mayBeLogged && partsOf(withoutComment(line), isHostText) == nil {
				wordy++
				withHost += min(len(hostsInLog(line)), 1)
			}
		}
	}
	return wordy*2 > lines && withHost*5 > lines
}

// readWords passes on the hosts in a line of a log or of a resolver's settings.
func (t *table) readWords(row int, line string) error {
	if t.lines == logLines {
		return t.emitAll(row, fields{}, hostsInLog(line))
	}
	names := resolverSetting(line)
	if bare := trimLayout(withoutComment(line)); names == nil && isSureHost(bare) {
		names = []string{bare}
	}
	// Unbound names a zone, and then gives its records.
	if names == nil || slices.Equal(names, t.lastNames) {
		t.skip(&t.Stats.Headers)
		return nil
	}
	t.lastNames = names
	return t.emitAll(row, fields{}, names)
}
