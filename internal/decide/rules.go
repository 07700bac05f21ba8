package decide

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/verdict"
	"github.com/ensscan/ensscan/internal/words"
)

// Options are what a decision depends on, beside the evidence.
type Options struct {
	Policy verdict.Policy
	// A match below MinLevel or MinScore is no match.
	MinLevel confusables.Level
	MinScore float64
}

const (
	defaultLowScore   = 0.5
	defaultFaintScore = 0.5
)

// Rules are options, checked and compiled. They are safe for concurrent use.
type Rules struct {
	minLevel                       confusables.Level
	minScore, lowScore, faintScore float64
	// allowsHarmless is false if the policy sets the verdict of every look-alike, or no score is faint.
	allowsHarmless bool

	verdicts map[verdict.Code]verdict.Verdict
	causes   map[verdict.Cause]verdict.Verdict
	// kinds holds the policy's limits, by the ID of a protected name or by its brand.
	kinds map[string][]verdict.Kind
	// sensitivity is that of a protected name that sensitivities, which has the same keys, lacks.
	sensitivity   verdict.Sensitivity
	sensitivities map[string]verdict.Sensitivity
	// highestOwn is the highest of sensitivities.
	highestOwn verdict.Sensitivity

	exempt exemptions
}

// New checks the options, and reads the names in them with a parser.
func New(parser *name.Parser, options Options) (*Rules, error) {
	policy := &options.Policy
	if !(options.MinScore >= 0 && options.MinScore <= 1) {
		return nil, fmt.Errorf("the minimum score %v is not between 0 and 1", options.MinScore)
	}
	if err := verdict.CheckPolicy(policy); err != nil {
		return nil, err
	}
	r := &Rules{
		minLevel:       options.MinLevel,
		minScore:       options.MinScore,
		lowScore:       cmp.Or(policy.LowScore, defaultLowScore),
		faintScore:     cmp.Or(policy.FaintScore, defaultFaintScore),
		allowsHarmless: policy.FaintScore > 0 || policy.FaintScore == 0 && policy.Verdicts[verdict.Lookalike] == 0,
		verdicts:       maps.Clone(policy.Verdicts),
		causes:         maps.Clone(policy.Causes),
		kinds:          map[string][]verdict.Kind{},
		sensitivity:    cmp.Or(policy.Sensitivity, verdict.SensitivityNormal),
		sensitivities:  map[string]verdict.Sensitivity{},
		exempt:         newExemptions(parser, policy),
	}
	for listed, kinds := range policy.Kinds {
		key := policyKey(parser, listed)
		r.kinds[key] = append(r.kinds[key], kinds...)
	}
	for listed, sensitivity := range policy.Sensitivities {
		key := policyKey(parser, listed)
		r.sensitivities[key] = max(r.sensitivities[key], sensitivity)
		r.highestOwn = max(r.highestOwn, sensitivity)
	}
	return r, nil
}

// WithSensitivity returns the rules with another sensitivity for the brands that have none of their own.
func (r *Rules) WithSensitivity(s verdict.Sensitivity) *Rules {
	changed := *r
	changed.sensitivity = cmp.Or(s, r.sensitivity)
	return &changed
}

// HighestSensitivity returns that of the most sensitive brand, up to which evidence must be gathered.
func (r *Rules) HighestSensitivity() verdict.Sensitivity { return max(r.sensitivity, r.highestOwn) }

func (r *Rules) sensitivityOf(listing *match.Listing) verdict.Sensitivity {
	return cmp.Or(r.sensitivities[listing.Owns], r.sensitivities[listing.Brand], r.sensitivity)
}

// policyKey returns the ID of a whole name, or the brand of a bare one.
func policyKey(parser *name.Parser, listed string) string {
	n := parser.ParseText(listed)
	if n.OneLabel {
		return match.BrandOf(parser.Profile(), listed)
	}
	return n.NormalizedID()
}

func (r *Rules) isTooWeak(c *confusables.Comparison) bool {
	return c.Level < r.minLevel || c.Score < r.minScore
}

// takesKind is false if the policy limits a protected name to other kinds of match.
func (r *Rules) takesKind(listing *match.Listing, kind verdict.Kind) bool {
	kinds, limited := r.kinds[listing.Owns]
	if !limited {
		kinds, limited = r.kinds[listing.Brand]
	}
	return !limited || slices.Contains(kinds, kind)
}

// findingVerdict returns the verdict of a finding that no match gives.
func (r *Rules) findingVerdict(code verdict.Code, stored bool) verdict.Verdict {
	byDefault := verdict.Review
	switch {
	case code == verdict.Invalid, code == verdict.TooComplex: // padding a spoof must not earn it a better verdict
		byDefault = verdict.Block
	case code == verdict.Reserved:
		byDefault = verdict.Block
	case code == verdict.Registered, code == verdict.Unnormalized && !stored:
		byDefault = verdict.Allow
	}
	return cmp.Or(r.verdicts[code], byDefault)
}

