package main

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
)

type alert struct{ Input string }

func TestAKilledWatchDropsNoAlert(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db string) {
		const cases = 3000
		var feed strings.Builder
		for i := range cases {
			fmt.Fprintf(&feed, "zorvanex.n%d.com\n", i)
		}
		args := []string{"watch", writeFile(t, feed.String()), "--db", db, "--profile", "uts46"}
		args = append(args, "--protect", writeFile(t, "zorvanex.com\n"))
		alerted := map[string]bool{}
		// The pipe is full when each run is killed, so it dies in the midst of its alerts.
		for _, last := range []string{"n10.com", "n700.com", "n1600.com"} {
			cmd, await := start(t, append(args, "-f", "jsonl")...)
			for _, a := range testenv.JSON[alert](t, []byte(await(last))) {
				alerted[a.Input] = true
			}
			testenv.Must(t, cmd.Process.Kill())
			_ = cmd.Wait() // it was killed
		}
		for _, a := range result[alert](t, "", args...) {
			alerted[a.Input] = true
		}
		if again := result[alert](t, "", args...); len(alerted) != cases || len(again) > 0 {
			t.Errorf("%d were alerted, and then %d more", len(alerted), len(again))
		}
	})
}

func TestWatchAlertsOnAnEndlessStream(t *testing.T) {
	db := filepath.Join(t.TempDir(), "cases.db")
	cmd := command(t, "watch", "--db", db, "--protect", writeFile(t, "zorvanex.com\n"), "--profile", "uts46")
	stdin, err := cmd.StdinPipe()
	testenv.Must(t, err)
	await := follow(t, cmd)
	for _, name := range []string{"zorvanex-login.com", "zorvanex-pay.com"} {
		fmt.Fprintf(stdin, `{"data":{"leaf_cert":{"all_domains":["meadow.org",%q]}}}`+"\n", name)
		await(name)
	}
	result[counts](t, "", "review", "block", "zorvanex-login.com", "--db", db) // an idle watch holds no lock
	testenv.Must(t, stdin.Close())
	await("4 names, 2 flagged, 2 new")
}

func TestAHangupReloadsGoodFilesOnly(t *testing.T) {
	brands, words, policy := writeFile(t, "zorvanex\n"), writeFile(t, "admin\n"), writeFile(t, "")
	t.Setenv(tokenVariable, "token")
	serve := []string{"serve", "--protect", brands, "--reserved", words, "--policy", policy, "--listen", "127.0.0.1:0"}
	cmd, await := start(t, serve...)
	base := testenv.JSON[struct{ URL string }](t, []byte(lastLine(await("listening"))))[0].URL
	verdicts := func() (all string) {
		for _, name := range []string{"z0rvanex", "kiv0bank", "adrnin", "r00t", "rnarket"} {
			_, body := send(t, base, "GET /v1/check?name="+name)
			all += " " + testenv.JSON[struct{ Verdict string }](t, body)[0].Verdict
		}
		return all
	}
	reload := func(file, content, logged string) {
		testenv.Must(t, os.WriteFile(file, []byte(content), 0o644))
		testenv.Must(t, cmd.Process.Signal(syscall.SIGHUP))
		await(logged)
	}
	send(t, base, `POST /v1/claim {"name":"market"}`)
	reload(words, "root\n", "reloaded the files")
	reload(brands, "kivobank\n", "reloaded the files")
	reload(policy, "[verdicts]\nlookalike = 'block'\n", "reloaded the files")
	const want = " allow block allow block block"
	if got := verdicts(); got != want {
		t.Errorf("after a reload:%s", got)
	}
	reload(brands, "", "no name to protect")
	reload(words, "", "no word to reserve")
	reload(policy, "[verdicts", "the old ones stay")
	if got := verdicts(); got != want {
		t.Errorf("after bad files:%s", got)
	}
}

func lastLine(text string) string {
	return text[strings.LastIndexByte(strings.TrimSpace(text), '\n')+1:]
}

