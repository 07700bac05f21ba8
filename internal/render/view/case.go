package view

import (
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/screen"
)

// Decision is a change of a case's state. It has no author if a new finding opened the case again.
type Decision struct {
	State   store.State `json:"state"`
	At      string      `json:"at"`
	By      string      `json:"by,omitempty"`
	ByHex   string      `json:"by_hex,omitempty"`
	Note    string      `json:"note,omitempty"`
	NoteHex string      `json:"note_hex,omitempty"`
}

func timeOf(seconds int64) string { return time.Unix(seconds, 0).UTC().Format(time.RFC3339) }

func decisionOf(d store.Decision) Decision {
	by, note := string(d.Author), string(d.Note)
	return Decision{d.State, timeOf(d.At), by, hexOf(by), note, hexOf(note)}
}

// CaseFinding is a finding of a case. Its input is the name that was screened, which may be a host under the case's.
type CaseFinding struct {
	Code    screen.Code    `json:"code"`
	Verdict screen.Verdict `json:"verdict"`
	Message string         `json:"message"`
	Input
}

// CaseMatch is a known name that a name of the case looks like.
type CaseMatch struct {
	Name    string `json:"name"`
	NameHex string `json:"name_hex,omitempty"`
	Likeness
	Kind    screen.Kind    `json:"kind"`
	Reason  string         `json:"reason"`
	Brand   string         `json:"brand,omitempty"`
	Finding screen.Code    `json:"finding"`
	Verdict screen.Verdict `json:"verdict"`
	Input
}

// HeldClaim is a claim that waits for its case to be allowed.
type HeldClaim struct {
	Input
	Owner    string `json:"owner,omitempty"`
	OwnerHex string `json:"owner_hex,omitempty"`
	At       string `json:"at"`
	Expiry   string `json:"expiry,omitempty"`
}

// Case is a flagged registration. Its verdict, findings and matches are those that its state is about.
type Case struct {
	Name        string             `json:"name"`
	NameHex     string             `json:"name_hex,omitempty"`
	ID          string             `json:"id"`
	State       store.State        `json:"state"`
	Version     int64              `json:"version"`
	Status      confusables.Status `json:"status"`
	Verdict     screen.Verdict     `json:"verdict,omitempty"`
	FirstSeen   string             `json:"first_seen"`
	LastSeen    string             `json:"last_seen"`
	FirstSource string             `json:"first_source,omitempty"`
	LastSource  string             `json:"last_source,omitempty"`
	Brands      []string           `json:"brands"`
	Findings    []CaseFinding      `json:"findings"`
	Matches     []CaseMatch        `json:"matches"`
	// MoreFindings counts those that are not listed.
	MoreFindings int        `json:"more_findings,omitempty"`
	Decisions    []Decision `json:"decisions"`
	HeldClaim    *HeldClaim `json:"held_claim,omitempty"`

	// After a decision, Replaced is the one that stood before, and Claim the outcome of a claim that was held.
	Replaced *Decision `json:"replaced,omitempty"`
	Claim    *Check    `json:"claim,omitempty"`
}

const maxCaseFindings = 20

// CaseOf describes a case.
func CaseOf(c *store.Case) Case {
	digest, text := c.Digest(), string(c.Name)
	v := Case{
		Name:        text,
		NameHex:     hexOf(text),
		ID:          hex.EncodeToString(digest[:]),
		State:       c.State,
		Version:     c.Version,
		Status:      c.Status,
		FirstSeen:   timeOf(c.First.At),
		LastSeen:    timeOf(c.Last.At),
		FirstSource: placeOf(c.First),
		LastSource:  placeOf(c.Last),
		Brands:      append([]string{}, c.Brands()...),
		Findings:    []CaseFinding{},
		Matches:     []CaseMatch{},
		Decisions:   make([]Decision, len(c.Decisions)),
	}
	for _, r := range c.Pending() {
		v.addReason(&r)
	}
	for i, d := range c.Decisions {
		v.Decisions[i] = decisionOf(d)
	}
	if h := c.Held; h != nil {
		v.HeldClaim = &HeldClaim{inputOf(string(h.Name)), string(h.Owner), hexOf(string(h.Owner)), timeOf(h.At), ""}
		if h.Expiry != 0 {
			v.HeldClaim.Expiry = timeOf(h.Expiry)
		}
	}
	return v
}

// OutcomeOf describes a case after a decision.
func OutcomeOf(o screening.Outcome) Case {
	v := CaseOf(o.Case)
	if o.Replaced != nil {
		v.Replaced = new(decisionOf(*o.Replaced))
	}
	if o.Claim != nil {
		v.Claim = new(ClaimOf(*o.Claim, o.Stored))
	}
	return v
}

func placeOf(s store.Seen) string {
	if s.Row == 0 {
		return string(s.Source)
	}
	return string(s.Source) + ":" + strconv.Itoa(s.Row)
}

