package audit_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
	"github.com/ensscan/ensscan/skeleton"
)

// smallRegistry returns names made of a few parts, so that many of them are alike.
func smallRegistry(random *rand.Rand, m *confusables.Matcher, size int) []registry.Entry {
	pick := func(list string) string {
		parts := strings.Split(list, "|")
		return parts[random.IntN(len(parts))]
	}
	seen := map[string]bool{}
	var entries []registry.Entry
	for range size {
		name := pick("||||pay.|my-") + pick("zor|z0r|Zor|z\u043er|zo") + pick("mali|rnali|ma1i|mall|m\u00e1li") +
			pick("x|x|x|x\u200b|x-login") + pick("||.eth|.com|.evil.com")
		e := registry.Entry{Spelling: m.Spell(name)}
		if random.IntN(3) == 0 {
			e.Date = time.Unix(1e9+random.Int64N(5), 0).UTC()
		}
		if id := m.Name(name).ID(); !seen[id] {
			seen[id] = true
			entries = append(entries, e)
		}
	}
	return entries
}

func TestAuditAndCheckAgree(t *testing.T) {
	compared := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		m, err := confusables.NewMatcher(confusables.Options{Profile: normalize.Profiles()[seed%4]})
		testenv.Must(t, err)
		entries := smallRegistry(random, m, 14)
		protected := smallRegistry(random, m, random.IntN(3))
		minScore := float64(seed%3) * 0.3

		index := registry.New(m)
		_, err = index.Add(
			t.Context(),
			ordered.Concat(ordered.Of(entries...), registry.Protect(ordered.Of(protected...))),
		)
		testenv.Must(t, err)
		//nolint:staticcheck // an audit's names are stored, and so must be those of the check
		s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}, MinScore: minScore, Stored: true})
		testenv.Must(t, err)

		options := audit.Options{Matcher: m, Protected: protected, MinScore: minScore}
		members := map[string]audit.Member{}
		anchors := map[string]string{}
		for _, g := range run(t, ordered.Of(entries...), options).Groups {
			for _, member := range g.Members {
				members[member.Text] = member
				anchors[member.Text] = tld.Normalized(m, m.Read(g.Anchor.Spelling)).ID()
			}
		}
		for _, e := range entries {
			result, err := s.CheckEntry(t.Context(), e)
			testenv.Must(t, err)
			counting := slices.DeleteFunc(result.Matches, func(match screen.Match) bool { return match.Code == "" })
			member, isMember := members[e.Text]
			if !isMember { // of two names that tie, a check of either has the match, and a group has one as its anchor
				counting = slices.DeleteFunc(counting, func(match screen.Match) bool { return match.Undecided })
			}
			if isMember != (len(counting) > 0) {
				t.Fatalf(
					"seed %d: %+q is in a group: %v; its check has %d matches",
					seed,
					e.Text,
					isMember,
					len(counting),
				)
			}
			if !isMember {
				continue
			}
			compared++
			isAnchor := func(match screen.Match) bool {
				return tld.Normalized(m, m.Read(match.Spelling)).ID() == anchors[e.Text] && match.Kind == member.Kind &&
					match.Comparison.Level == member.Comparison.Level && match.Comparison.Score == member.Comparison.Score
			}
			if !slices.ContainsFunc(counting, isAnchor) || result.Verdict != member.Verdict {
				t.Fatalf(
					"seed %d: %+q is %+v under %+q, and its check has %+v",
					seed,
					e.Text,
					member,
					anchors[e.Text],
					counting,
				)
			}
		}
	}
	if compared < 300 {
		t.Errorf("only %d names matched", compared)
	}
}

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
