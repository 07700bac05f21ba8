package match

import (
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/verdict"
)

// compileReserved makes each word findable by its keys. Their order and their repeats make no difference.
func (p *Protected) compileReserved(parser *name.Parser, words []string) {
	p.reserved = map[uint64][]*name.Name{}
	for _, word := range slices.Compact(slices.Sorted(slices.Values(words))) {
		whole := parser.Parse(name.Spelling{Text: word, OneLabel: true})
		if whole.TooComplex() {
			continue
		}
		label := whole.LabelAlone(0)
		for _, key := range label.AppendKeys(nil) {
			p.reserved[key] = append(p.reserved[key], label)
			p.labelKeys[key] = true
		}
	}
}

// findReserved returns a finding for the first registered label of a name that is a reserved word, or looks like one.
func (p *Protected) findReserved(n *name.Name) (verdict.Finding, bool) {
	if p == nil || len(p.reserved) == 0 || n.TooComplex() {
		return verdict.Finding{}, false
	}
	from, to := n.RegisteredLabels()
	for i := from; i < to; i++ {
		label := n.LabelAlone(i)
		word, c := p.closestReserved(label)
		if word == nil {
			continue
		}
		message := safe.Quote(word.Text) + " is a reserved word"
		if c.Level < confusables.Equivalent && len(c.Spans) > 0 {
			message = "looks like the reserved word " + safe.Quote(word.Text) + ": " + c.Spans[0].Reason()
		}
		at := n.PlaceOfLabel(i)
		return verdict.Finding{Code: verdict.Reserved, Message: message, Label: i, Start: at.Start, End: at.End}, true
	}
	return verdict.Finding{}, false
}

func (p *Protected) closestReserved(label *name.Name) (closest *name.Name, best confusables.Comparison) {
	for _, key := range label.AppendKeys(nil) {
		for _, word := range p.reserved[key] {
			if c := compare(word, label); c.Level != confusables.None && (closest == nil || c.Score > best.Score) {
				closest, best = word, c
			}
		}
	}
	return closest, best
}
