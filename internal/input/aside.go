package input

import (
	"slices"
	"strings"
	"unicode"

	"github.com/ensscan/ensscan/internal/link"
)

// A record of suspects may have hosts beside its name, under a key that no list could foresee, such as "dest" or
// "final_url". Screening one too many costs little, so those are read as well.

// aside is what to read of such a field.
type aside uint8

const (
	nothingAside aside = iota
	// hostsAside leaves out links, which mostly lead to the feed's own pages.
	hostsAside
	linksAside
)

// otherWords mark a key as otherKeys do, also as one of its words: "ns1", "dns_mx" or "Registrar URL".
const otherWords = otherKeys + " cname ptr asn isp provider abuse detail details report feed brand original src " +
	"admin tech billing extensions version "

func asideOf(path string) aside {
	words := wordsOf(strings.ReplaceAll(path, "_source.", ""))
	for i, word := range words {
		if isAmong(otherWords, word) || i > 0 && isAmong(otherWords, words[i-1]+word) {
			return nothingAside
		}
	}
	if slices.ContainsFunc(wordsOf(leafOf(path)), func(word string) bool { return isAmong(" url urls uri ", word) }) {
		return linksAside
	}
	return hostsAside
}

// wordsOf splits a key at all but letters, and before a capital that follows a small letter.
func wordsOf(key string) []string {
	var spaced strings.Builder
	var previous rune
	for _, r := range key {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(r)
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) })
}

func (a aside) takes(host string) bool {
	return a == linksAside || a == hostsAside && !link.HasScheme(host)
}

func (f *file) readsAside() bool { return f.Suspects && f.WholeNames && f.chosen.Name.Text == "" }

// findAside finds the columns of a table that may hold more hosts.
func (t *table) findAside() {
	if !t.readsAside() || t.header == nil || len(t.columns[roleTLD]) > 0 {
		return
	}
	read := t.columns[roleName][:1]
	if t.readsAllNames {
		read = t.columns[roleName]
	}
	for i, title := range t.header {
		isTaken := slices.Contains(read, i) || slices.Contains(t.keptAt, i) || slices.Contains(t.columns[roleOwner], i)
		if !isTaken && t.hints.of(title).aside != nothingAside {
			t.asides = append(t.asides, i)
		}
	}
}

// hostsAside returns the hosts in those columns of a row.
func (t *table) hostsAside(r *row) (hosts []string) {
	for _, column := range t.asides {
		value, info := r.at(column).text, t.hints.of(t.header[column])
		if !strings.Contains(value, ".") || t.hintOfCell(r, column) == ofAnother {
			continue
		}
		for _, host := range partsOf(value, isSureHost) {
			if !info.aside.takes(host) && info.hint < weakHint {
				continue
			}
			hosts = append(hosts, host)
			if !slices.Contains(t.asidesRead, column) {
				t.asidesRead = append(t.asidesRead, column)
				t.say("also read the hosts in %s (--column chooses one column)", quotePath(t.header[column]))
			}
		}
	}
	return hosts
}

// noteUnread names the other columns of hosts in a table that is not one of suspects.
func (t *table) noteUnread(data []row) {
	if t.readsAside() || t.Protected || t.plain || !t.hosts || t.chosen.Name.Text != "" {
		return
	}
	var unread []string
	for _, c := range t.hostColumns(data) {
		isRead := c.index == t.columns[roleName][0] || t.readsAllNames && slices.Contains(t.columns[roleName], c.index)
		if !isRead && t.hints.of(t.title(c.index)).aside != nothingAside {
			unread = append(unread, t.title(c.index))
		}
	}
	if len(unread) > 0 {
		t.say("there are also hosts in %s, which were not read (--column chooses one)", quoteAll(unread))
	}
}
