package main

import (
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/spoofer"
)

// The invariants of package decide hold the libraries together. This holds the wiring of the commands to them.
func TestEveryCommandGivesOneVerdict(t *testing.T) {
	type verdictOf struct{ Name, Input, Status, Verdict string }
	type report struct {
		Groups  []struct{ Members []verdictOf }
		Flagged []verdictOf
	}
	s := spoofer.New(4, true)
	names := strings.Join(s.Names(60), "\n")
	flags := []string{"--profile", "uts46", "--protect", writeFile(t, "zormalix.com\nharbor\n")}
	eachDatabase(t, func(t *testing.T, db string) {
		result[counts](t, names, "index", "add", "--db", db, "--profile", "uts46")
		ask := startChecker(t, db, flags...)
		out, err := command(t, append([]string{"audit", "--db", db, "-f", "json"}, flags...)...).Output()
		testenv.Must(t, err)
		audited := testenv.JSON[report](t, out)[0]
		listed := audited.Flagged
		for _, g := range audited.Groups {
			listed = append(listed, g.Members...)
		}
		inAudit := map[string]string{}
		for _, n := range listed {
			inAudit[n.Name] = n.Verdict
		}
		compared := 0
		check := []string{"check", "--registry", writeFile(t, names), "--fail-on", "never"}
		for _, r := range result[verdictOf](t, names, append(check, flags...)...) {
			if served := ask(r.Input); served != r.Verdict {
				t.Errorf("%+q is checked as %s, and served as %s", r.Input, r.Verdict, served)
			}
			// A name that is not normalized is another one once it is stored.
			if r.Status == "normalized" && inAudit[r.Input] != "" {
				compared++
				if got := inAudit[r.Input]; got != r.Verdict {
					t.Errorf("%+q is checked as %s, and audited as %s", r.Input, r.Verdict, got)
				}
			}
		}
		if compared < 10 {
			t.Errorf("only %d names were compared", compared)
		}
	})
}
