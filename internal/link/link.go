// Package link finds the host in a link, an e-mail address, a wildcard or a defanged name.
package link

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ensscan/ensscan/internal/name"
)

// Reading is one way to take a link.
type Reading struct {
	Host string
	// User is what stands before the @ of a link, decoded. A reader may take it for the host.
	User string
}

// refang undoes the ways in which reports keep a link from being followed.
var refang = strings.NewReplacer(
	" [.] ", ".", "[.]", ".", "(.)", ".", "{.}", ".", `\.`, ".",
	"[dot]", ".", "(dot)", ".", "{dot}", ".", "[DOT]", ".", "(DOT)", ".",
	"[:]", ":", "[://]", "://", "[:/]", ":/", "[/]", "/",
	"[@]", "@", "[at]", "@", "(at)", "@",
)

// Read returns where a text leads, or nothing if it is a plain name or no link at all.
//
// The first reading is a browser's, by the WHATWG URL Standard: https://a.com@b.net/ leads to b.net. If the text could
// also be defanged, and then leads elsewhere, that reading follows. So https://a.com\.b.net/ gives a.com, where a
// browser stops at the backslash, and then a.com.b.net.
func Read(s string) []Reading {
	if !HasSyntax(s) {
		return nil
	}
	text := trimmed(s)
	live, isLive := read(text, false)
	defanged, isDefanged := read(refang.Replace(text), true)
	// What a browser makes of a\.com or a(.)com is not a name that anyone holds.
	couldBeHeld := strings.ContainsAny(live.Host, name.AnyStops) && refang.Replace(live.Host) == live.Host
	isLive = isLive && (!isDefanged || couldBeHeld)
	var readings []Reading
	if isLive && live.Host != s {
		readings = append(readings, live)
	}
	if isDefanged && defanged.Host != s && (!isLive || defanged.Host != live.Host) {
		readings = append(readings, defanged)
	}
	return readings
}

// Host returns the host of the first reading.
func Host(s string) (string, bool) {
	readings := Read(s)
	if len(readings) == 0 {
		return "", false
	}
	return readings[0].Host, true
}

// User returns what stands before the @ of a link, in the reading that has a given host.
func User(s, host string) string {
	if !strings.Contains(s, "@") && !strings.Contains(s, "[at]") && !strings.Contains(s, "(at)") {
		return ""
	}
	for _, reading := range Read(s) {
		if reading.Host == host {
			return reading.User
		}
	}
	return ""
}

// HasSyntax is false for nearly every plain name.
func HasSyntax(s string) bool {
	for i := range len(s) {
		switch s[i] {
		case '/', '\\', '@', ':', '?', '#', '*', '[', '(', '{', '<':
			return true
		}
	}
	return strings.HasPrefix(s, ".")
}

// HasScheme reports text that starts as a link does, defanged or not.
func HasScheme(s string) bool {
	_, kind := withoutScheme(refang.Replace(s))
	return kind != noScheme
}

var withoutBreaks = strings.NewReplacer("\t", "", "\n", "", "\r", "")

// trimmed takes off what a browser ignores, and the angle brackets of a mail.
func trimmed(s string) string {
	s = strings.TrimFunc(s, func(r rune) bool { return r <= ' ' })
	if inner, ok := strings.CutPrefix(s, "<"); ok {
		s = strings.TrimSuffix(inner, ">")
	}
	return withoutBreaks.Replace(s)
}

func read(text string, isDefanged bool) (Reading, bool) {
	authority, kind := withoutScheme(text)
	ends := `/\?#`
	if kind == otherScheme && !isDefanged {
		ends = "/?#"
	}
	end := strings.IndexAny(authority, ends)
	if end >= 0 {
		authority = authority[:end]
	}
	at := strings.LastIndexByte(authority, '@')
	r := Reading{Host: authority[at+1:]}
	if host, port, ok := strings.Cut(r.Host, ":"); ok && strings.Trim(port, "0123456789") == "" {
		r.Host = host
	}
	// With no scheme, it is the path that tells a.com@b.net/x from an e-mail address.
	if kind == webScheme || kind == otherScheme || kind == noScheme && end >= 0 && at >= 0 {
		r.Host, r.User = percentDecoded(r.Host), percentDecoded(authority[:max(at, 0)])
	}
	r.Host = strings.TrimPrefix(strings.TrimPrefix(r.Host, "*"), ".")
	isName := r.Host != "" && (kind != noScheme || strings.ContainsAny(r.Host, name.AnyStops))
	return r, isName && !strings.ContainsAny(r.Host, " :[]")
}

type schemeKind uint8

const (
	noScheme schemeKind = iota
	// webScheme is one that the standard calls special. It needs no slashes, and a backslash counts as one.
	webScheme
	mailScheme
	otherScheme
)

var webSchemes = []string{"http", "https", "hxxp", "hxxps", "ftp", "ws", "wss"}

// withoutScheme takes the scheme and its slashes off a link.
func withoutScheme(s string) (string, schemeKind) {
	scheme, rest, found := strings.Cut(s, ":")
	scheme = strings.ToLower(scheme)
	switch {
	case strings.HasPrefix(s, "//"):
		return strings.TrimLeft(s, `/\`), webScheme
	case !found || strings.Trim(scheme, "abcdefghijklmnopqrstuvwxyz0123456789+-*[]_") != "":
		return s, noScheme
	case slices.Contains(webSchemes, scheme):
		return strings.TrimLeft(rest, `/\`), webScheme
	case scheme == "mailto":
		return strings.TrimLeft(rest, "/"), mailScheme
	case strings.HasPrefix(rest, "//"):
		return strings.TrimLeft(rest, "/"), otherScheme
	}
	return s, noScheme
}

// percentDecoded leaves a % that starts no escape as it is, as the standard does.
func percentDecoded(s string) string {
	if !strings.Contains(s, "%") {
		return s
	}
	decoded := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c == '%' && i+2 < len(s) {
			if code, err := strconv.ParseUint(s[i+1:i+3], 16, 8); err == nil {
				c, i = byte(code), i+2
			}
		}
		decoded = append(decoded, c)
	}
	return string(decoded)
}

// Protected returns the name that an entry of a protected list stands for.
// That is the host of a link, with no spaces around it and no "www.", so that it covers the whole domain.
func Protected(entry string) string {
	const www = "www."
	// A protected name is trusted, so a link that could lead to two places protects the one that was meant.
	if readings := Read(entry); len(readings) > 0 && strings.Contains(readings[len(readings)-1].Host, ".") {
		entry = readings[len(readings)-1].Host
	}
	entry = strings.TrimSpace(entry)
	for len(entry) > len(www) && strings.EqualFold(entry[:len(www)], www) {
		if !strings.Contains(strings.Trim(entry[len(www):], "."), ".") {
			break
		}
		entry = entry[len(www):]
	}
	return entry
}
