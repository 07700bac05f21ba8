package server

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"net/http"

	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/internal/store"
)

// maxPage is the most cases in a page, and maxCounted where the count of all pages stops.
const (
	maxPage    = 500
	maxCounted = 10_000
)

// casePage is the reply of /v1/reviews.
type casePage struct {
	Cases []view.Case `json:"cases"`
	// Next is the "after" of the next page, if there is one.
	Next  string `json:"next,omitempty"`
	Total int    `json:"total"`
	// TotalCapped is true if there may be more than Total.
	TotalCapped bool `json:"total_capped,omitempty"`
}

func (x *exchange) listCases() error {
	in, err := x.parse("state", "brand", "since", "until", "limit", "after")
	if err != nil {
		return err
	}
	states, filter, err := in.Cases.Parse(x.screener.Matcher())
	if err != nil {
		return badRequest(err.Error())
	}
	limit, err := in.limit(maxPage)
	if err != nil {
		return err
	}
	var after store.Place
	if in.After != "" && !decodeHex(after[:], in.After) {
		return badRequest(`"after" must be the "next" of an earlier page`)
	}
	page, err := withIndex(x, func(ctx context.Context) (casePage, error) {
		page, err := x.screener.Index().Page(ctx, states, filter, after, limit)
		if err != nil {
			return casePage{}, err
		}
		total, err := x.screener.Index().CountCases(ctx, states, filter, maxCounted)
		return pageOf(page, total), err
	})
	if err != nil {
		return err
	}
	return reply(x, http.StatusOK, page)
}

func pageOf(page store.Page, total int) casePage {
	described := casePage{Cases: make([]view.Case, len(page.Cases)), Total: total, TotalCapped: total == maxCounted}
	for i, c := range page.Cases {
		described.Cases[i] = view.CaseOf(c)
	}
	if page.Next != nil {
		described.Next = hex.EncodeToString(page.Next[:])
	}
	return described
}

// decodeHex reports whether text is the hex of just as many bytes as dst has.
func decodeHex(dst []byte, text string) bool {
	decoded, err := hex.DecodeString(text)
	return err == nil && len(decoded) == len(dst) && copy(dst, decoded) > 0
}

// parseOrder reads a request that names a case, by a name or by its ID.
func (x *exchange) parseOrder(takes ...string) (screening.Order, error) {
	in, err := x.parse(append(takes, "name", "id")...)
	if err != nil {
		return screening.Order{}, err
	}
	order := screening.Order{Author: cmp.Or(in.Author, "api"), Note: in.Note}
	if in.Version != nil {
		order.Version = *in.Version
	}
	switch {
	case in.Version != nil && order.Version < 1:
		return order, badRequest(`"version" must be that of the case`)
	case in.ID == nil:
		order.Name = x.screener.Matcher().Spell(*in.Name)
	default:
		order.Case = new(store.Digest)
		if !decodeHex(order.Case[:], *in.ID) {
			return order, badRequest(`"id" must be that of a case`)
		}
	}
	return order, nil
}

func (x *exchange) showCase() error {
	order, err := x.parseOrder()
	if err != nil {
		return err
	}
	c, err := withIndex(x, func(ctx context.Context) (*store.Case, error) {
		if order.Case != nil {
			return x.screener.Index().Case(ctx, *order.Case)
		}
		return x.screener.Index().CaseOf(ctx, order.Name)
	})
	switch {
	case err != nil:
		return err
	case c == nil:
		return &problem{http.StatusNotFound, "no-case", screening.ErrNoCase.Error()}
	}
	return reply(x, http.StatusOK, view.CaseOf(c))
}

// conflict is the reply to a decision on a case that is no longer as its reviewer saw it.
type conflict struct {
	refusal
	Case view.Case `json:"case"`
}

func deciding(state store.State) func(*exchange) error {
	return func(x *exchange) error {
		order, err := x.parseOrder("version", "author", "note")
		if err != nil {
			return err
		}
		// A client that gives no version has seen no decision, and so may not replace one.
		order.State, order.OnlyIfOpen = state, order.Version == 0 && state != store.CaseOpen
		if err := order.Check(); err != nil {
			return badRequest(err.Error())
		}
		outcome, err := withIndex(x, func(ctx context.Context) (screening.Outcome, error) {
			return x.screener.Decide(ctx, order)
		})
		switch {
		case errors.Is(err, screening.ErrNoCase):
			return &problem{http.StatusNotFound, "no-case", err.Error()}
		case errors.Is(err, screening.ErrCannotAllow):
			return &problem{http.StatusUnprocessableEntity, "cannot-allow", err.Error()}
		case errors.Is(err, screening.ErrChanged):
			const message = "the case has been decided, or has a new finding; look at it, and give its version"
			changed := &problem{http.StatusConflict, "case-changed", message}
			return reply(x, changed.Status, conflict{refusal{changed}, view.CaseOf(outcome.Case)})
		case err != nil:
			return err
		}
		decided := view.OutcomeOf(outcome)
		x.metrics.GetOrCreateCounter(`ensscan_decisions_total{state="` + string(state) + `"}`).Inc()
		if decided.Claim != nil {
			x.countClaim(decided.Claim)
		}
		return reply(x, http.StatusOK, decided)
	}
}