// lookalikeVerdict weighs a look-alike of a whole name. A protected name is a registered one too, and protection adds
// to that: the match counts as the worse of the two, unless the policy gives lookalike-protected a verdict of its own.
func (r *Rules) lookalikeVerdict(m *Match) (verdict.Code, verdict.Verdict) {
	asRegistered := r.byCauses(m.Comparison, r.byLikeness(m))
	if m.Listing == nil || !r.takesKind(m.Listing, m.Kind) {
		return verdict.Lookalike, asRegistered
	}
	code, asProtected := r.protectedVerdict(m)
	if asRegistered > asProtected && r.verdicts[code] == 0 {
		return code, asRegistered
	}
	return code, asProtected
}

func (r *Rules) protectedVerdict(m *Match) (verdict.Code, verdict.Verdict) {
	code, byDefault := verdict.LookalikeProtected, verdict.Review
	switch {
	case m.Kind == verdict.KindTypo:
		code = verdict.TypoProtected
	case m.Kind == verdict.KindContains:
		code = verdict.ContainsProtected
	case m.Kind == verdict.KindElsewhere && !m.Listing.IsBare():
		// The owner of a whole name may well have its brand under other suffixes.
	case r.isClose(m.Comparison):
		byDefault = verdict.Block
	}
	return code, cmp.Or(r.verdicts[code], byDefault)
}

func (r *Rules) isClose(c *confusables.Comparison) bool {
	return c.Level > confusables.Similar || c.Score >= r.lowScore
}

// byLikeness returns the verdict of a look-alike of a registered name.
func (r *Rules) byLikeness(m *Match) verdict.Verdict {
	c := m.Comparison
	// Honest ASCII names are often confusable, as modern and modem are.
	bothASCII := text.IsASCII(c.A) && text.IsASCII(c.B)
	switch {
	case c.Level >= confusables.Equivalent || c.Level == confusables.Confusable && !bothASCII:
		return cmp.Or(r.verdicts[verdict.Lookalike], verdict.Block)
	case r.allowsHarmless && r.isHarmless(m):
		return verdict.Allow
	}
	return cmp.Or(r.verdicts[verdict.Lookalike], verdict.Review)
}

// isHarmless reports a match that is not worth a review: two ordinary words, or a faint likeness,
// unless that is of something that is no word to a name that is well known.
func (r *Rules) isHarmless(m *Match) bool {
	c := m.Comparison
	known, own := withoutCase(m.Known.Name, c.A), withoutCase(m.part.Name, c.B)
	newIsWord, knownIsWord := len(c.Spans) > 0, true
	for _, span := range c.Spans {
		newIsWord = newIsWord && isWordAt(own, span.B)
		knownIsWord = knownIsWord && newIsWord && isWordAt(known, span.A)
	}
	if newIsWord && knownIsWord {
		return true
	}
	return c.Score < r.faintScore && (newIsWord || !m.Known.IsWellKnown())
}

// withoutCase takes the case that DNS ignores out of a name's text in a comparison. "MALL" is then a word, and
// "maIl" is still none. The text is another than the name's own if Punycode was decoded for the comparison.
func withoutCase(n *name.Name, compared string) string {
	typed := n.Typed()
	if own := typed[:min(len(compared), len(typed))]; own != compared && strings.EqualFold(own, compared) {
		return own
	}
	return compared
}

// isWordAt reports whether a difference lies in an ordinary word: a label, or a part of one between hyphens.
func isWordAt(compared string, at confusables.Piece) bool {
	const minWord, maxWord = 3, 32
	from, to := max(at.Start-maxWord, 0), min(at.End+maxWord, len(compared))
	start := from + strings.LastIndexAny(compared[from:at.Start], ".-") + 1
	end := to
	if length := strings.IndexAny(compared[at.End:to], ".-"); length >= 0 {
		end = at.End + length
	}
	return end-start >= minWord && words.Is(compared[start:end])
}

// byCauses returns the worst verdict of a match's differences. One whose cause the policy leaves out has the default.
func (r *Rules) byCauses(c *confusables.Comparison, byDefault verdict.Verdict) verdict.Verdict {
	if len(r.causes) == 0 {
		return byDefault
	}
	var worst verdict.Verdict
	for _, span := range c.Spans {
		worst = max(worst, cmp.Or(r.causes[span.Cause], byDefault))
	}
	return cmp.Or(worst, byDefault)
}

// worstLookalikeVerdict bounds what byLikeness and byCauses can give at a level or below.
func (r *Rules) worstLookalikeVerdict(level confusables.Level) verdict.Verdict {
	worst := verdict.Block
	if level <= confusables.Similar {
		worst = verdict.Review
	}
	worst = cmp.Or(r.verdicts[verdict.Lookalike], worst)
	for _, ofCause := range r.causes {
		worst = max(worst, ofCause)
	}
	return worst
}
