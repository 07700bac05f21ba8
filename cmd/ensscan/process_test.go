package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/pgtest"
)

func eachDatabase(t *testing.T, test func(t *testing.T, db string)) {
	t.Run("sqlite", func(t *testing.T) { test(t, filepath.Join(t.TempDir(), "names.db")) })
	t.Run("postgres", func(t *testing.T) { test(t, pgtest.URL(t)) })
}

// command runs this test binary as ensscan, which TestMain has put on the path.
func command(t *testing.T, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), "ensscan", args...)
}

func result[T any](t *testing.T, stdin string, args ...string) []T {
	t.Helper()
	cmd := command(t, append(args, "--format", "jsonl")...)
	cmd.Stdin = strings.NewReader(stdin)
	out, err := cmd.Output()
	testenv.Must(t, err)
	return testenv.JSON[T](t, out)
}

type counts struct{ Names, Keys, Added int }

func requireRegistered(t *testing.T, db string, names []string) {
	t.Helper()
	type check struct{ Matches []struct{ Level string } }
	for i, r := range result[check](t, strings.Join(names, "\n"), "check", "--db", db) {
		if len(r.Matches) == 0 || r.Matches[0].Level != "same" {
			t.Fatalf("%s was acknowledged, and lost", names[i])
		}
	}
}

func TestClaimRaceAcrossProcesses(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db string) {
		for round := range 4 { // the first also races to create the index
			statuses := make([]int, 6)
			var claims sync.WaitGroup
			for i, name := range []string{"wallet", "wallet", "wa11et", "wal1et", "vvallet", "w\u00e1llet"} {
				claims.Go(func() {
					label := name + strings.Repeat("x", round)
					out, err := command(t, "index", "claim", label, "--db", db, "--fail-on", "review").CombinedOutput()
					statuses[i] = exitStatus(err)
					if statuses[i] > exitFailed {
						t.Errorf("%s: %s", name, out)
					}
				})
			}
			claims.Wait()
			if strings.Count(fmt.Sprint(statuses), "0") != 1 {
				t.Fatalf("exit statuses %v", statuses)
			}
		}
	})
}

func TestKillDuringClaims(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db string) {
		start := time.Now()
		testenv.Must(t, command(t, "index", "claim", "first", "--db", db).Run())
		lifetime, acknowledged, killed := time.Since(start), []string{"first"}, 0
		for i := range 40 { // the kills sweep a claim's lifetime, and go a little past it
			name := fmt.Sprintf("name%d", i)
			cmd := command(t, "index", "claim", name, "--db", db)
			testenv.Must(t, cmd.Start())
			timer := time.AfterFunc(lifetime*time.Duration(i)/25, func() { _ = cmd.Process.Kill() })
			switch status := exitStatus(cmd.Wait()); {
			case status == exitDone:
				acknowledged = append(acknowledged, name)
			case timer.Stop():
				t.Fatalf("%s: exit status %d", name, status)
			default:
				killed++
			}
		}
		requireRegistered(t, db, acknowledged)
		if s := result[counts](t, "", "index", "stats", "--db", db)[0]; s.Keys != s.Names || killed == 0 {
			t.Errorf("%d were killed, leaving %+v", killed, s)
		}
	})
}

func TestKillDuringALoad(t *testing.T) {
	if testenv.Race {
		t.Skip("the SQLite driver is too slow under the race detector; the plain run covers this")
	}
	const total = 250_000 // more than two batches
	var list strings.Builder
	for i := range total {
		fmt.Fprintf(&list, "name%d\n", i)
	}
	eachDatabase(t, func(t *testing.T, db string) {
		result[counts](t, "earlier\n", "index", "add", "--db", db)
		cmd := command(t, "index", "add", "--db", db)
		stdin, err := cmd.StdinPipe()
		testenv.Must(t, err)
		testenv.Must(t, cmd.Start())
		// Once this much has been read, the first batch is in and the second is on its way.
		_, err = io.WriteString(stdin, list.String())
		testenv.Must(t, err)
		testenv.Must(t, cmd.Process.Kill())
		if cmd.Wait() == nil {
			t.Fatal("the load was not killed")
		}
		before := result[counts](t, "", "index", "stats", "--db", db)[0]
		again := result[counts](t, list.String(), "index", "add", "--db", db)[0]
		after := result[counts](t, "", "index", "stats", "--db", db)[0]
		survived := before.Names >= 100_000 && before.Keys == before.Names
		completed := again.Added == total+1-before.Names && after.Names == total+1 && after.Keys == after.Names
		if !survived || !completed {
			t.Errorf("after the kill %+v; the second load %+v; then %+v", before, again, after)
		}
		requireRegistered(t, db, []string{"earlier", "name0", "name150000", "name249999"})
	})
}

func TestDatabaseAndFilesAgree(t *testing.T) {
	sample := filepath.Join(testenv.Root(t), "testdata", "sample.csv")
	brands := filepath.Join(testenv.Root(t), "testdata", "brands.txt")
	eachDatabase(t, func(t *testing.T, db string) {
		result[counts](t, "", "index", "add", sample, "--db", db)
		same := func(fromFiles []string, args ...string) {
			t.Helper()
			args = append(args, "--format", "csv")
			want, _ := command(t, append(args, fromFiles...)...).Output()
			got, _ := command(t, append(args, "--db", db)...).Output()
			if string(got) != string(want) || strings.Count(string(want), "\n") < 4 {
				t.Errorf("%v from the database:\n%s\nfrom files:\n%s", args, got, want)
			}
		}
		same([]string{sample}, "audit")
		same([]string{sample}, "pairs")
		same([]string{"--registry", sample}, "variants", "wallet")
		result[counts](t, "", "index", "add", brands, "--protected", "--db", db)
		lists := []string{"--registry", sample, "--protect", brands}
		same(lists, "check", "wal1et", "wa11et.com", "notebooks", "market", "rnarket", "other")
		same([]string{sample, "--protect", brands}, "audit")
	})
}

func TestASlowPipeIsAnsweredLineByLine(t *testing.T) {
	for _, tc := range []struct{ format, line string }{
		{"jsonl", "%s\n"},
		{"table", "%s\r\n"},
		{"csv", "%s\n"},
		{"markdown", "%s\n"},
		{"jsonl", `{"name":"%s\n","n":1}` + "\n"},
	} {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // it ends the test if an answer never comes
		cmd := exec.CommandContext(ctx, "ensscan", "check", "--format", tc.format, "--fail-on", "never")
		stdin, err := cmd.StdinPipe()
		testenv.Must(t, err)
		stdout, err := cmd.StdoutPipe()
		testenv.Must(t, err)
		testenv.Must(t, cmd.Start())
		answers := bufio.NewScanner(stdout)
		for _, name := range []string{"qz", "wallet", "market"} {
			fmt.Fprintf(stdin, tc.line, name)
			for !strings.Contains(answers.Text(), name) {
				if !answers.Scan() {
					t.Fatalf("%s: no answer for %s", tc.format, name)
				}
			}
		}
		testenv.Must(t, cmp.Or(stdin.Close(), cmd.Wait()))
		cancel()
	}
}
