package confusables_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/testenv"
)

// scoreRow is a pair whose level or score rests on one weight.
type scoreRow struct{ weight, a, b string }

var scoreRows = []scoreRow{
	{"weightInvisible", "wallet", "wal\u200blet"},
	{"weightCase", "wallet", "Wallet"},
	{"weightDigit", "\u0661\u0662", "\u06f1\u0662"},
	{"weightMapping", "wallet", "\uff57allet"},
	{"weightSpace", "wallet", "wallet "},
	{"weightDot", "wallet", "w\u1ea1llet"},
	{"weightAccent", "wallet", "w\u00e1llet"},
	{"weightPile", "wallet", "wa\u0330\u0301\u0308\u0302llet"},
	{"weightKashida", "\u0643\u062a\u0627\u0628", "\u0643\u062a\u0640\u0627\u0628"},
	{"weightTone", "\U0001f44d", "\U0001f44d\U0001f3fb"},
	{"weightGender", "\U0001f3c3\u200d\u2640", "\U0001f3c3\u200d\u2642"},
	{"weightJoiner", "\U0001f468\U0001f4bb", "\U0001f468\u200d\U0001f4bb"},
	{"weightOneL", "wallet", "wa1let"},
	{"weightZeroO", "coin", "c0in"},
	{"weightDollarS", "mosaic", "mo$aic"},
	{"weightOneI", "coin", "co1n"},
	{"weightIL", "mail", "mall"},
	{"weightInitialIL", "index", "lndex"},
	{"weightRNM", "market", "rnarket"},
	{"weightVVW", "wallet", "vvallet"},
	{"weightNNM", "market", "nnarket"},
	{"weightCLD", "dear", "clear"},
	{"weightNextUnicode", "\u0249", "\u025f"},
	// A threshold has a pair on each side of it.
	{"weightNearIdentical", "quay", "\u051buay"},
	{"weightNearIdentical", "\u0138", "\u043a"},
	{"weightNearIdentical", "\u30c8", "\u535c"},
	{"weightNearIdentical", "\u30cf", "\u516b"},
	{"weightNearIdentical", "ill", "i\u04cfl"},
	{"weightNearIdentical", "\u0138", "\u029e"},
	{"weightFaint", "1ove", "\u00a3ove"},
	{"weightFaint", "x1", "x\u0671"},
	{"weightSiblings", "\u00d7", "\u03d7"},
	{"weightSiblings", "\u00df", "\u0185"},
	{"weightFloor", "|", "\u00a1"},
	{"weightFloor", "\u00b9", "\u0131"},
	{"weightReordered", "1.\u0633.eth", "\u0633.1.eth"},
	{"weightUnaligned", "\U0001f1fa\u200d\U0001f1f2", "\U0001f1fa\U0001f1f2"},
	{"weightOfOthers", "wallet", "vva11et"},
	{"typicalLength", "wallet", "w\u00e1llet"},
	{"maxExposure", "o", "0"},
	{"minExposure", "decentralizedwallet", "decentralizedw\u00e1llet"},
	{"a prototype", "cat", "\u2ca5at"},
	{"an intentional twin", "\u00e6", "\u04d5"},
	{"a letter with an addition", "bank", "\u0253ank"},
	{"a small capital", "bank", "\u0299ank"},
	{"a spelling not to emit", "\u0906", "\u0905\u093e"},
}

func TestScores(t *testing.T) {
	var table strings.Builder
	for _, row := range scoreRows {
		c := confusables.Compare(row.a, row.b)
		const format = "%-26s %-10s %.3f %-9s %+q %+q\n"
		fmt.Fprintf(&table, format, row.weight, c.Level, c.Score, c.Spans[0].Cause, row.a, row.b)
	}
	// No confusable names are known to differ obviously, so that weight is taken from the alignment.
	var steps look.Table
	side := func(s string) look.Side {
		glyphs := look.AppendGlyphs(nil, s, 0)
		return look.Side{Source: s, Glyphs: glyphs, Readings: steps.AppendReadings(nil, glyphs)}
	}
	differences, _ := steps.Align(side("\u304b"), side("\u304c"), look.Confusable)
	fmt.Fprintf(&table, "weightObvious %.3f\n", look.Score(differences, 10))
	testenv.Golden(t, "testdata/scores.golden", table.String())
}

func TestEveryWeightHasAScoreRow(t *testing.T) {
	source, err := os.ReadFile("../internal/look/weights.go")
	testenv.Must(t, err)
	constants := regexp.MustCompile(`(?m)^\t(\w+) += [\d.]+`).FindAllStringSubmatch(string(source), -1)
	if len(constants) == 0 {
		t.Fatal("found no weights")
	}
	table, err := os.ReadFile("testdata/scores.golden")
	testenv.Must(t, err)
	for _, constant := range constants {
		if !regexp.MustCompile(`(?im)^` + constant[1] + ` `).Match(table) {
			t.Errorf("%s has no row", constant[1])
		}
	}
}
