package main

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/look/pairlist"
	"github.com/ensscan/ensscan/internal/testenv"
)

func TestDownload(t *testing.T) {
	requests := 0
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests++
		if r.URL.Path != "/files/good.txt" {
			http.NotFound(w, r)
			return
		}
		fmt.Fprint(w, "content")
	}))
	defer server.Close()
	dir, sum := t.TempDir(), fmt.Sprintf("%x", sha256.Sum256([]byte("content")))
	load := func(line string, download bool) (string, error) {
		sources, err := parseSources("# a list\nfrom " + server.URL + "/files/ MIT\n" + line)
		testenv.Must(t, err)
		files, err := loadSources(t.Context(), dir, sources, download)
		return string(files["u/a.txt"]), err
	}
	refused := func(line string, download bool, want string) {
		t.Helper()
		if _, err := load(line, download); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
	good := "u/a.txt " + sum + " good.txt"
	refused(good, false, "add -download")
	refused("u/a.txt "+sum+" gone.txt", true, "404")
	refused("u/a.txt 00 good.txt", true, "SHA-256 is "+sum)
	if left, _ := filepath.Glob(filepath.Join(dir, "u", "*")); len(left) > 0 || requests != 2 {
		t.Errorf("after %d requests, unverified files were kept: %v", requests, left)
	}
	for range 2 {
		if got, err := load(good, true); got != "content" || err != nil || requests != 3 {
			t.Errorf("got %q, %v, after %d requests", got, err, requests)
		}
	}
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "u", "a.txt"), []byte("altered"), 0o600))
	refused(good, true, "SHA-256")
}

func sharedInputs(t *testing.T) *inputs {
	in, err := readInputs(testenv.SharedPath(t, "upstream"), testenv.Root(t), false)
	testenv.Must(t, err)
	t.Cleanup(func() { testenv.Must(t, in.err) })
	return in
}

func TestDraftIsDerivedExactly(t *testing.T) {
	in := sharedInputs(t)
	got := deriveDraft(in)
	want := decodeJSON[struct {
		Valid, Ignored, CM []rune
		Mapped             []mapping
	}](in, "draft/chars.json")
	same := func(set runeSet, list []rune) bool { return maps.Equal(set, setOf(list...)) }
	sameSets := same(got.valid, want.Valid) && same(got.ignored, want.Ignored) && same(got.marks, want.CM)
	if !sameSets || !maps.EqualFunc(got.mapped, mappingsOf(want.Mapped), slices.Equal) {
		t.Errorf("derived %d valid, %d ignored, %d marks and %d mapped; chars.json has %d, %d, %d and %d",
			len(got.valid), len(got.ignored), len(got.marks), len(got.mapped),
			len(want.Valid), len(want.Ignored), len(want.CM), len(want.Mapped))
	}
	emoji := decodeJSON[[][]rune](in, "draft/emoji.json")
	slices.SortFunc(emoji, slices.Compare)
	slices.SortFunc(got.emoji, slices.Compare)
	if !slices.EqualFunc(got.emoji, emoji, slices.Equal) {
		t.Errorf("derived %d emoji that are not the %d of emoji.json", len(got.emoji), len(emoji))
	}
}

// A new Unicode version fails this test with the letters that still need a decision.
func TestEveryAcceptedLetterIsDecided(t *testing.T) {
	in := sharedInputs(t)
	u := loadUnicode(in)
	g, ens, dns := buildLookGraph(in, u, nil), ensip15(in, u), uts46(in, u)
	pairs, err := pairlist.Parse(in.file(lookalikeList))
	testenv.Must(t, err)
	listed := runeSet{}
	for _, p := range pairs {
		listed[[]rune(p.From)[0]] = true
	}
	alphabets := []string{"Latin", "Greek", "Cyrillic"}
	for r := rune(0x80); r < codeSpace; r++ {
		accepted := ens.valid[r] || dns.valid[r]
		if !accepted || !slices.Contains(alphabets, u.script[r]) || u.category[r][0] != 'L' {
			continue
		}
		if !u.decomposes(r) && len(g.steps[r]) == 0 && !listed[r] {
			t.Errorf("%U %s has no rule, and no line in %s", r, u.name[r], lookalikeList)
		}
	}
}

func TestCheckFindsAStaleTable(t *testing.T) {
	root, f := t.TempDir(), newFile("pkg/tables.go", "a test")
	testenv.Must(t, os.Mkdir(filepath.Join(root, "pkg"), 0o700))
	testenv.Must(t, save(f, root, false))
	testenv.Must(t, save(f, root, true))
	f.text("more", "data")
	if err := save(f, root, true); err == nil || !strings.Contains(err.Error(), "out of date") {
		t.Errorf("got %v", err)
	}
}
