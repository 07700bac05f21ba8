package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/pgtest"
)

// startChecker returns a function that asks a service for a name's verdict.
func startChecker(t *testing.T, db string, more ...string) func(name string) string {
	_, await := start(
		t,
		append([]string{"serve", "--db", db, "--listen", "127.0.0.1:0", "--log-level", "INFO"}, more...)...)
	url := regexp.MustCompile(`http://[\d.:]+`).FindString(await("listening"))
	return func(name string) string {
		body, err := post(t, url+"/v1/check", fmt.Appendf(nil, `{"name":%q}`, name))
		testenv.Must(t, err)
		return testenv.JSON[struct{ Verdict string }](t, body)[0].Verdict
	}
}

func TestReadsNeverWriteAndReplicasTakeUpPairs(t *testing.T) {
	type stats struct{ Fingerprint string }
	eachDatabase(t, func(t *testing.T, db string) {
		result[counts](t, "shop\n5hop\nsale\n", "index", "add", "--db", db)
		pairs := writeFile(t, "5 ; s\n")
		check := startChecker(t, db, "--registry", writeFile(t, "store\n"))
		before := result[stats](t, "", "index", "stats", "--db", db)[0]
		for _, args := range [][]string{{"audit"}, {"pairs"}, {"variants", "shop", "--limit", "5000"}} {
			out, err := command(t, append(args, "--db", db, "--lookalikes", pairs)...).Output()
			if err != nil || !strings.Contains(string(out), "[5]hop") {
				t.Errorf("%s did not use the pairs: %v\n%.500s", args[0], err, out)
			}
		}
		if result[stats](t, "", "index", "stats", "--db", db)[0] != before || check("5ale") != "allow" {
			t.Fatal("a read changed the index")
		}
		out, err := command(t, "check", "other", "--db", db, "--lookalikes", pairs).CombinedOutput()
		if err != nil || !strings.Contains(string(out), "1 added, 0 removed") {
			t.Errorf("check does not say what it changed: %v\n%s", err, out)
		}
		if got := check("5ale") + " " + check("5tore"); got != "review review" {
			t.Errorf("the replica answers %q", got)
		}
	})
}

func exportLines(t *testing.T, db string) string {
	out, err := command(t, "index", "export", "--db", db, "-f", "jsonl").Output()
	testenv.Must(t, err)
	return strings.Join(slices.Sorted(strings.Lines(string(out))), "")
}

func TestAnExportLoadsBackEqual(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db string) {
		const names = `[{"name":"a\ud800","owner":"\udc00 x","date":"2020-01-02","expiry":"2021-01-02","rank":3},` +
			`{"name":""},{"name":" b "},{"name":"https://c.com/"},{"name":"name"},{"name":"pay.d.eth"}]`
		result[counts](t, names, "index", "add", "--db", db)
		result[counts](t, "e.f\n"+hashed("g")+"\n", "index", "add", "--labels", "--parent", "base.eth", "--db", db)
		result[counts](t, "kivo\nzorvanex.com\n", "index", "add", "--protected", "--db", db)
		want, copied := exportLines(t, db), filepath.Join(t.TempDir(), "copy.db")
		result[counts](t, want, "index", "add", "--db", copied)
		if got := exportLines(t, copied); got != want || strings.Count(want, "\n") != 10 {
			t.Errorf("got\n%swant\n%s", got, want)
		}
		for _, format := range []string{"table", "json", "csv", "markdown", "html"} {
			if out, err := command(
				t,
				"index",
				"export",
				"--db",
				db,
				"-f",
				format,
			).Output(); !strings.Contains(
				string(out),
				"kivo",
			) {
				t.Errorf("%s: %v\n%s", format, err, out)
			}
		}
	})
}

// released puts the index that the release f9f2ab3 wrote at db.
func released(t *testing.T, db string) {
	fixture := filepath.Join(testenv.Root(t), "registry", "testdata", "f9f2ab3")
	if strings.Contains(db, "://") {
		statements, err := os.ReadFile(fixture + ".sql")
		testenv.Must(t, err)
		pgtest.Exec(t, db, string(statements))
		return
	}
	data, err := os.ReadFile(fixture + ".db")
	testenv.Must(t, err)
	testenv.Must(t, os.WriteFile(db, data, 0o644))
}

func TestAReleasedIndexMigratesWholeThroughKills(t *testing.T) {
	type stats struct {
		Schema int `json:"schema_version"`
		Pairs  int `json:"custom_pairs"`
	}
	eachDatabase(t, func(t *testing.T, db string) {
		released(t, db)
		before, kills := exportLines(t, db), 0
		for delay := time.Duration(0); result[stats](t, "", "index", "stats", "--db", db)[0].Schema == 1; delay += delay/20 + time.Millisecond {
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
		type check struct{ Findings []struct{ Code string } }
		got := fmt.Sprint(
			result[check](t, "5hop\nc0inbase\nmeadow\n\u043erchard\n", "check", "--db", db, "--fail-on", "never"),
		)
		if want := "[{[{lookalike}]} {[{lookalike-protected}]} {[{registered}]} {[{invalid} {lookalike} {mixed-script}]}]"; got != want {
			t.Errorf("got %s", got)
		}
	})
}
