package scripts

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/ensscan/ensscan/internal/testenv"
)

func TestResolved(t *testing.T) {
	for hex, want := range map[string]string{
		"43 69 72 63 31 65": "Latn", "421 456 433 441 4C0 435": "Cyrl", "421 69 72 441 6C 435": "none",
		"1D5A2 1D5C2 1D5CB 1D5BC 1D5C5 1D5BE": "all", "3006 5207": "Hanb Hani Jpan Kore", "306D 30AC": "Jpan",
	} {
		if got := Resolved(testenv.Text(t, hex)).String(); got != want {
			t.Errorf("%s: got %s, want %s", hex, got, want)
		}
	}
}

func TestRestrictionLevel(t *testing.T) {
	for hex, want := range map[string]Level{
		"61 2665": Unrestricted, "61": ASCIIOnly, "3B3": SingleScript, "61 30A2 30FC": HighlyRestrictive,
		"61 31 661": ModeratelyRestrictive, "61 3B3": MinimallyRestrictive, "24": Unrestricted,
	} {
		if got := RestrictionLevel(testenv.Text(t, hex), nil); got != want {
			t.Errorf("%s: got %v, want %v", hex, got, want)
		}
	}
	if got := RestrictionLevel("a\u2665", NFKCCharacters()); got != SingleScript {
		t.Errorf("with its characters allowed: %v", got)
	}
}

func TestNumbersAndMarks(t *testing.T) {
	for _, tc := range []struct {
		find func(string) int
		hex  string
		want int
	}{
		{MixedNumbers, "31 967", 1},
		{MixedNumbers, "661 6F1", 2},
		{MixedNumbers, "660 61 669", -1},
		{MixedNumbers, "1D7CF 1D7D9", 4},
		{RepeatedMark, "E1 301", 2},
		{RepeatedMark, "61 300 301 302 303", -1},
		{RepeatedMark, "61 300 301 302 303 304", 9},
		{RepeatedMark, "E1 E1", -1},
		{HiddenMark, "69 307", 1},
		{HiddenMark, "69 320 307", 3},
		{HiddenMark, "6D 307", -1},
		{HiddenMark, "69 301 307", -1},
		{HiddenMark, "456 307", 2},
		{HiddenMark, "1ECB 307", 3},
	} {
		if got := tc.find(testenv.Text(t, tc.hex)); got != tc.want {
			t.Errorf("%s: got %d, want %d", tc.hex, got, tc.want)
		}
	}
}

func TestEveryCodePoint(t *testing.T) {
	read := func(file string) []string {
		values := make([]string, unicode.MaxRune+1)
		testenv.EachCodePoint(t, "upstream/unicode-17/"+file, func(r rune, value string) { values[r] = value })
		return values
	}
	script, extensions := read("Scripts.txt"), read("ScriptExtensions.txt")
	types, status := read("IdentifierType.txt"), read("IdentifierStatus.txt")
	sorted := func(words string) string {
		return strings.Join(slices.Compact(slices.Sorted(strings.FieldsSeq(words))), " ")
	}
	augment := strings.NewReplacer(
		"Hani", "Hani Hanb Jpan Kore",
		"Hira", "Hira Jpan",
		"Kana", "Kana Jpan",
		"Hang", "Hang Kore",
		"Bopo", "Bopo Hanb",
	)
	for r := range unicode.MaxRune + 1 {
		codes := cmp.Or(extensions[r], Of(r).Code())
		augmented := sorted(augment.Replace(codes))
		if codes == "Zyyy" || codes == "Zinh" {
			augmented = "all"
		}
		name := cmp.Or(script[r], "Unknown")
		if Of(r).String() != name || Extensions(r).String() != sorted(codes) || Augmented(r).String() != augmented {
			t.Fatalf("%U: got %v, %v and %v", r, Of(r), Extensions(r), Augmented(r))
		}
		allowed := status[r] == "Allowed"
		sameType := sorted(TypeOf(r).String()) == sorted(cmp.Or(types[r], "Not_Character"))
		if !sameType || IsAllowed(r) != allowed || unicode.Is(AllowedCharacters(), r) != allowed {
			t.Fatalf("%U: got %v, allowed %v", r, TypeOf(r), IsAllowed(r))
		}
	}
}
