package store

import (
	"cmp"
	"encoding/hex"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/verdict"
)

// Ground identifies a finding for as long as a decision on it holds.
type Ground string

// GroundOf returns the ground of a finding about a brand or a known name, or with no subject about the name alone.
func GroundOf(code verdict.Code, subject string) Ground {
	digest := TextDigest(string(code) + " " + subject)
	return Ground(hex.EncodeToString(digest[:]))
}

// Reason is a finding of a case. Its JSON is a stored format.
type Reason struct {
	Ground  Ground          `json:"ground"`
	Code    verdict.Code    `json:"code"`
	Verdict verdict.Verdict `json:"verdict"`
	// Brand is set for a match with a protected name.
	Brand Raw     `json:"brand,omitempty"`
	Score float64 `json:"score,omitempty"`

	// Of a name with very many findings, only the worst have the rest. Input is the name that was screened.
	Input   Raw       `json:"input,omitempty"`
	Message string    `json:"message,omitempty"`
	Match   *Likeness `json:"match,omitempty"`
}

// Likeness is a known name, and how the one that was screened looks like it.
type Likeness struct {
	Name   Raw               `json:"name"`
	Kind   verdict.Kind      `json:"kind"`
	Level  confusables.Level `json:"level"`
	Reason string            `json:"reason"`
	// A and B are the texts that the differences index, as in a [confusables.Comparison].
	A           Raw          `json:"a"`
	B           Raw          `json:"b"`
	Differences []Difference `json:"differences,omitempty"`
}

// Difference is a byte range in each of two names.
type Difference struct {
	A      [2]int        `json:"a"`
	B      [2]int        `json:"b"`
	Cause  verdict.Cause `json:"cause"`
	Reason string        `json:"reason"`
}

// maxDanger is above any reason's.
const maxDanger = 1<<16 - 1

// danger goes by the verdict, then by whether a brand is imitated, and then by the score.
func (r *Reason) danger() int {
	const scoreSteps = 1000
	class := 2 * int(min(r.Verdict, verdict.Block))
	if r.Brand != "" {
		class++
	}
	return class*(scoreSteps+1) + int(min(max(r.Score, 0), 1)*scoreSteps)
}

// Pending returns the reasons that the case's state is about, the most dangerous first.
// Of a case that was opened again, those are the new ones.
func (c *Case) Pending() []Reason {
	reasons := c.Reasons
	if c.State == CaseOpen {
		reasons = reasons[c.Covered:]
	}
	reasons = slices.Clone(reasons)
	slices.SortStableFunc(reasons, func(a, b Reason) int { return cmp.Compare(b.danger(), a.danger()) })
	return reasons
}

// Brands returns the brands that the case has a match with, in order.
func (c *Case) Brands() []string {
	var brands []string
	for i := range c.Reasons {
		if brand := c.Reasons[i].Brand; brand != "" {
			brands = append(brands, string(brand))
		}
	}
	slices.Sort(brands)
	return slices.Compact(brands)
}
