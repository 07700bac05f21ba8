// Package asked reads what a person asks for in the same words on the command line and over HTTP.
package asked

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
)

// Cases is a choice of cases as a person writes it, on the command line or in a request.
type Cases struct {
	// State is one or several states with commas, or "all". Empty means open.
	State string
	// Brand is a brand, or a protected name that has it.
	Brand string
	// Since and Until are dates, times, or ages such as "36h" and "7d". The day of Until is included.
	Since, Until string
}

// Parse checks the query.
func (q Cases) Parse(m *confusables.Matcher) (states []store.State, filter store.Filter, err error) {
	states, err = parseStates(cmp.Or(q.State, string(store.CaseOpen)))
	since, sinceErr := parseMoment(q.Since)
	until, untilErr := parseMoment(q.Until)
	switch isDay := !strings.Contains(q.Until, ":") && until.Equal(until.Truncate(day)); {
	case until.IsZero():
	case isDay:
		until = until.Add(day)
	default:
		until = until.Add(time.Second)
	}
	return states, store.Filter{Brand: brandOf(m, q.Brand), Since: since, Until: until}, cmp.Or(err, sinceErr, untilErr)
}

const day = 24 * time.Hour

func parseStates(list string) ([]store.State, error) {
	if list == "all" {
		return store.States[:], nil
	}
	var states []store.State
	for word := range strings.SplitSeq(list, ",") {
		state := store.State(strings.ToLower(strings.TrimSpace(word)))
		if !slices.Contains(store.States[:], state) {
			return nil, fmt.Errorf("unknown state %+.40q: choose open, allowed, blocked or all", word)
		}
		if !slices.Contains(states, state) {
			states = append(states, state)
		}
	}
	return states, nil
}

func parseMoment(text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	if days, err := strconv.ParseUint(strings.TrimSuffix(text, "d"), 10, 16); err == nil && strings.HasSuffix(text, "d") {
		return time.Now().Add(-time.Duration(days) * day), nil
	}
	if age, err := time.ParseDuration(text); err == nil && age > 0 {
		return time.Now().Add(-age), nil
	}
	if moment, ok := input.Time(text); ok {
		return moment, nil
	}
	return time.Time{}, fmt.Errorf("%+.40q is no date; write one as 2026-01-31, or an age as 36h or 7d", text)
}

// brandOf reads text as an entry of a protected list.
func brandOf(m *confusables.Matcher, text string) string {
	if text == "" {
		return ""
	}
	entries, _ := ordered.Collect(registry.Protect(registry.Entries(m, text))) // neither step can fail
	return match.ListingFor((*name.Parser)(m), entries[0]).Brand
}
