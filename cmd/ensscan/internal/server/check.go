package server

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/asked"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// maxKnown is the most names that a check may bring along, each of up to maxExplained bytes.
const maxKnown = 1000

// checking is the terms of one request's checks.
type checking struct {
	*exchange
	sensitivity screen.Sensitivity
	known       []string
	// own is the screener for those terms, and base the one that it was made from.
	own  *screening.Screener
	base *setup
}

func (x *exchange) check() error {
	in, err := x.parse("name", "names", "known", "sensitivity")
	if err != nil {
		return err
	}
	c, err := x.checking(in)
	switch {
	case err != nil:
		return err
	case in.Name != nil:
		result, err := c.checkOne(*in.Name)
		if err != nil {
			return err
		}
		return reply(x, http.StatusOK, result)
	case len(in.Names) > x.MaxBatch:
		message := fmt.Sprintf("a batch holds at most %d names", x.MaxBatch)
		return &problem{http.StatusRequestEntityTooLarge, "batch-too-large", message}
	case slices.Contains(in.Names, nil):
		return badRequest(`"names" holds a null`)
	}
	results := make([]view.Check, len(in.Names))
	for i, input := range in.Names {
		results[i], err = c.checkOne(*input)
		if err != nil {
			return err
		}
	}
	return reply(x, http.StatusOK, struct {
		Results []view.Check `json:"results"`
	}{results})
}

func (x *exchange) checking(in *request) (*checking, error) {
	sensitivity, err := in.sensitivity()
	if err != nil {
		return nil, err
	}
	c := &checking{exchange: x, sensitivity: sensitivity}
	for _, known := range in.Known {
		switch {
		case known == nil:
			return nil, badRequest(`"known" holds a null`)
		case len(*known) > maxExplained || len(in.Known) > maxKnown:
			message := fmt.Sprintf(`"known" holds at most %d names, of up to %d bytes`, maxKnown, maxExplained)
			return nil, &problem{http.StatusRequestEntityTooLarge, "known-too-large", message}
		}
		c.known = append(c.known, *known)
	}
	return c, nil
}

// prepare makes the request's screener, and again if the service's has been refreshed meanwhile.
func (c *checking) prepare(ctx context.Context) (err error) {
	if c.base == c.screener {
		return nil
	}
	c.base, c.own = c.screener, c.screener.WithSensitivity(c.sensitivity)
	if len(c.known) > 0 {
		c.own, err = c.own.WithKnown(ctx, c.known)
	}
	return err
}

func (c *checking) checkOne(input string) (view.Check, error) {
	return withIndex(c.exchange, func(ctx context.Context) (view.Check, error) {
		if err := c.prepare(ctx); err != nil {
			return view.Check{}, err
		}
		result, err := c.own.Check(ctx, registry.Entry{Spelling: c.own.Matcher().Spell(input)})
		if err != nil {
			return view.Check{}, err
		}
		c.metrics.GetOrCreateCounter(`ensscan_verdicts_total{verdict="` + result.Verdict.String() + `"}`).Inc()
		return view.CheckOf(result), nil
	})
}

func (x *exchange) claim() error {
	in, err := x.parse("name", "owner", "expiry", "sensitivity")
	if err != nil {
		return err
	}
	sensitivity, err := in.sensitivity()
	if err != nil {
		return err
	}
	entry, err := asked.Claim(x.screener.Matcher(), *in.Name, in.Owner, in.Expiry)
	if err != nil {
		return badRequest(err.Error())
	}
	claim, err := withIndex(x, func(ctx context.Context) (view.Check, error) {
		result, stored, err := x.screener.WithSensitivity(sensitivity).Claim(ctx, entry, x.FailOn)
		return view.ClaimOf(result, stored), err
	})
	if err != nil {
		return err
	}
	x.countClaim(&claim)
	if *claim.Stored {
		return reply(x, http.StatusCreated, claim)
	}
	return reply(x, http.StatusConflict, claim)
}

func (x *exchange) countClaim(claim *view.Check) {
	labels := `{verdict="` + claim.Verdict + `",stored="` + strconv.FormatBool(*claim.Stored) + `"}`
	x.metrics.GetOrCreateCounter("ensscan_claims_total" + labels).Inc()
}

func (x *exchange) remove() error {
	in, err := x.parse("name")
	if err != nil {
		return err
	}
	removed, err := withIndex(x, func(ctx context.Context) (total int, err error) {
		indexes := x.screener.options.Indexes
		if x.screener.Index().Fingerprint() != "" { // beside a database, the files are not changed
			indexes = indexes[:1]
		}
		for _, index := range indexes {
			count, err := index.Remove(ctx, registry.Entries(x.screener.Matcher(), *in.Name))
			if err != nil {
				return 0, err
			}
			total += count
		}
		return total, nil
	})
	if err != nil {
		return err
	}
	return reply(x, http.StatusOK, view.RemovalOf(*in.Name, removed > 0))
}
