package brand

import (
	"testing"

	"github.com/ensscan/ensscan/internal/verdict"
)

func TestWhichStretchOfANameIsTheHit(t *testing.T) {
	for _, tc := range []struct{ brand, text, want string }{
		{"zorvanexio", "zorvanex.io", "zorvanex.io"}, // the suffix completes it
		{"zorvanex quillbrim", "zorvanexloginquillbrim.com", "zorvanexloginquillbrim"},
		{"zorvanex", "w.zorvanex.com", "zorvanex"},
		{"zorvanex", "zorvanex.com", "zorvanex"}, // and not also "orvanex"
	} {
		hits := new(Scanner).hits(compile(tc.brand+".net"), tc.text)
		if best := evidenceOf(compile(tc.brand+".net"), tc.text); tc.text[best.Start:best.End] != tc.want {
			t.Errorf("%s in %s: got %q", tc.brand, tc.text, tc.text[best.Start:best.End])
		}
		if tc.brand == "zorvanex" && len(hits) != 1 {
			t.Errorf("%s in %s: got %+v", tc.brand, tc.text, hits)
		}
	}
}

func TestSignsOfAnAlignment(t *testing.T) {
	set := compile("zorvanex.com")
	for text, want := range map[string][2]bool{
		"zorvanex-login.com": {false, false},
		"z0rvanex-login.com": {true, false},
		"zorvnex-login.com":  {false, false},
		"korvanex-login.com": {false, true},
	} {
		hit := evidenceOf(set, text)
		if got := [2]bool{hit.Signs[HasDisguise] > 0, hit.Signs[HasFirstTypo] > 0}; got != want || hit.End == 0 {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestEachSensitivityNeedsLessThanTheOneBelow(t *testing.T) {
	at := learned.Needed.At
	low, normal, high := at(verdict.SensitivityLow), at(verdict.SensitivityNormal), at(verdict.SensitivityHigh)
	if low <= normal || normal <= high || learned.Needed.LowestFor(normal) != verdict.SensitivityNormal {
		t.Errorf("got %d, %d and %d", low, normal, high)
	}
}