func TestAnExportCarriesEverything(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db string) {
		released(t, db, "53ff1c1")
		result[counts](t, "admin\n", "index", "add", "--reserved", "--db", db)
		result[counts](t, "z0rvanex\nzorvanex-pay\n\"\xff\n", "watch", "--db", db)
		result[counts](t, "", "review", "allow", "zorvanex-pay", "--db", db, "--note", "a\nb\xfe")
		_ = command(t, "index", "claim", "zorvanex-help", "--fail-on", "review", "--db", db).Run() // it is held
		want := exportLines(t, db)
		for line := range strings.Lines(want) {
			if !strings.HasPrefix(line, `{"name":`) {
				t.Errorf("a program that takes every line for a name fails on %s", line)
			}
		}
		for _, format := range []string{"json", "jsonl"} {
			file, copied := filepath.Join(t.TempDir(), "export."+format), filepath.Join(t.TempDir(), "copy.db")
			testenv.Must(t, command(t, "index", "export", "--db", db, "-o", file).Run())
			result[counts](t, "", "index", "add", file, "--db", copied)
			result[counts](t, "", "index", "add", file, "--db", copied)
			if got := exportLines(t, copied); got != want || cursorOf(t, copied) != cursorOf(t, db) {
				t.Errorf("got\n%swant\n%s", got, want)
			}
			const findings = "lookalike; reserved; allowed contains-protected"
			if got := findingsOf(t, copied, "5hop adrnin zorvanex-pay"); got != findings {
				t.Errorf("the copy finds %s", got)
			}
		}
		lines, part := strings.SplitAfter(want, "\n"), filepath.Join(t.TempDir(), "part.db")
		carrier := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, `"sync":`) })
		result[counts](t, lines[carrier], "index", "add", "--db", part)
		if cursorOf(t, part) != "" {
			t.Error("part of an export passes for a synced index")
		}
	})
}

func TestAnExportOfCasesAloneKeepsItsProfile(t *testing.T) {
	db, copied := filepath.Join(t.TempDir(), "cases.db"), filepath.Join(t.TempDir(), "copy.db")
	var feed strings.Builder
	for i := range 250 {
		fmt.Fprintf(&feed, "zorvanex.n%d.com\n", i)
	}
	result[counts](t, feed.String(), "watch", "--db", db, "--profile", "uts46", "--protect", writeFile(t, "zorvanex\n"))
	export, err := command(t, "index", "export", "--db", db, "-f", "jsonl").Output()
	testenv.Must(t, err)
	result[counts](t, string(export), "index", "add", "--db", copied)
	if exportLines(t, copied) != exportLines(t, db) {
		t.Error("the copy differs")
	}
}

func TestACSVExportKeepsProtection(t *testing.T) {
	type stored struct {
		Name, Parent, Protection, Owner string
		Hex                             string `json:"name_hex"`
	}
	db, copied := filepath.Join(t.TempDir(), "names.db"), filepath.Join(t.TempDir(), "copy.db")
	result[counts](t, "kivo\nzorvanex.com\n", "index", "add", "--protected", "--db", db)
	const names = `[{"name":"007","owner":"=x"},{"name":"a\ud800"}]`
	result[counts](t, names, "index", "add", "--parent", "base.eth", "--db", db)
	file := filepath.Join(t.TempDir(), "export.csv")
	testenv.Must(t, command(t, "index", "export", "--db", db, "-o", file).Run())
	result[counts](t, "", "index", "add", file, "--db", copied)
	got := testenv.JSON[stored](t, []byte(exportLines(t, copied)))
	want := testenv.JSON[stored](t, []byte(exportLines(t, db)))
	if !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAPackedExportKeepsItsProfileThroughAPipe(t *testing.T) {
	from, to := filepath.Join(t.TempDir(), "from.db"), filepath.Join(t.TempDir(), "to.db")
	result[counts](t, "admin\n", "index", "add", "--reserved", "--db", from, "--profile", "uts46")
	var packed strings.Builder
	packer := gzip.NewWriter(&packed)
	_, err := io.WriteString(packer, exportLines(t, from))
	testenv.Must(t, errors.Join(err, packer.Close()))
	result[counts](t, packed.String(), "index", "add", "/dev/stdin", "--db", to)
	if got := exportLines(t, to); got != exportLines(t, from) {
		t.Errorf("got %s", got)
	}
}
