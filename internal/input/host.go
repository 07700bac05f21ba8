package input

import (
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// refang undoes the ways in which reports keep a link from being followed.
var refang = strings.NewReplacer(
	"[.]", ".",
	"(.)", ".",
	"{.}", ".",
	"[dot]", ".",
	"(dot)", ".",
	"{dot}", ".",
	"[DOT]", ".",
	"(DOT)", ".",
	" [.] ", ".",
	"[:]", ":",
	"[://]", "://",
	"[:/]", ":/",
	"[/]", "/",
	"[@]", "@",
	"[at]", "@",
	"(at)", "@",
	`\.`, ".",
)

// Host returns the host of a link, an e-mail address, a wildcard or a defanged name, as the URL Standard finds it:
// that of https://a.com@b.net/ is b.net, and that of https://a.com\@b.net/ is a.com. It returns false for other text.
func Host(s string) (string, bool) {
	if !hasLinkSyntax(s) {
		return "", false
	}
	rest := strings.Trim(s, " \t")
	if inner, ok := strings.CutPrefix(rest, "<"); ok {
		rest = strings.TrimSuffix(inner, ">")
	}
	rest = strings.ReplaceAll(refang.Replace(rest), "\t", "")
	rest, isLink := withoutScheme(rest)
	if end := strings.IndexAny(rest, `/\?#`); end >= 0 {
		rest = rest[:end]
	}
	rest = rest[strings.LastIndexByte(rest, '@')+1:]
	if host, port, ok := strings.Cut(rest, ":"); ok && strings.Trim(port, "0123456789") == "" {
		rest = host
	}
	if decoded, err := url.PathUnescape(rest); err == nil && isLink {
		rest = decoded
	}
	rest = strings.TrimPrefix(strings.TrimPrefix(rest, "*"), ".")
	isHost := rest != "" && (isLink || strings.Contains(rest, ".")) && !strings.ContainsAny(rest, " :[]")
	return rest, isHost && rest != s
}

// hasLinkSyntax is false for nearly every plain name.
func hasLinkSyntax(s string) bool {
	for i := range len(s) {
		switch s[i] {
		case '/', '\\', '@', ':', '?', '#', '*', '[', '(', '{', '<':
			return true
		}
	}
	return strings.HasPrefix(s, ".")
}

// slashless are the schemes that need no "//".
var slashless = []string{"http", "https", "hxxp", "hxxps", "ftp", "ws", "wss", "mailto"}

// withoutScheme takes the scheme and its slashes off a link. After http, a browser takes any number of either slash.
func withoutScheme(s string) (string, bool) {
	scheme, rest, found := strings.Cut(s, ":")
	scheme = strings.ToLower(scheme)
	switch {
	case strings.HasPrefix(s, "//"):
		return s[2:], true
	case !found || strings.Trim(scheme, "abcdefghijklmnopqrstuvwxyz0123456789+-*[]_") != "":
		return s, false
	case strings.HasPrefix(rest, "//") || slices.Contains(slashless, scheme):
		return strings.TrimLeft(rest, `/\`), true
	}
	return s, false
}

func isIP(s string) bool {
	_, err := netip.ParseAddr(s)
	return err == nil
}

// isDNSName reports text that has the shape of a host name, and is not under eth.
func isDNSName(s string) bool {
	s = strings.TrimSuffix(s, ".")
	dot := strings.LastIndexByte(s, '.')
	if dot < 1 || strings.ContainsAny(s, " \t,;|\"") {
		return false
	}
	tld := s[dot+1:]
	return len(tld) > 1 && tld[0] > '9' && !strings.EqualFold(tld, "eth")
}

// isHostText reports a DNS name, or a link or the like to any name that has a dot.
func isHostText(s string) bool {
	host, ok := Host(s)
	if !ok {
		return isDNSName(s)
	}
	isAddress := strings.Contains(s, "@") && !strings.Contains(s, "/")
	return strings.Contains(s, "://") || isDNSName(host) && (!isAddress || !strings.ContainsAny(s, " \t,;|"))
}

// mostAreHosts decides for a whole list, so that an ENS list with a few labels such as "a@b.c" is left as it is.
func mostAreHosts(values []string) bool {
	hosts := 0
	for _, value := range values {
		if isHostText(value) {
			hosts++
		}
	}
	return hosts*2 > len(values)
}

// mostAreLinks is mostAreHosts where plain DNS names are no evidence.
func mostAreLinks(values []string) bool {
	links := 0
	for _, value := range values {
		if hasLinkSyntax(value) && isHostText(value) {
			links++
		}
	}
	return links*2 > len(values)
}

// listsLinks reports the start of a JSON array of strings, most of them links.
func listsLinks(sample []byte) bool {
	var values []string
	for i, part := range strings.Split(string(sample), `"`) {
		if i%2 == 1 {
			values = append(values, strings.ReplaceAll(part, `\/`, "/"))
		}
	}
	return mostAreLinks(values)
}
