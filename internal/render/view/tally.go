package view

import (
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/screen"
)

// VerdictTally counts some names or pairs, and how many of them need an action.
func VerdictTally(noun string, total, block, review int) sheet.Tally {
	return sheet.Tally{Noun: noun, Total: total, Parts: []sheet.Part{
		{Count: block, Words: "to block", Always: true},
		{Count: review, Words: "to review", Always: true},
	}}
}

func one(noun string, parts ...sheet.Part) sheet.Tally {
	return sheet.Tally{Noun: noun, Total: 1, Parts: parts}
}

// Tally implements [sheet.Counted].
func (c Check) Tally() sheet.Tally {
	verdicts := map[string]int{c.Verdict: 1}
	tally := VerdictTally("name", 1, verdicts[screen.Block.String()], verdicts[screen.Review.String()])
	tally.Parts = append(tally.Parts, sheet.PartIf(c.Stored != nil && *c.Stored, "stored"), sheet.PartIf(c.Held, "held"))
	return tally
}

// Tally implements [sheet.Counted].
func (v Case) Tally() sheet.Tally {
	tally := one("case")
	for _, state := range store.States {
		tally.Parts = append(tally.Parts, sheet.PartIf(v.State == state, string(state)))
	}
	return tally
}

// Tally implements [sheet.Counted].
func (p Pair) Tally() sheet.Tally {
	alike := sheet.PartIf(p.Level != confusables.None.String(), "alike")
	alike.Always = true
	return one("pair", alike)
}

// Tally implements [sheet.Counted].
func (v Normalized) Tally() sheet.Tally { return one("name", sheet.PartIf(v.Error != nil, "invalid")) }

// Tally implements [sheet.Counted].
func (Skeleton) Tally() sheet.Tally { return one("skeleton") }

// Tally implements [sheet.Counted].
func (v Variant) Tally() sheet.Tally {
	return one("variant", sheet.PartIf(v.Registered != nil && *v.Registered, "registered"))
}

// Tally implements [sheet.Counted].
func (ExportLine) Tally() sheet.Tally { return one("name") }