func (v *Case) addReason(r *store.Reason) {
	v.Verdict = max(v.Verdict, r.Verdict)
	if r.Message == "" || len(v.Findings) == maxCaseFindings {
		v.MoreFindings++
		return
	}
	input := inputOf(string(r.Input))
	v.Findings = append(v.Findings, CaseFinding{r.Code, r.Verdict, r.Message, input})
	if m := r.Match; m != nil {
		known, like := string(m.Name), storedLikeness(m, r.Score, v.Name)
		match := CaseMatch{known, hexOf(known), like, m.Kind, m.Reason, string(r.Brand), r.Code, r.Verdict, input}
		v.Matches = append(v.Matches, match)
	}
}

func storedLikeness(m *store.Likeness, score float64, own string) Likeness {
	c := confusables.Comparison{Level: m.Level, Score: score, A: string(m.A), B: string(m.B)}
	like := likenessOf(&c, string(m.Name), own)
	for _, d := range m.Differences {
		a, isInA := storedSide(c.A, d.A)
		b, isInB := storedSide(c.B, d.B)
		if isInA && isInB {
			like.Spans = append(like.Spans, Span{a, b, d.Cause, d.Reason})
		}
	}
	return like
}

// storedSide does not trust the range, which may come from an export that was edited.
func storedSide(text string, at [2]int) (Side, bool) {
	start, end := at[0], at[1]
	if start < 0 || start > end || end > len(text) {
		return Side{}, false
	}
	return sideOf(text, confusables.Piece{Start: start, End: end, Text: text[start:end]}), true
}

// CaseColumns are the columns of a [Case].
func CaseColumns() []sheet.Column {
	return []sheet.Column{
		{Title: "name", Kind: sheet.Name},
		{Title: "state"},
		{Title: "verdict"},
		{Title: "finding", Detail: true},
		{Title: "match", Kind: sheet.Name},
		{Title: "first_seen", Heading: "seen"},
		{Title: "last_seen", Detail: true},
		{Title: "first_source", Kind: sheet.Prose, Detail: true},
		{Title: "last_source", Kind: sheet.Prose, Detail: true},
		{Title: "decided_by", Kind: sheet.Prose, Detail: true},
		{Title: "decided_at", Detail: true},
		{Title: "note", Kind: sheet.Prose, Detail: true},
		{Title: "detail", Kind: sheet.Prose, Explains: true},
	}
}

// Rows implements [sheet.Record].
func (v Case) Rows() []sheet.Row {
	name, match := sheet.Cell{Text: v.Name}, sheet.Cell{}
	var worst CaseFinding
	var verdict string
	if len(v.Findings) > 0 {
		worst, verdict = v.Findings[0], v.Verdict.String()
	}
	if len(v.Matches) > 0 {
		match, name = v.Matches[0].names(v.Matches[0].Name, v.Name)
	}
	var last Decision
	if len(v.Decisions) > 0 {
		last = v.Decisions[len(v.Decisions)-1]
	}
	return []sheet.Row{slices.Concat(
		sheet.Row{name},
		sheet.Texts(string(v.State), verdict, string(worst.Code)),
		sheet.Row{match, {Text: v.FirstSeen, Brief: v.FirstSeen[:len(time.DateOnly)]}},
		sheet.Texts(v.LastSeen, v.FirstSource, v.LastSource, last.By, last.At, last.Note, v.detail(worst, last)),
	)}
}

// detail tells what was found, what was decided, and what has become of a claim.
func (v *Case) detail(worst CaseFinding, last Decision) string {
	var parts []string
	if worst.Message != "" && !strings.EqualFold(worst.Input.Input, v.Name) {
		parts = append(parts, "seen as "+safe.Quote(worst.Input.Input))
	}
	parts = append(parts, worst.Message)
	if more := len(v.Findings) + v.MoreFindings - 1; more > 0 {
		parts = append(parts, "and "+sheet.Plural(more, "more finding"))
	}
	if last.State != "" {
		parts = append(parts, last.String())
	}
	switch {
	case v.Claim != nil && *v.Claim.Stored:
		parts = append(parts, "its claim was stored")
	case v.Claim != nil && v.HeldClaim == nil:
		parts = append(parts, "its claim was dropped, as the name is taken")
	case v.HeldClaim != nil:
		parts = append(parts, "a claim is held")
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}

// String is safe to print.
func (d Decision) String() string {
	text := string(d.State)
	if d.State == store.CaseOpen {
		text = "reopened"
	}
	if d.By != "" {
		text += " by " + safe.Quote(d.By)
	}
	text += " on " + d.At[:len(time.DateOnly)]
	if d.Note != "" {
		text += ": " + safe.Short(d.Note, 200)
	}
	return text
}

// Obstacle says why a claim that was allowed was not stored. It is safe to print.
func Obstacle(claim *screen.Result) string {
	isObstacle := func(f screen.Finding) bool { return f.Verdict > screen.Allow || f.Code == screen.Registered }
	if i := slices.IndexFunc(claim.Findings, isObstacle); i >= 0 {
		return claim.Findings[i].Message
	}
	if !claim.Expiry.IsZero() && claim.Expiry.Before(time.Now()) {
		return "its expiry has passed"
	}
	return "the name is taken"
}
