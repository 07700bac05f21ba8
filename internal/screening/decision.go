package screening

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ensscan/ensscan/internal/decide"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/verdict"
)

// The reasons for which an [Order] is refused.
var (
	ErrNoCase      = errors.New("there is no case for this name")
	ErrCannotAllow = errors.New("a name that is invalid, unknown or too complex cannot be allowed")
	ErrChanged     = errors.New("the case has changed since it was read")
)

// The longest author and note, in bytes.
const (
	MaxAuthor = 200
	MaxNote   = 4000
)

// Order is a reviewer's decision on one case.
type Order struct {
	// Case names the case, or if it is nil then Name does.
	Case  *store.Digest
	Name  name.Spelling
	State store.State
	// Author must not be empty.
	Author, Note string
	// Version, unless zero, is that of the case as the reviewer saw it.
	Version int64
	// OnlyIfOpen refuses a case that somebody has already decided, even if a new finding has opened it again.
	OnlyIfOpen bool
}

// Check refuses an author or a note that cannot be stored.
func (o *Order) Check() error {
	switch {
	case strings.TrimSpace(o.Author) == "":
		return errors.New("a decision needs an author")
	case len(o.Author) > MaxAuthor:
		return fmt.Errorf("the author is longer than %d bytes", MaxAuthor)
	case len(o.Note) > MaxNote:
		return fmt.Errorf("the note is longer than %d bytes", MaxNote)
	}
	return nil
}

// Outcome is what became of an Order.
type Outcome struct {
	// Case is also set with [ErrChanged], to the case as it is now.
	Case *store.Case
	// Replaced is the decision that stood before, if one did.
	Replaced *store.Decision
	// Claim is the result of screening a held claim again, and Stored is true if that registered its name.
	Claim  *Result
	Stored bool
}

// errClaimChanged says that a step holds the locks of another claim than its case does.
var errClaimChanged = errors.New("the held claim has changed")

// Decide carries out an order in the first index. Allowing a case that holds a claim also screens the claim again and,
// unless something new stands against it, registers its name, all in one step.
func (s *Screener) Decide(ctx context.Context, o Order) (Outcome, error) {
	if err := o.Check(); err != nil {
		return Outcome{}, err
	}
	if s.Index() == nil {
		return Outcome{}, errNoIndex
	}
	for {
		seen, err := s.caseToDecide(ctx, &o)
		if err != nil {
			return Outcome{}, err
		}
		d := deciding{Order: &o, seen: seen}
		if err := s.attempt(ctx, &d); err != nil {
			return Outcome{}, err
		}
		if !errors.Is(d.refused, errClaimChanged) {
			return d.outcome, d.refused
		}
	}
}

func (s *Screener) attempt(ctx context.Context, d *deciding) error {
	held := d.seen.Held
	if d.State != store.CaseAllowed || held == nil {
		locks := store.CaseLocks(d.seen.Digest())
		return s.Index().Update(ctx, locks, func(tx store.Tx) error { return d.run(ctx, tx, nil) })
	}
	e := entryOf(held)
	return s.WithSensitivity(held.Sensitivity).claiming(ctx, &e, func(c *claim) error { return d.run(ctx, c, c) })
}

// caseToDecide returns the stored case. A name that has none gets a new one, to be blocked, or to be allowed for what
// screening it finds now.
func (s *Screener) caseToDecide(ctx context.Context, o *Order) (*store.Case, error) {
	if o.Case != nil {
		c, err := s.Index().Case(ctx, *o.Case)
		if err == nil && c == nil {
			err = ErrNoCase
		}
		return c, err
	}
	n := s.parser.Parse(o.Name)
	if o.State == store.CaseAllowed && !decide.CanAllow(n) {
		return nil, ErrCannotAllow
	}
	c, err := s.Index().CaseOf(ctx, o.Name)
	if err != nil || c != nil {
		return c, err
	}
	e := store.Entry{Spelling: n.Spelling, File: "a reviewer"}
	result, err := s.Remembering().CheckParsed(ctx, &e, n)
	switch {
	case err != nil:
		return nil, err
	case o.State == store.CaseOpen, o.Version != 0, o.Name.Text == "":
		return nil, ErrNoCase
	case result.sighting != nil:
		return result.sighting, nil
	case o.State == store.CaseAllowed:
		return nil, fmt.Errorf("%w, and nothing is found against it", ErrNoCase)
	}
	return newCase(&e, n, false, result.Has(verdict.Registered)), nil
}

// deciding is one attempt at an order.
type deciding struct {
	*Order
	// seen is the case as it was read before the step, or a new one.
	seen    *store.Case
	outcome Outcome
	refused error
}

// run is the step. held is set if that is also the step of the case's claim.
func (d *deciding) run(ctx context.Context, tx store.Tx, held *claim) error {
	stored, err := store.CasesByDigest(ctx, tx.Desk(), []store.Digest{d.seen.Digest()})
	if err != nil {
		return err
	}
	before := stored[d.seen.Digest()]
	after := d.seen.Clone()
	if before != nil {
		after = before.Clone()
	}
	d.outcome = Outcome{Case: after}
	d.refused = d.refusal(after)
	if d.refused != nil {
		return nil //nolint:nilerr // the step itself has not failed
	}
	d.outcome.Replaced = after.Standing()
	author, note := store.Raw(d.Author), store.Raw(d.Note)
	after.Decide(store.Decision{State: d.State, At: time.Now().Unix(), Author: author, Note: note})
	if held != nil {
		if err := d.release(ctx, held, after); err != nil {
			return err
		}
	}
	return tx.Desk().Put(ctx, []store.Change{{Before: before, After: after}})
}

func (d *deciding) refusal(c *store.Case) error {
	isUninspected := func(r store.Reason) bool { return r.Code == verdict.TooComplex }
	isSameClaim := c.Held == d.seen.Held || c.Held != nil && d.seen.Held != nil && *c.Held == *d.seen.Held
	switch {
	case d.Version != 0 && d.Version != c.Version, d.OnlyIfOpen && c.Standing() != nil:
		return ErrChanged
	case d.State != store.CaseAllowed:
		return nil
	case c.Status == name.Invalid, c.Status == name.Unknown, slices.ContainsFunc(c.Reasons, isUninspected):
		return ErrCannotAllow
	case !isSameClaim:
		return errClaimChanged
	}
	return nil
}

// release tries the claim of a case that has just been allowed. A new finding opens the case again, with the claim.
func (d *deciding) release(ctx context.Context, held *claim, c *store.Case) error {
	isOwn := func(r store.Ruling) bool { return r.Case == c.Digest() }
	held.Near.Rulings = slices.DeleteFunc(held.Near.Rulings, isOwn)
	if ruling := c.Ruling(); ruling != nil {
		held.Near.Rulings = append(held.Near.Rulings, *ruling)
	}
	failOn := verdict.Review
	hasRunOut := c.Held.Expiry != 0 && c.Held.Expiry <= time.Now().Unix()
	if hasRunOut {
		failOn = verdict.Allow
	}
	result, stored, err := held.try(ctx, failOn)
	if err != nil {
		return err
	}
	d.outcome.Claim, d.outcome.Stored = &result, stored
	if stored || hasRunOut || !isFree(&result) {
		c.Held = nil
		return nil
	}
	result.sighting.Last.Source = claimSource
	c.See(result.sighting)
	result.details.Held = true
	return nil
}
