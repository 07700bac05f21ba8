package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/pgtest"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/registry/postgres"
	"github.com/ensscan/ensscan/registry/sqlite"
)

// released puts at db an index that a release wrote, and returns the path of its files without their extension.
func released(t *testing.T, db, name string) string {
	fixture := filepath.Join(testenv.Root(t), "registry", "testdata", name)
	if strings.Contains(db, "://") {
		statements, err := os.ReadFile(fixture + ".sql")
		testenv.Must(t, err)
		pgtest.Exec(t, db, string(statements))
		return fixture
	}
	data, err := os.ReadFile(fixture + ".db")
	testenv.Must(t, err)
	testenv.Must(t, os.WriteFile(db, data, 0o644))
	return fixture
}

func TestAReleasedIndexMigratesWholeThroughKills(t *testing.T) {
	type stats struct {
		Schema int `json:"schema_version"`
		Pairs  int `json:"custom_pairs"`
	}
	eachDatabase(t, func(t *testing.T, db string) {
		released(t, db, "f9f2ab3")
		before, kills := exportLines(t, db), 0
		schema := func() int { return result[stats](t, "", "index", "stats", "--db", db)[0].Schema }
		for delay := time.Duration(0); schema() == 1; delay += delay/20 + time.Millisecond {
			if exportLines(t, db) != before {
				t.Fatalf("a kill after %v damaged the index", delay)
			}
			cmd := command(t, "check", "x", "--db", db)
			testenv.Must(t, cmd.Start())
			time.Sleep(delay)
			testenv.Must(t, cmd.Process.Kill())
			_ = cmd.Wait() // it was killed
			kills++
		}
		if s := result[stats](t, "", "index", "stats", "--db", db)[0]; s.Pairs != 1 || kills < 2 {
			t.Errorf("after %d kills: %+v", kills, s)
		}
		testenv.Golden(t, "testdata/migrated.golden", exportLines(t, db))
		const want = "lookalike; lookalike-protected; registered; invalid lookalike mixed-script"
		if got := findingsOf(t, db, "5hop c0inbase meadow \u043erchard"); got != want {
			t.Errorf("got %s", got)
		}
	})
}

// findingsOf checks some names, and returns the codes of each.
func findingsOf(t *testing.T, db, names string) string {
	type check struct{ Findings []struct{ Code string } }
	var all []string
	lines := strings.ReplaceAll(names, " ", "\n")
	for _, c := range result[check](t, lines, "check", "--db", db, "--fail-on", "never") {
		var codes []string
		for _, f := range c.Findings {
			codes = append(codes, f.Code)
		}
		all = append(all, strings.Join(codes, " "))
	}
	return strings.Join(all, "; ")
}

// cursorOf returns where an index's sync has got to.
func cursorOf(t *testing.T, db string) (cursor string) {
	open := sqlite.Open
	if strings.Contains(db, "://") {
		open = postgres.Open
	}
	index, err := open(t.Context(), db, registry.Options{})
	testenv.Must(t, err)
	defer index.Close()
	testenv.Must(t, (*store.Index)(index).Update(t.Context(), nil, func(tx store.Tx) (err error) {
		cursor, err = tx.Cursor(t.Context())
		return err
	}))
	return cursor
}

// Beside each index is its export, which the same release wrote.
func TestTheSecondReleasesIndexesOpenWhole(t *testing.T) {
	const want = "lookalike; lookalike-protected; registered; "
	for fixture, names := range map[string]string{
		"53ff1c1":     "5hop z0rvanex meadow 1apsed",
		"53ff1c1-dns": "5hop z0rvanex Meadow.NET 1apsed.org",
	} {
		eachDatabase(t, func(t *testing.T, db string) {
			exportFile := released(t, db, fixture) + ".jsonl"
			export, err := os.ReadFile(exportFile)
			testenv.Must(t, err)
			if exportLines(t, db) != string(export) {
				t.Errorf("%s is not read whole", fixture)
			}
			if got := findingsOf(t, db, names); got != want {
				t.Errorf("%s: got %s", fixture, got)
			}
			if exportLines(t, db) != string(export) {
				t.Errorf("%s is not whole once its keys are rebuilt", fixture)
			}
			if wasSynced := fixture == "53ff1c1"; strings.Contains(cursorOf(t, db), `"chain_id":31337`) != wasSynced {
				t.Errorf("%s has the cursor %q", fixture, cursorOf(t, db))
			}
			copied := filepath.Join(t.TempDir(), "copy.db")
			profile := result[struct{ Profile string }](t, "", "index", "stats", "--db", db)[0].Profile
			result[counts](t, "", "index", "add", exportFile, "--db", copied, "--profile", profile)
			if exportLines(t, copied) != string(export) {
				t.Errorf("the export of %s does not load back", fixture)
			}
		})
	}
}
