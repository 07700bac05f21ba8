package safe

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/testenv"
)

func TestText(t *testing.T) {
	for name, want := range map[string]string{
		"wallet":                    "wallet",
		"a b":                       "a b",
		" a ":                       `\u{20}a\u{20}`,
		"a\x1b[2J":                  `a\u{1B}[2J`,
		"a\u202eb":                  `a\u{202E}b`,
		"a\xff":                     `a\xFF`,
		`a\xFF`:                     `a\\xFF`,
		"\u0301a\u0301":             `\u{301}` + "a\u0301",
		"a\u0301\u0301\u0301\u0301": "a\u0301\u0301\u0301" + `\u{301}`,
	} {
		if got := Text(name); got != want {
			t.Errorf("Text(%+q) = %+q, want %+q", name, got, want)
		}
	}
}

func unescape(s string) string {
	return regexp.MustCompile(`\\(\\|x..|u\{\w+\})`).ReplaceAllStringFunc(s, func(escape string) string {
		n, _ := strconv.ParseInt(strings.Trim(escape[2:], "{}"), 16, 32)
		switch escape[1] {
		case 'x':
			return string([]byte{byte(n)})
		case 'u':
			return string(rune(n))
		}
		return `\`
	})
}

func TestEscapedNamesAreInertAndExact(t *testing.T) {
	for name := range testenv.Names(2, 2000) {
		for _, name := range []string{name, name[1:], `\u{` + name + `\`} {
			if got := unescape(Text(name)); got != name {
				t.Fatalf("%+q reads back as %+q", name, got)
			}
			for _, out := range []string{Text(name), Short(name, 3), Quote(name)} {
				if !utf8.ValidString(out) || strings.ContainsFunc(out, Hidden) {
					t.Fatalf("%+q gives %+q", name, out)
				}
			}
		}
	}
}

func TestShortAndMessage(t *testing.T) {
	if got := Short(strings.Repeat("ab", 50), 4); got != "abab... (100 bytes)" {
		t.Errorf("got %q", got)
	}
	if got := Message("a\\b\n\x1b"); got != "a\\b\n"+`\u{1B}` {
		t.Errorf("got %q", got)
	}
}

func TestUnescape(t *testing.T) {
	for _, name := range []string{"wallet", " a\u200d", "a\xff\\x41", `\u{41}`, "\u0301\x00"} {
		if got := Unescape(Text(name)); got != name {
			t.Errorf("%+q comes back as %+q", name, got)
		}
	}
	for _, text := range []string{`a\b`, `\x41`, `\u{`, `\u{200D`, `\x`} {
		if got := Unescape(text); got != text {
			t.Errorf("%+q, which Text never writes, becomes %+q", text, got)
		}
	}
}

func TestOnlyWhatCanBeSeenIsShownInASentence(t *testing.T) {
	for r, want := range map[rune]string{
		0xF6:   "\u00f6 (U+00F6 LATIN SMALL LETTER O WITH DIAERESIS)",
		0x301:  "\u25cc\u0301 (U+0301 COMBINING ACUTE ACCENT)",
		0x202E: "U+202E RIGHT-TO-LEFT OVERRIDE",
		' ':    "U+0020 SPACE",
	} {
		if got := Character(r); got != want {
			t.Errorf("got %+q, want %+q", got, want)
		}
	}
}
