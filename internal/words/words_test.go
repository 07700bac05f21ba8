package words

import (
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
)

func TestEveryOrdinaryWordAndNoName(t *testing.T) {
	list := strings.Fields(string(testenv.Shared(t, "upstream/words/en_US-large.txt")))
	listed := map[string]bool{}
	for _, word := range list {
		listed[word] = true
	}
	for _, word := range list {
		small := strings.ToLower(word)
		if len(word) < 4 || len(word) > 16 || strings.Trim(small, "abcdefghijklmnopqrstuvwxyz") != "" ||
			!strings.ContainsAny(small, "aeiouy") {
			continue
		}
		if Is(small) != listed[small] || Is(small+"q") != listed[small+"q"] {
			t.Fatalf("%s: got %v", small, Is(small))
		}
	}
}

func TestSplitAndBits(t *testing.T) {
	for text, want := range map[string][]int{
		"pearlharbor": {5, 11}, "mybrightwallet": {2, 8, 14}, "zorvanex": nil, "": nil, "a\xff": nil,
	} {
		if got := Split(nil, text); !slices.Equal(got, want) {
			t.Errorf("%q splits at %v", text, got)
		}
	}
	if WordBits("lndex") <= WordBits("index") || WordBits("wal1et") <= WordBits("wallet") {
		t.Error("the letter model prefers an odd spelling")
	}
}
