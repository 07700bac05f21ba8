package main

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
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

var extras = regexp.MustCompile(`,"index_extras":.*`)

// nameLines is an export without what no release wrote in one.
func nameLines(t *testing.T, db string) string {
	return extras.ReplaceAllString(exportLines(t, db), "}")
}

func schemaOf(t *testing.T, db string) int {
	type stats struct {
		Schema int `json:"schema_version"`
	}
	return result[stats](t, "", "index", "stats", "--db", db)[0].Schema
}

// contents is an export with its extras apart, since which name carries them depends on the schema.
func contents(t *testing.T, db string) string {
	all := exportLines(t, db)
	return extras.ReplaceAllString(all, "}") + fmt.Sprint(extras.FindAllString(all, -1))
}

// migrated is what an index holds once it has migrated. The first release's has a name and that name's hash, which
// then become one entry.
func migrated(t *testing.T, db string) string {
	if schemaOf(t, db) > 1 {
		return contents(t, db)
	}
	golden, err := os.ReadFile("testdata/migrated.golden")
	testenv.Must(t, err)
	return string(golden) + fmt.Sprint(extras.FindAllString(exportLines(t, db), -1))
}

// migrateThroughKills kills a migration ever later, until one has ended.
func migrateThroughKills(t *testing.T, db string) {
	before, after, kills := contents(t, db), migrated(t, db), 0
	for delay := time.Duration(0); schemaOf(t, db) < store.SchemaVersion; delay += delay/20 + time.Millisecond {
		if contents(t, db) != before {
			t.Fatalf("a kill after %v damaged the index", delay)
		}
		cmd := command(t, "check", "x", "--db", db)
		testenv.Must(t, cmd.Start())
		time.Sleep(delay)
		testenv.Must(t, cmd.Process.Kill())
		_ = cmd.Wait() // it was killed
		kills++
	}
	if contents(t, db) != after || kills < 2 {
		t.Errorf("after %d kills, the index is\n%s", kills, contents(t, db))
	}
	result[counts](t, "", "review", "block", "nobody", "--db", db)
	if got := findingsOf(t, db, "nobody"); got != "blocked" {
		t.Errorf("a decision gives %s", got)
	}
}

func TestTheFirstReleasesIndexMigratesWhole(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db string) {
		released(t, db, "f9f2ab3")
		migrateThroughKills(t, db)
		const want = "lookalike; lookalike-protected; registered; invalid lookalike mixed-script"
		if got := findingsOf(t, db, "5hop c0inbase meadow \u043erchard"); got != want {
			t.Errorf("got %s", got)
		}
	})
}

// The migration is stopped for certain inside its transaction, between emptying the tables and refilling them.
func TestAMigrationUnderWayStopsNoReaderAndSurvivesAKill(t *testing.T) {
	for fixture, schema := range map[string]int{"f9f2ab3": 1, "53ff1c1": 2} {
		eachDatabase(t, func(t *testing.T, db string) {
			released(t, db, fixture)
			before, after := contents(t, db), migrated(t, db)
			cmd := exec.CommandContext(t.Context(), "migrate-halfway", db)
			follow(t, cmd)("halfway")
			if contents(t, db) != before {
				t.Errorf("%s: a reader does not see the index as it was", fixture)
			}
			testenv.Must(t, cmd.Process.Kill())
			_ = cmd.Wait() // it was killed
			if contents(t, db) != before || schemaOf(t, db) != schema {
				t.Errorf("%s: the kill changed the index", fixture)
			}
			findingsOf(t, db, "x")
			if contents(t, db) != after || schemaOf(t, db) != store.SchemaVersion {
				t.Errorf("%s: the next migration is not whole", fixture)
			}
		})
	}
}

func openerOf(db string) func(context.Context, string, registry.Options) (*registry.Index, error) {
	if strings.Contains(db, "://") {
		return postgres.Open
	}
	return sqlite.Open
}

// migrateHalfway is a program that waits in the midst of a migration.
func migrateHalfway() {
	wait := func(int) {
		fmt.Println("halfway")
		time.Sleep(time.Hour)
	}
	_, err := openerOf(os.Args[1])(context.Background(), os.Args[1], registry.Options{Rebuilding: wait})
	fmt.Println(err)
}

// A replica of the first release prepares this statement anew after a migration, and goes by the fingerprint in it.
func TestAnOldReplicaCanStillSeeThatItIsStale(t *testing.T) {
	path := filepath.Join(t.TempDir(), "names.db")
	released(t, path, "f9f2ab3")
	db, err := sql.Open("sqlite", path)
	testenv.Must(t, err)
	defer db.Close()
	const lookup = "SELECT fingerprint FROM meta UNION ALL " +
		"SELECT '' FROM keys JOIN names ON digest = name_digest WHERE key = 0"
	var before, after string
	testenv.Must(t, db.QueryRowContext(t.Context(), lookup).Scan(&before))
	findingsOf(t, path, "x")
	if err := db.QueryRowContext(t.Context(), lookup).Scan(&after); err != nil || after == before {
		t.Errorf("got %q, %v", after, err)
	}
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
func cursorOf(t *testing.T, db string) string {
	index, err := openerOf(db)(t.Context(), db, registry.Options{})
	testenv.Must(t, err)
	defer index.Close()
	cursor, err := (*store.Index)(index).Cursor(t.Context())
	testenv.Must(t, err)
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
			if nameLines(t, db) != string(export) {
				t.Errorf("%s is not read whole", fixture)
			}
			migrateThroughKills(t, db)
			if got := findingsOf(t, db, names); got != want {
				t.Errorf("%s: got %s", fixture, got)
			}
			if nameLines(t, db) != string(export) {
				t.Errorf("%s is not whole once its keys are rebuilt", fixture)
			}
			if wasSynced := fixture == "53ff1c1"; strings.Contains(cursorOf(t, db), `"chain_id":31337`) != wasSynced {
				t.Errorf("%s has the cursor %q", fixture, cursorOf(t, db))
			}
			copied := filepath.Join(t.TempDir(), "copy.db")
			profile := result[struct{ Profile string }](t, "", "index", "stats", "--db", db)[0].Profile
			result[counts](t, "", "index", "add", exportFile, "--db", copied, "--profile", profile)
			if nameLines(t, copied) != string(export) {
				t.Errorf("the export of %s does not load back", fixture)
			}
		})
	}
}
