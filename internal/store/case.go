package store

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/verdict"
)

// State is where a case stands.
type State string

// The states.
const (
	CaseOpen    State = "open"
	CaseAllowed State = "allowed"
	CaseBlocked State = "blocked"
)

// States lists the states.
var States = [...]State{CaseOpen, CaseAllowed, CaseBlocked}

// Case is a flagged registration that an index remembers. Its JSON is a stored format, and its times are Unix seconds.
type Case struct {
	// ID is one of [name.Name.CaseIDs], and Name is the registration as it was first spelled.
	ID     Raw         `json:"id"`
	Name   Raw         `json:"name"`
	Status name.Status `json:"status"`
	State  State       `json:"state"`
	// Version rises with each decision and each new reason. A reviewer gives the one that they saw.
	Version int64 `json:"version"`
	First   Seen  `json:"first"`
	Last    Seen  `json:"last"`
	// Reasons are only ever added to, and a reviewer has allowed the first Covered of them.
	Reasons []Reason `json:"reasons,omitempty"`
	Covered int      `json:"covered,omitempty"`
	// Decisions are the oldest first.
	Decisions []Decision `json:"decisions,omitempty"`
	Held      *HeldClaim `json:"held,omitempty"`
}

// Seen is when and where a name was met.
type Seen struct {
	At     int64 `json:"at"`
	Source Raw   `json:"source,omitempty"`
	Row    int   `json:"row,omitempty"`
}

// Decision is a change of state. It has no author if a new reason opened the case again.
type Decision struct {
	State  State `json:"state"`
	At     int64 `json:"at"`
	Author Raw   `json:"author,omitempty"`
	Note   Raw   `json:"note,omitempty"`
}

// HeldClaim is a claim that waits for its case to be allowed, with the terms that it was screened on.
type HeldClaim struct {
	Name        Raw                 `json:"name"`
	Parent      Raw                 `json:"parent,omitempty"`
	OneLabel    bool                `json:"one_label,omitempty"`
	Owner       Raw                 `json:"owner,omitempty"`
	At          int64               `json:"at"`
	Expiry      int64               `json:"expiry,omitempty"`
	Sensitivity verdict.Sensitivity `json:"sensitivity,omitempty"`
}

// Spelling returns the name as it was claimed.
func (h *HeldClaim) Spelling() name.Spelling {
	return name.Spelling{Text: string(h.Name), Parent: string(h.Parent), OneLabel: h.OneLabel}
}

// TextDigest returns the digest that a case, a brand or a reserved word is stored under.
func TextDigest(text string) Digest {
	sum := sha256.Sum256([]byte(text))
	return Digest(sum[:len(Digest{})])
}

// CaseDigests returns the digests of [name.Name.CaseIDs].
func CaseDigests(n *name.Name, stored bool) []Digest {
	var digests []Digest
	for _, id := range n.CaseIDs(stored) {
		digests = append(digests, TextDigest(id))
	}
	return digests
}

// Digest returns what the case is stored under.
func (c *Case) Digest() Digest { return TextDigest(string(c.ID)) }

// Clone returns a copy that can be changed. That of nil is nil.
func (c *Case) Clone() *Case {
	if c == nil {
		return nil
	}
	clone := *c
	clone.Reasons, clone.Decisions = slices.Clone(c.Reasons), slices.Clone(c.Decisions)
	return &clone
}

// Check refuses a case that no index could have written.
func (c *Case) Check() error {
	const year10000 = 253402300800
	isTime := func(at int64) bool { return at >= 0 && at < year10000 }
	isOdd := func(d Decision) bool { return !isTime(d.At) || !slices.Contains(States[:], d.State) }
	switch {
	case !slices.Contains(States[:], c.State):
		return fmt.Errorf("a case has the unknown state %+.40q", c.State)
	case !isTime(c.First.At) || !isTime(c.Last.At) || slices.ContainsFunc(c.Decisions, isOdd):
		return errors.New("a case has a time or a decision that cannot be")
	case slices.ContainsFunc(c.Reasons, func(r Reason) bool { return r.Verdict < verdict.Review }):
		return errors.New("a case has a finding with no verdict against it")
	case c.Covered < 0 || c.Covered > len(c.Reasons):
		return errors.New("a case has more reasons allowed than it has")
	case (c.State != CaseOpen || c.Covered > 0) && c.lastDecisionFor(c.rulingState()) == nil:
		return errors.New("a case that is decided has no decision")
	}
	return nil
}

