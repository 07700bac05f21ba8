package audit_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
	"github.com/ensscan/ensscan/skeleton"
)

// listedPairs returns texts that the lists in data/ call alike, each inside a label of its own.
func listedPairs(t *testing.T, list string) [][2]string {
	data, err := os.ReadFile(filepath.Join(testenv.Root(t), "data", list))
	testenv.Must(t, err)
	lines, err := pairlist.Parse(data)
	testenv.Must(t, err)
	var pairs [][2]string
	for _, line := range lines {
		if line.To != "nothing" {
			pairs = append(pairs, [2]string{line.From, line.To})
		}
	}
	return pairs
}

// requireRecall fails for each pair that an audit or a check does not find. The pairs come from the data,
// and not from the keys, so one that the keys miss cannot pass.
func requireRecall(t *testing.T, pairs [][2]string) {
	t.Helper()
	m, err := confusables.NewMatcher(confusables.Options{Labels: true})
	testenv.Must(t, err)
	var originals, all []string
	for i, pair := range pairs {
		// These letters pass for no other, so each pair has keys of its own.
		prefix := strings.NewReplacer("0", "x", "1", "z").Replace(strconv.FormatInt(int64(i), 2)) + "-"
		pairs[i] = [2]string{prefix + pair[0], prefix + pair[1]}
		originals = append(originals, pairs[i][1])
		all = append(all, pairs[i][:]...)
	}
	list, err := audit.Pairs(t.Context(), registry.Entries(m, all...), audit.Options{Matcher: m})
	testenv.Must(t, err)
	audited := map[[2]string]bool{}
	for p := range list.All() {
		audited[[2]string{p.A.Text, p.B.Text}] = true
		audited[[2]string{p.B.Text, p.A.Text}] = true
	}
	index := registry.New(m)
	_, err = index.Add(t.Context(), registry.Entries(m, originals...))
	testenv.Must(t, err)
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
	testenv.Must(t, err)
	for _, pair := range pairs {
		result, err := s.Check(t.Context(), pair[0])
		testenv.Must(t, err)
		if !audited[pair] || len(result.Matches) != 1 {
			t.Errorf("%+q: the audit finds it: %v; the check has %d matches", pair, audited[pair], len(result.Matches))
		}
	}
	if len(pairs) < 100 {
		t.Errorf("only %d pairs were tried", len(pairs))
	}
}

func TestRecallOfTheListedPairs(t *testing.T) {
	requireRecall(t, slices.Concat(listedPairs(t, "lookalikes.txt"), listedPairs(t, "emoji.txt")))
}

func TestRecallOfUnicodesConfusables(t *testing.T) {
	var pairs [][2]string
	for _, row := range testenv.Rows(t, "upstream/unicode-17/confusables.txt") {
		from, to := testenv.Text(t, row.Fields[0]), testenv.Text(t, row.Fields[1])
		// A skeleton applies NFD and display order first, so it does not take every line as it stands.
		if skeleton.Of("x-"+from) == skeleton.Of("x-"+to) {
			pairs = append(pairs, [2]string{from, to})
		}
	}
	requireRecall(t, pairs)
}
