// Package testenv gives tests what a fresh machine may lack: the shared data,
// PostgreSQL and a browser. A test skips without them, or fails if CI is "true".
package testenv

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/unicode/ucdfile"
)

// Missing skips the test for the given reason, or fails it under CI.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// Root returns the folder of the main module.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "data", "sources.txt")); err == nil {
			return dir
		}
	}
	t.Fatalf("not inside the ensscan module: %v", err)
	return ""
}

// SharedPath returns the path of a file in the shared data folder, which is
// $ENSSCAN_SHARED or else "shared" beside the checkout.
func SharedPath(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("ENSSCAN_SHARED")
	if dir == "" {
		dir = filepath.Join(Root(t), "..", "shared")
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil {
		Missing(t, "needs "+name+" from the shared data; see docs/architecture.md")
	}
	return path
}

// Shared returns the content of a shared file, unpacked if it is gzipped.
func Shared(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(SharedPath(t, name))
	Must(t, err)
	if strings.HasSuffix(name, ".gz") {
		z, err := gzip.NewReader(bytes.NewReader(data))
		Must(t, err)
		data, err = io.ReadAll(z)
		Must(t, err)
	}
	return data
}

// Must ends the test if err is not nil.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Rows returns the data lines of a shared Unicode file.
func Rows(t testing.TB, name string) []ucdfile.Row {
	t.Helper()
	return ucdfile.Parse(Shared(t, name))
}

// Text reads code points written in hex.
func Text(t testing.TB, hex string) string {
	t.Helper()
	runes, err := ucdfile.Sequence(hex)
	Must(t, err)
	return string(runes)
}

// JSON decodes each JSON value in data.
func JSON[T any](t testing.TB, data []byte) []T {
	t.Helper()
	var values []T
	for d := json.NewDecoder(bytes.NewReader(data)); d.More(); {
		var value T
		Must(t, d.Decode(&value))
		values = append(values, value)
	}
	return values
}

// Corpus returns the real ENS labels, shuffled the same way each time.
func Corpus(t testing.TB) []string {
	t.Helper()
	labels := JSON[[]string](t, Shared(t, "corpus/ens-labels.json.gz"))[0]
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(labels), func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
	return labels
}

// EachCodePoint calls visit with the second column of a shared Unicode file, for each code point that it lists.
func EachCodePoint(t testing.TB, name string, visit func(r rune, value string)) {
	t.Helper()
	for _, row := range Rows(t, name) {
		first, last, err := ucdfile.Range(row.Fields[0])
		Must(t, err)
		for r := first; r <= last && !row.Missing; r++ {
			visit(r, row.Fields[1])
		}
	}
}
