package ucd

import (
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
)

func TestDescribe(t *testing.T) {
	for r, want := range map[rune]string{
		0:        "U+0000 NULL",
		0x80:     "U+0080 <control>",
		0xD4DB:   "U+D4DB HANGUL SYLLABLE PWILH",
		0x4E00:   "U+4E00 CJK UNIFIED IDEOGRAPH-4E00",
		0xF900:   "U+F900 CJK COMPATIBILITY IDEOGRAPH-F900",
		0xE000:   "U+E000 <private use>",
		0x10FFFF: "U+10FFFF <unassigned>",
		0xDCFF:   "0xFF <not UTF-8>",
	} {
		if got := Describe(r); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEveryName(t *testing.T) {
	for _, row := range testenv.Rows(t, "upstream/unicode-17/UnicodeData.txt") {
		if want := row.Fields[1]; want[0] != '<' && Name([]rune(testenv.Text(t, row.Fields[0]))[0]) != want {
			t.Fatalf("%s is not named %s", row.Fields[0], want)
		}
	}
}
