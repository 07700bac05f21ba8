package testenv

import (
	"os"
	"testing"
)

// Updating reports whether golden files are to be rewritten, which ENSSCAN_UPDATE=1 asks for.
func Updating() bool { return os.Getenv("ENSSCAN_UPDATE") == "1" }

// Golden fails the test unless the file at path holds got.
func Golden(t testing.TB, path, got string) {
	t.Helper()
	if Updating() {
		Must(t, os.WriteFile(path, []byte(got), 0o600))
	}
	want, err := os.ReadFile(path)
	if err != nil || got != string(want) {
		t.Errorf("%s differs (%v); ENSSCAN_UPDATE=1 rewrites it:\n%s", path, err, got)
	}
}
