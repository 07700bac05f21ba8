package audit_test

import (
	"strings"
	"testing"
	"time"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

func TestVerdictsThatTheAnchorAloneDoesNotGive(t *testing.T) {
	for _, tc := range []struct {
		why, names string
		reviewed   int
	}{
		{"both names of a tie", "\u0664\u0665\u0666 \u06f4\u06f5\u06f6", 2},
		{"a name under a look-alike", "wallet pay.wa11et.eth", 1},
		{"a word that is harmless beside its anchor, and not beside a member", "modern modem rnodern", 2},
	} {
		entries := make([]registry.Entry, 0, 3)
		for text := range strings.FieldsSeq(tc.names) {
			entries = append(entries, registry.Entry{Spelling: ens.Spell(text)})
		}
		if len(entries) == 3 { // they were registered in the order modern, rnodern, modem
			entries[0].Date, entries[2].Date = time.Unix(1, 0), time.Unix(2, 0)
		}
		if s := run(t, ordered.Of(entries...), audit.Options{}).Summary; s.Verdicts[screen.Review] != tc.reviewed {
			t.Errorf("%s: %v", tc.why, s.Verdicts)
		}
	}
}

func TestRepeatsAddTheirFacts(t *testing.T) {
	wallet := registry.Entry{Spelling: ens.Spell("wallet")}
	early, protected, spoof := wallet, wallet, registry.Entry{Spelling: ens.Spell("wa11et"), Date: time.Unix(2, 0)}
	early.Date, protected.Protection = time.Unix(1, 0), registry.ProtectedLabel
	if got := outline(run(t, ordered.Of(wallet, spoof, early), audit.Options{})); got != "wallet: wa11et" {
		t.Errorf("with a date: %s", got)
	}
	elsewhere := registry.Entry{Spelling: ens.Spell("wallet.com")}
	if got := outline(run(t, ordered.Of(wallet, elsewhere, protected), audit.Options{})); got != "wallet: wallet.com" {
		t.Errorf("with protection: %s", got)
	}
}
