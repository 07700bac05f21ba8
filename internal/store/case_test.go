package store

import (
	"encoding/json"
	"reflect"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/verdict"
)

func sighting(at int64, brands ...string) *Case {
	c := &Case{ID: "a\xff", Name: "a\xff", State: CaseOpen, Version: 1, First: Seen{At: at}, Last: Seen{At: at}}
	for _, brand := range brands {
		reason := Reason{Ground: GroundOf(verdict.TypoProtected, brand), Verdict: verdict.Review, Brand: Raw(brand)}
		c.Reasons = append(c.Reasons, reason)
	}
	return c
}

func TestOnlyANewReasonOpensAnAllowedCase(t *testing.T) {
	for state, reopens := range map[State]bool{CaseAllowed: true, CaseBlocked: false} {
		c := sighting(1, "kivo")
		c.Decide(Decision{State: state, At: 2, Author: "\xfe"})
		if c.See(sighting(3, "kivo")) || c.Version != 2 || c.Last.At != 3 || c.First.At != 1 {
			t.Errorf("seen again: %+v", c)
		}
		if c.See(sighting(4, "kivo", "quill")) != reopens || (c.State == CaseOpen) != reopens || c.Version != 3 {
			t.Errorf("with a new brand: %+v", c)
		}
		if ruling := c.Ruling(); ruling.State != state || ruling.At != 2 || (len(ruling.Grounds) == 1) != reopens {
			t.Errorf("the ruling is %+v", ruling)
		}
		encoded, err := json.Marshal(c)
		testenv.Must(t, err)
		if decoded := testenv.JSON[*Case](t, encoded)[0]; !reflect.DeepEqual(decoded, c) || decoded.Check() != nil {
			t.Errorf("%s comes back as %+v", encoded, decoded)
		}
	}
}

func TestMergingKeepsEveryDecisionAndTheLastHolds(t *testing.T) {
	allowed, blocked := sighting(1, "kivo"), sighting(2, "quill")
	allowed.Decide(Decision{State: CaseAllowed, At: 5, Author: "a"})
	blocked.Decide(Decision{State: CaseBlocked, At: 6, Author: "b"})
	for _, merged := range []*Case{MergeCases(allowed, blocked), MergeCases(blocked, allowed)} {
		if merged.State != CaseBlocked || len(merged.Decisions) != 2 || len(merged.Reasons) != 2 || merged.First.At != 1 {
			t.Errorf("got %+v", merged)
		}
		if again := MergeCases(merged, merged); !reflect.DeepEqual(again, merged) {
			t.Errorf("merged with itself: %+v", again)
		}
	}
	if merged := MergeCases(allowed, sighting(2, "quill")); merged.State != CaseOpen || merged.Covered != 1 {
		t.Errorf("a reason that nobody allowed: %+v", merged)
	}
}

func TestADamagedCaseIsRefused(t *testing.T) {
	for i, damage := range []func(*Case){
		func(c *Case) { c.State = "gone" },
		func(c *Case) { c.State = CaseBlocked },
		func(c *Case) { c.Covered = 2 },
		func(c *Case) { c.First.At = -1 },
		func(c *Case) { c.Reasons[0].Verdict = 0 },
	} {
		c := sighting(1, "kivo")
		if damage(c); c.Check() == nil {
			t.Errorf("damage %d passes", i)
		}
	}
}
