package decide_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// decide records a decision, and returns its case, or nil if there was nothing to decide.
func (w world) decide(s *screen.Screener, text string, state store.State) *store.Case {
	order := screening.Order{Name: w.matcher.Spell(text), State: state, Author: "a reviewer"}
	outcome, err := (*screening.Screener)(s).Decide(w.t.Context(), order)
	if errors.Is(err, screening.ErrNoCase) || errors.Is(err, screening.ErrCannotAllow) {
		return nil
	}
	testenv.Must(w.t, err)
	return outcome.Case
}

func TestADecisionChangesOnlyItsOwnCase(t *testing.T) {
	changed := 0
	for seed := range uint64(worlds) {
		w, s := randomWorld(t, seed)
		names := s.Names(12)
		before, after := w.screener(), w.screener()
		state := []store.State{store.CaseAllowed, store.CaseBlocked}[s.IntN(2)]
		decided := w.decide(after, names[0], state)
		if decided == nil {
			continue
		}
		want := map[store.State]screen.Verdict{store.CaseAllowed: screen.Allow, store.CaseBlocked: screen.Block}[state]
		if got := w.check(after, names[0]); got.Verdict != want {
			t.Fatalf("seed %d: %+q was %v, and is %q\n%v", seed, names[0], state, outline(got), w)
		}
		changed++
		for _, text := range names {
			was, is := w.check(before, text), w.check(after, text)
			sharesCase := slices.Contains(w.parse(was.Entry).CaseIDs(false), string(decided.ID))
			if !sharesCase && !reflect.DeepEqual(is, was) {
				t.Fatalf("seed %d: deciding %+q changes %+q\n%v", seed, names[0], text, w)
			}
		}
	}
	requireMany(t, "cases were decided", changed, worlds/2)
}

func TestAnAuditAndACheckAgreeOnDecisions(t *testing.T) {
	decided := 0
	for seed := range uint64(worlds) {
		w, s := randomWorld(t, seed)
		index := w.fill(registry.New(w.matcher), w.registered, w.protected)
		screener := w.screenerOf(index)
		for _, e := range w.registered[:6] {
			if w.decide(screener, e.Text, []store.State{store.CaseAllowed, store.CaseBlocked}[s.IntN(2)]) != nil {
				decided++
			}
		}
		options := w.auditOptions()
		options.Reviewed = index
		report, err := audit.Run(t.Context(), ordered.Of(w.registered...), options)
		testenv.Must(t, err)
		listed := w.verdictsIn(report)
		for n, want := range w.storedVerdicts(screener) {
			if got := max(listed[n], screen.Allow); got != want {
				t.Fatalf("seed %d: %+v is audited as %v and checked as %v\n%v", seed, n, got, want, w)
			}
		}
	}
	requireMany(t, "cases were decided", decided, 2*worlds)
}
