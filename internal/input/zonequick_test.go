package input

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// readZone returns each name with its record, then the error without its column, and how many lines skipped the parser.
func readZone(source, origin string, needsParser bool) (found string, skipped int) {
	f := &file{Reader: new(Reader), yield: func(r Record, _ error) bool {
		found += fmt.Sprintln(r.Row, r.Name)
		return true
	}}
	z, text := &zone{file: f, seen: newNameSet(), apex: "com"}, newZoneText(strings.NewReader(source), '\n')
	text.needsParser = needsParser
	if err := z.read(text, origin); err != nil {
		found += strings.TrimRight(err.Error(), "0123456789")
	}
	return fmt.Sprint(found, z.hosts, z.records), text.skipped
}

func TestPlainDelegationsAreReadAsTheParserReadsThem(t *testing.T) {
	random := rand.New(rand.NewPCG(24, 1))
	pick := func(usual []string, rare ...string) string {
		if len(rare) > 0 && random.IntN(25) == 0 {
			return rare[random.IntN(len(rare))]
		}
		return usual[random.IntN(len(usual))]
	}
	name := func() string {
		label := pick([]string{"a", "B", "ns", "in", "7", "x-y"}, "", "@", `a\.b`, "a..b", "*", "$a", strings.Repeat("a", 64))
		return label + pick([]string{"", ".com.", ".COM.", fmt.Sprint(random.IntN(50))}, strings.Repeat(".abc", 62))
	}
	others := []string{
		"", " ", "; note", " ; note", "$ORIGIN net.", "$origin sub", "$ORIGIN .", "$TTL 60", "$GENERATE 1-3 g$ NS a.net.",
		" NS b.net.", "\tIN A 192.0.2.1", " ALIAS b.net.", "p NS (\nq.net.\n)", "t TXT \"a\nb NS c\n\"", "d DS 1 8 2 AB",
		"e TXT ( a\nf NS g.\n)", "h MX 1 a.net. ; (", "$ORIGIN org. ; note", "$ORIGIN ( org. )", "()", "() NS c.net.",
	}
	allSkipped := 0
	for range 4000 {
		var source string
		for range 12 {
			line := name() + pick([]string{" ", "\t", "  "}) + pick([]string{"", "900 "}, "1h ", "99999999999 ") +
				pick([]string{"", "IN ", "in\t"}, "CH ", "IN 5 ") + pick([]string{"NS ", "ns\t"}, "A ", "NS") + name() +
				pick([]string{""}, " ", " ; note", " more", ";")
			source += pick([]string{line, line, line, pick(others)}) + pick([]string{"\n"}, "\r\n")
		}
		origin := pick([]string{"com", "com."}, "", ".")
		want, _ := readZone(source, origin, true)
		got, skipped := readZone(source, origin, false)
		if got != want {
			t.Fatalf("under %q:\n%s\ngot:\n%s\nwant:\n%s", origin, source, got, want)
		}
		allSkipped += skipped
	}
	if allSkipped < 4000 {
		t.Errorf("only %d lines were read without the parser", allSkipped)
	}
}
