package input

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/link"
	"github.com/ensscan/ensscan/internal/tld"
)

func isIP(s string) bool {
	_, err := netip.ParseAddr(s)
	return err == nil
}

func isNumber(s string) bool { return strings.Trim(s, "0123456789") == "" }

// isDNSName reports text that has the shape of a host name, and is not under eth.
func isDNSName(s string) bool {
	s = strings.TrimSuffix(s, ".")
	dot := strings.LastIndexByte(s, '.')
	if dot < 1 || strings.ContainsAny(s, " \t\r\n,;|\"") {
		return false
	}
	last := s[dot+1:]
	return len(last) > 1 && last[0] > '9' && !strings.EqualFold(last, "eth")
}

// isHostText reports a DNS name, or a link or the like to any name that has a dot.
func isHostText(s string) bool {
	host, ok := link.Host(s)
	if !ok {
		return isDNSName(s)
	}
	isAddress := strings.Contains(s, "@") && !strings.Contains(s, "/")
	return strings.Contains(s, "://") || isDNSName(host) && (!isAddress || !strings.ContainsAny(s, " \t,;|"))
}

// isSureHost is isHostText for a value with no hint that it is a host. It must be a link, or be under a real TLD.
// So "index.html" and "java.lang.String" are none.
func isSureHost(s string) bool {
	if link.HasScheme(s) {
		return isHostText(s)
	}
	if host, ok := link.Host(s); ok {
		s = host
	}
	s = strings.ToLower(strings.TrimSuffix(s, "."))
	last := s[strings.LastIndexByte(s, '.')+1:]
	return isDNSName(s) && !strings.ContainsAny(s, `/\=`) && (tld.IsKnown(last) || last == "example" || last == "test")
}

// partsOf returns the names or links in a value, such as "a.com b.net" or "DNS:a.com, DNS:b.net". It passes over
// addresses and numbers among them. A value with anything else in it, such as a sentence, has none.
func partsOf(value string, isHost func(string) bool) []string {
	value = strings.TrimSpace(value)
	if strings.Contains(value, ":value") && strings.HasPrefix(strings.TrimLeft(value, "("), "[") {
		return hostsInPattern(value, isHost)
	}
	isSeparator := func(r rune) bool { return strings.ContainsRune(" \t\r\n,;|", r) }
	isOneLink := link.HasScheme(value) && strings.Count(value, "://") <= 1 && !strings.Contains(value, "\n")
	var parts []string
	switch {
	case !isOneLink && (strings.ContainsFunc(value, isSeparator) || strings.ContainsAny(value, `"'`)):
		parts = hostsAmong(strings.FieldsFunc(value, isSeparator), isHost)
	case strings.HasPrefix(value, "DNS:"):
		value = value[len("DNS:"):]
	}
	// Taken whole, "https://a.com,x@b.net/?u=https://c.org" leads to b.net.
	mayBeOneLink := len(parts) > 1 && link.HasScheme(value) && !strings.ContainsAny(value, " \t\n")
	if parts == nil && isHost(value) || mayBeOneLink && hasUser(value) {
		return append([]string{value}, parts...)
	}
	return parts
}

func hasUser(s string) bool {
	return slices.ContainsFunc(link.Read(s), func(r link.Reading) bool { return r.User != "" })
}

// hostsInPattern reads a pattern of STIX, such as "[domain-name:value = 'a.com' OR url:value IN ('http://b.net/')]".
func hostsInPattern(pattern string, isHost func(string) bool) (hosts []string) {
	pieces := strings.Split(pattern, "'")
	isOfHosts := false
	for i := 1; i < len(pieces); i += 2 {
		if before := pieces[i-1]; strings.Contains(before, ":") {
			isOfHosts = strings.Contains(before, "value")
		}
		if isOfHosts && isHost(pieces[i]) {
			hosts = append(hosts, pieces[i])
		}
	}
	return hosts
}

func hostsAmong(words []string, isHost func(string) bool) (hosts []string) {
	for _, word := range words {
		switch word = strings.TrimPrefix(strings.Trim(word, `"'[]{}`), "DNS:"); {
		case isIP(word) || isNumber(word):
		case isHost(word):
			hosts = append(hosts, word)
		case len(hosts) > 0 && link.HasScheme(hosts[len(hosts)-1]): // it is more of that link's path
		default:
			return nil
		}
	}
	return hosts
}

// most reports whether more than half of some values pass a test.
func most(values []string, passes func(string) bool) bool {
	count := 0
	for _, value := range values {
		if passes(value) {
			count++
		}
	}
	return count*2 > len(values)
}

// mostAreHosts decides for a whole list, so that an ENS list with a few labels such as "a@b.c" is left as it is.
func mostAreHosts(values []string) bool {
	return most(values, func(s string) bool { return partsOf(s, isHostText) != nil })
}

// mostAreLinks is mostAreHosts where plain DNS names are no evidence.
func mostAreLinks(values []string) bool {
	return most(values, func(s string) bool { return link.HasSyntax(s) && isHostText(s) })
}

// listsHosts reports values from which hosts are to be taken out.
func (f *file) listsHosts(values []string) bool {
	return mostAreLinks(values) || !f.Verbatim && mostAreHosts(values)
}

// holdsNames is false for values that are rather titles, tags or the like, if other values in the file are hosts.
// An ENS label may be anything, but most are single words.
func (f *file) holdsNames(values []string) bool {
	isName := func(s string) bool {
		isWord := !strings.ContainsAny(trimLayout(s), " :=,/") && !isIP(s)
		return isWord && (!f.WholeNames || strings.Contains(s, "."))
	}
	return mostAreHosts(values) || most(values, isName)
}
