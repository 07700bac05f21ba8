package audit

import (
	"slices"
	"sync"

	"github.com/ensscan/ensscan/screen"
)

func (a *auditor) report(outcomes []*outcome) *Report {
	r := &Report{Summary: a.counted()}
	s := &r.Summary
	s.Verdicts = map[screen.Verdict]int{screen.Allow: s.Names - len(outcomes), screen.Review: 0, screen.Block: 0}
	a.verdicts = make(map[rowID]screen.Verdict, len(outcomes))
	var links []*link
	for _, o := range outcomes {
		if a.Baseline != nil {
			s.Known += a.dropKnown(o)
		}
		a.verdicts[o.row] = o.verdict
		s.Verdicts[o.verdict]++
		for i := range o.links {
			s.countMatch(&o.links[i])
			links = append(links, &o.links[i])
		}
		for _, finding := range o.findings {
			s.Findings[finding.Code]++
		}
	}
	var flagging sync.WaitGroup
	flagging.Go(func() { r.Flagged = byUrgency(a.flagged(outcomes)) })
	r.Groups = a.groups(links)
	flagging.Wait()
	s.Groups, s.Members = len(r.Groups), len(links)
	for i := range r.Groups {
		for j := range r.Groups[i].Members {
			if r.Groups[i].Members[j].isThreat() {
				s.Live++
			}
		}
	}
	return r
}

// dropKnown leaves an outcome with only what the baseline lacks, and returns how much that has.
func (a *auditor) dropKnown(o *outcome) int {
	text := a.entry(o.row).Text
	before := len(o.links) + len(o.findings)
	isKnownLink := func(l link) bool { return a.Baseline.hasPair(a.entry(l.anchor).Text, text) }
	isKnownFinding := func(f screen.Finding) bool { return a.Baseline.hasFinding(text, f.Code) }
	o.links = slices.DeleteFunc(o.links, isKnownLink)
	o.findings = slices.DeleteFunc(o.findings, isKnownFinding)
	o.verdict = screen.Allow
	for i := range o.links {
		o.verdict = max(o.verdict, o.links[i].verdict)
	}
	for _, f := range o.findings {
		o.verdict = max(o.verdict, f.Verdict)
	}
	return before - len(o.links) - len(o.findings)
}

// flagged returns the names with findings of their own.
func (a *auditor) flagged(outcomes []*outcome) []Name {
	total := 0
	for _, o := range outcomes {
		total += min(len(o.findings), 1)
	}
	names := make([]Name, 0, total)
	for _, o := range outcomes {
		if len(o.findings) > 0 {
			flagged := a.named(o.row)
			flagged.Findings = o.findings
			names = append(names, flagged)
		}
	}
	return names
}