// See adds what was found when the registration was met again. A new reason opens an allowed case again, and See
// then returns true. Of two held claims the first stays.
func (c *Case) See(again *Case) (reopened bool) {
	if again.First.At < c.First.At {
		c.First = again.First
	}
	if again.Last.At >= c.Last.At {
		c.Last = again.Last
	}
	if c.Held == nil && again.Held != nil {
		c.Held = again.Held
		c.Version++
	}
	added := c.Lacks(again.Reasons)
	if len(added) == 0 {
		return false
	}
	c.Reasons = append(c.Reasons, added...)
	c.Version++
	if c.State != CaseAllowed {
		return false
	}
	c.State = CaseOpen
	c.Decisions = append(c.Decisions, Decision{State: CaseOpen, At: again.Last.At, Note: "there is a new finding"})
	return true
}

// Lacks returns the reasons whose grounds the case does not have.
func (c *Case) Lacks(reasons []Reason) []Reason {
	known := make(map[Ground]bool, len(c.Reasons))
	for i := range c.Reasons {
		known[c.Reasons[i].Ground] = true
	}
	return slices.DeleteFunc(slices.Clone(reasons), func(r Reason) bool { return known[r.Ground] })
}

// Decide records a reviewer's decision. Allowing covers the reasons that the case has now.
func (c *Case) Decide(d Decision) {
	c.State, c.Covered = d.State, 0
	if d.State == CaseAllowed {
		c.Covered = len(c.Reasons)
	}
	c.Decisions = append(c.Decisions, d)
	c.Version++
}

// Standing returns the last decision of a reviewer, unless there is none or it opened the case.
// One that a new reason has overtaken still stands, for the reasons that it covers.
func (c *Case) Standing() *Decision {
	if c.State == CaseOpen && c.Covered == 0 {
		return nil
	}
	return new(*c.lastDecisionFor(c.rulingState()))
}

// MergeCases makes one case of two indexes' own. It has the state of the one that was decided last.
func MergeCases(stored, given *Case) *Case {
	merged, other := stored.Clone(), given
	if given.decidedAt() > stored.decidedAt() || given.continues(stored) {
		merged, other = given.Clone(), stored
	}
	isKnown := func(d Decision) bool { return slices.Contains(merged.Decisions, d) }
	merged.Decisions = append(slices.DeleteFunc(slices.Clone(other.Decisions), isKnown), merged.Decisions...)
	slices.SortStableFunc(merged.Decisions, func(a, b Decision) int { return cmp.Compare(a.At, b.At) })
	seen := *other
	if len(merged.Decisions) > 0 { // a decision may have settled the other's claim
		seen.Held = nil
	}
	merged.See(&seen)
	merged.Version = max(merged.Version, other.Version)
	if merged.State != stored.State {
		merged.Version = max(merged.Version, stored.Version+1)
	}
	return merged
}

// continues reports a case that has all the decisions of another, and then more.
func (c *Case) continues(other *Case) bool {
	shared := len(other.Decisions)
	return len(c.Decisions) > shared && slices.Equal(c.Decisions[:shared], other.Decisions)
}

func (c *Case) decidedAt() int64 {
	if len(c.Decisions) == 0 {
		return 0
	}
	return c.Decisions[len(c.Decisions)-1].At
}

func (c *Case) lastDecisionFor(state State) *Decision {
	for i, d := range slices.Backward(c.Decisions) {
		if d.State == state {
			return &c.Decisions[i]
		}
	}
	return nil
}

// Ruling is what screening needs of a case that a reviewer has decided. Its JSON is a stored format.
type Ruling struct {
	Case Digest `json:"-"`
	// State is CaseBlocked, or CaseAllowed for the grounds listed.
	State   State    `json:"state"`
	Author  Raw      `json:"author"`
	At      int64    `json:"at"`
	Grounds []Ground `json:"grounds,omitempty"`
}

func (c *Case) rulingState() State {
	if c.State == CaseBlocked {
		return CaseBlocked
	}
	return CaseAllowed
}

// Ruling returns nil for a case that changes no verdict. One that a new reason has opened again keeps what was allowed.
func (c *Case) Ruling() *Ruling {
	if c.State != CaseBlocked && c.Covered == 0 {
		return nil
	}
	d := c.lastDecisionFor(c.rulingState())
	ruling := &Ruling{Case: c.Digest(), State: d.State, Author: d.Author, At: d.At}
	for i := range c.Covered {
		ruling.Grounds = append(ruling.Grounds, c.Reasons[i].Ground)
	}
	return ruling
}
