package sqlite_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/registry/sqlite"
)

// testdata/v1.db was written by the first release. It must never be regenerated.
func TestVersion1Opens(t *testing.T) {
	data, err := os.ReadFile("testdata/v1.db")
	testenv.Must(t, err)
	path := filepath.Join(t.TempDir(), "v1.db")
	testenv.Must(t, os.WriteFile(path, data, 0o600))
	x, err := sqlite.Open(t.Context(), path, registry.Options{})
	testenv.Must(t, err)
	defer x.Close()
	var got []string
	for e, err := range x.All(t.Context()) {
		testenv.Must(t, err)
		line := fmt.Sprintf("%+q %q %v %q %d %d", e.Text, e.Parent, e.Protected(), e.Owner, e.Date.Year(), e.Row)
		got = append(got, line)
	}
	slices.Sort(got)
	want := []string{
		`"a\xffb" "eth" false "" 1 4`,
		`"coinbase" "eth" true "" 1 1`,
		`"shop.eth" "" false "0xa" 2021 2`,
		`"wallet\x00" "eth" false "0xb" 2022 3`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	for _, name := range []string{"5hop", "wa11et", "c0inbase.com", "coinbse"} { // the first needs its custom pair
		if candidates, err := x.Candidates(t.Context(), x.Matcher().Name(name)); err != nil || len(candidates) != 1 {
			t.Errorf("%s finds %v, %v", name, candidates, err)
		}
	}
}

func TestOtherFilesAreLeftAlone(t *testing.T) {
	ours, err := os.ReadFile("testdata/v1.db")
	testenv.Must(t, err)
	with := func(offset int, value byte) []byte {
		return slices.Replace(slices.Clone(ours), offset, offset+1, value)
	}
	for _, tc := range []struct {
		data []byte
		want error
	}{
		{bytes.Repeat([]byte("wallet\n"), 1000), registry.ErrForeign},
		{[]byte("a\n"), registry.ErrForeign},
		{[]byte("a"), registry.ErrForeign},
		{with(71, 0), registry.ErrForeign},
		{with(63, 99), registry.ErrNewerSchema},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, "file")
		testenv.Must(t, os.WriteFile(path, tc.data, 0o600))
		_, err := sqlite.Open(t.Context(), path, registry.Options{Create: true})
		after, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(dir); !errors.Is(err, tc.want) || !bytes.Equal(after, tc.data) || len(files) != 1 {
			t.Errorf("%.10q: got %v, want %v; the folder has %v", tc.data, err, tc.want, files)
		}
	}
}
