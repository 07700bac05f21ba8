package screening

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/verdict"
)

// claim is one attempt to register a name, inside its step.
type claim struct {
	*Screener
	*store.Claim
	entry   *store.Entry
	subject match.Subject
	// others is what the other indexes hold for the name.
	others found
}

// claiming runs step as a claim in the first index. It may do so more than once.
func (s *Screener) claiming(ctx context.Context, e *store.Entry, step func(*claim) error) error {
	if s.Index() == nil {
		return errNoIndex
	}
	c := claim{Screener: s.Remembering(), entry: e, subject: s.subject(e, s.parser.Parse(e.Spelling))}
	for {
		var err error
		c.others, err = s.lookUp(ctx, &c.subject, 1)
		if err != nil {
			return err
		}
		index := s.Index().AtRevision(c.others.protected.revisions[0])
		err = index.Claim(ctx, c.subject.Name, func(own *store.Claim) error {
			c.Claim = own
			return step(&c)
		})
		if !errors.Is(err, store.ErrRevised) { // a name was protected while the claim waited for its turn
			return err
		}
	}
}

// try screens the name, and registers it if its verdict is below failOn and it is free.
func (c *claim) try(ctx context.Context, failOn verdict.Verdict) (result Result, stored bool, err error) {
	all := found{slices.Clone(c.others.candidates), slices.Clone(c.others.rulings), c.others.protected}
	all.add(c.Near)
	result, err = c.screen(ctx, c.entry, c.subject, all)
	if err == nil && result.Verdict < failOn && isFree(&result) {
		stored, err = c.Register(ctx, *c.entry)
	}
	return result, stored, err
}

// isFree reports a name that only its verdict could keep from being registered.
func isFree(r *Result) bool {
	return r.Normalized != "" && !r.Has(verdict.Registered) && !r.HashMismatch
}

// Claim screens a name and, if its verdict is below failOn, stores its normalized form in the first index.
// If it gets review, it opens a case. If that verdict is all that stops it, the case holds the claim.
func (s *Screener) Claim(ctx context.Context, e store.Entry, failOn verdict.Verdict) (Result, bool, error) {
	var result Result
	var stored bool
	err := s.claiming(ctx, &e, func(c *claim) (err error) {
		result, stored, err = c.try(ctx, failOn)
		if err != nil || result.Verdict != verdict.Review || result.Has(verdict.Registered) {
			return err
		}
		result.details.Held, err = c.openCase(ctx, result.sighting, !stored && isFree(&result))
		return err
	})
	if err != nil {
		return Result{}, false, err
	}
	result.sighting = nil
	return result, stored, nil
}

// claimSource is where a case says that a claimed name was seen.
const claimSource = "a claim"

// openCase reports whether the case then holds this claim. It may hold somebody's earlier one.
func (c *claim) openCase(ctx context.Context, sighting *store.Case, toHold bool) (bool, error) {
	if c.entry.File == "" {
		sighting.First.Source, sighting.Last.Source = claimSource, claimSource
	}
	if toHold {
		sighting.Held = c.held()
	}
	stored, err := store.CasesByDigest(ctx, c.Desk(), []store.Digest{sighting.Digest()})
	if err != nil {
		return false, err
	}
	before := stored[sighting.Digest()]
	after, _ := afterSighting(before, sighting)
	isHeld := toHold && after.Held.Name == sighting.Held.Name && after.Held.Owner == sighting.Held.Owner
	return isHeld, c.Desk().Put(ctx, []store.Change{{Before: before, After: after}})
}

func (c *claim) held() *store.HeldClaim {
	e := c.entry
	held := &store.HeldClaim{Name: store.Raw(e.Text), Parent: store.Raw(e.Parent), OneLabel: e.OneLabel}
	held.Owner, held.At, held.Sensitivity = store.Raw(e.Owner), time.Now().Unix(), c.sensitivity
	if !e.Expiry.IsZero() {
		held.Expiry = e.Expiry.Unix()
	}
	return held
}

// entryOf is the inverse of held, but is dated now.
func entryOf(held *store.HeldClaim) store.Entry {
	e := store.Entry{Spelling: held.Spelling(), Owner: string(held.Owner), Date: time.Now()}
	if held.Expiry != 0 {
		e.Expiry = time.Unix(held.Expiry, 0).UTC()
	}
	return e
}
