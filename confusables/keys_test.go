package confusables_test

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/normalize"
)

// keyHashes has the hash of the sample's keys under each look.Version. Rows are added, and never changed:
// an index that holds other keys than the code now makes, under the same version, would miss its look-alikes.
var keyHashes = map[int]string{
	1: "31102117742a64d471eafb77",
	2: "5f20262e8128519abfda2e6f",
	3: "c7f3633db152278bb63b491d",
}

// keySample is every character of the first three planes, seeded names, and names past the limits on readings.
func keySample() []string {
	sample := slices.Collect(testenv.Names(21, 20_000))
	for r := rune(0); r < 0x30000; r++ {
		sample = append(sample, "r"+string(r)+"n")
	}
	manyReadings := "\u0431\u00f0\u04cf\u0433\u043f\u03b9\u0446"
	return append(sample, manyReadings, strings.Repeat(manyReadings, 200), "xn--wllet-4ve", "a\xffb")
}

func TestKeysChangeOnlyWithTheirVersion(t *testing.T) {
	sum := sha256.New()
	sample := keySample()
	custom := []confusables.Pair{{A: "3", B: "e"}, {A: "ax", B: "be"}, {A: "\u0436", B: "x"}}
	for _, options := range []confusables.Options{{}, {Profile: normalize.UTS46, Pairs: custom}} {
		m := matcher(t, options)
		for _, name := range sample {
			keys := m.Name(name).Keys(nil)
			slices.Sort(keys)
			testenv.Must(t, binary.Write(sum, binary.BigEndian, append(keys, 0)))
		}
	}
	got := fmt.Sprintf("%x", sum.Sum(nil)[:12])
	if got != keyHashes[look.Version] {
		const format = "the keys hash to %s, which is not the row of version %d: raise look.Version, and add a row"
		t.Errorf(format, got, look.Version)
	}
	for version, hash := range keyHashes {
		if version != look.Version && hash == got {
			t.Errorf("the keys are those of version %d, so stored indexes would be rebuilt for nothing", version)
		}
	}
}
