package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
)

// startChecker returns a function that asks a service for a name's verdict.
func startChecker(t *testing.T, db string, more ...string) func(name string) string {
	args := []string{"serve", "--db", db, "--listen", "127.0.0.1:0", "--log-level", "INFO"}
	_, await := start(t, append(args, more...)...)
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
			out, err := command(t, "index", "export", "--db", db, "-f", format).Output()
			if !strings.Contains(string(out), "kivo") {
				t.Errorf("%s: %v\n%s", format, err, out)
			}
		}
	})
}
