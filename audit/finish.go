package audit

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/internal/util/sorting"
	"github.com/ensscan/ensscan/screen"
)

// found holds what is to be reported of the rows that have been finished.
type found struct {
	// placed has each anchor, and after it the links to it.
	placed  *spill.Sorter[placed]
	flagged *spill.Sorter[*flaggedName]
	// waiting are the outcomes that a baseline can judge only once the text of each protected anchor is known.
	waiting *spill.Sorter[*outcome]
	// renamed and changes are for Options.Against.
	renamed *spill.Sorter[*renamed]
	changes []Change
}

// placed is an anchor, or a link to one.
type placed struct {
	at     anchorID
	anchor *Name
	link   *link
}

func comparePlaced(x, y placed) int {
	if x.at.row != y.at.row {
		return cmp.Compare(x.at.row, y.at.row)
	}
	return cmp.Or(strings.Compare(x.at.owns, y.at.owns), sorting.First(x.anchor != nil, y.anchor != nil))
}

func (a *auditor) startFinding() {
	a.found.placed = spill.NewSorter(a.space, a.share(forLinks), placedKind)
	a.found.flagged = spill.NewSorter(a.space, a.share(forFlagged), flaggedKind)
	a.found.waiting = spill.NewSorter(a.space, a.share(forWaiting), outcomeKind)
	a.found.renamed = spill.NewSorter(a.space, a.share(forLinks), renamedKind)
	a.parents.parts = a.space.NewTexts(a.share(forParents))
	a.parents.children = spill.NewSorter(a.space, a.share(forWaiting), childKind)
}

// finisher takes the outcomes of one goroutine, and passes them on in lots.
type finisher struct {
	*auditor
	counts   Summary
	placed   []placed
	flagged  []*flaggedName
	waiting  []*outcome
	toRename []*renamed
	changes  []Change
}

// finishing calls work for each job on every core, with a finisher of that core's own.
func finishing[Job any](ctx context.Context, a *auditor, jobs jobSeq[Job], work func(*finisher, int, Job) error) error {
	finishers := make([]finisher, a.cores)
	for i := range finishers {
		finishers[i] = finisher{auditor: a, counts: newSummary()}
	}
	err := inParallel(ctx, a.cores, jobs, func(worker int, job Job) error {
		f := &finishers[worker]
		return cmp.Or(work(f, worker, job), f.flush())
	})
	for i := range finishers {
		a.summary.add(&finishers[i].counts)
		a.found.changes = append(a.found.changes, finishers[i].changes...)
	}
	return err
}

func (f *finisher) flush() error {
	found := &f.found
	err := errors.Join(found.placed.Add(f.placed...), found.flagged.Add(f.flagged...))
	err = cmp.Or(err, found.waiting.Add(f.waiting...), found.renamed.Add(f.toRename...))
	f.placed, f.flagged, f.waiting, f.toRename = f.placed[:0], f.flagged[:0], f.waiting[:0], f.toRename[:0]
	return err
}

// take finishes an outcome, now or when it can be.
func (f *finisher) take(o *outcome) {
	hasProtectedAnchor := slices.ContainsFunc(o.links, func(l *link) bool { return l.anchor.owns != "" })
	if f.Baseline == nil || !hasProtectedAnchor {
		f.finish(o)
		return
	}
	f.waiting = append(f.waiting, new(*o))
	if o.owns != "" {
		f.owners.offer(o)
	}
}

// finishProtected finishes the outcomes that have waited.
func (a *auditor) finishProtected(ctx context.Context) error {
	texts := map[string]string{}
	for owns, owner := range a.owners.byID {
		texts[owns] = owner.Text
	}
	return finishing(ctx, a, lots(a.found.waiting.All()), func(f *finisher, _ int, lot []*outcome) error {
		for _, o := range lot {
			for _, l := range o.links {
				l.anchorText = cmp.Or(texts[l.anchor.owns], l.anchorText)
			}
			f.finish(o)
		}
		return nil
	})
}

// finish counts a row, and passes on what is to be reported of it.
func (f *finisher) finish(o *outcome) {
	if f.Baseline != nil && o.role == audited {
		f.counts.Known += f.dropKnown(o)
	}
	findings := o.Findings
	o.Findings = nil
	if o.role == audited {
		f.countName(o, findings)
	}
	if f.everyPair {
		o.Verdict = 0
	}
	if o.owns != "" {
		f.owners.offer(o)
	}
	if o.isAnchor {
		f.placed = append(f.placed, placed{at: anchorID{row: o.row}, anchor: new(o.Name)})
	}
	for i, l := range o.links {
		l.Name, l.place = o.Name, i
		if !f.everyPair {
			l.Verdict = o.Verdict
		} else if len(findings) > 0 {
			l.Verdict = max(l.Verdict, findings[0].Verdict)
		}
		f.counts.countMatch(&l.Member, f.everyPair)
		f.placed = append(f.placed, placed{at: l.anchor, link: l})
	}
	if len(findings) > 0 && !f.everyPair {
		flagged := &flaggedName{o.Name, clutter(o.Text)}
		flagged.Findings = findings
		f.flagged = append(f.flagged, flagged)
	}
}

func (f *finisher) countName(o *outcome, findings []screen.Finding) {
	f.counts.Names++
	f.counts.Status[o.Status]++
	if f.everyPair {
		return
	}
	f.counts.Verdicts[o.Verdict]++
	for _, finding := range findings {
		f.counts.Findings[finding.Code]++
	}
	if f.Against != nil {
		f.migrate(&o.Name)
	}
}

// dropKnown leaves an outcome with only what the baseline lacks, and returns how much that has.
func (a *auditor) dropKnown(o *outcome) int {
	before := len(o.links) + len(o.Findings)
	isKnownLink := func(l *link) bool { return a.Baseline.hasPair(l.anchorText, o.Text) }
	isKnownFinding := func(f screen.Finding) bool { return a.Baseline.hasFinding(o.Text, f.Code) }
	o.links = slices.DeleteFunc(o.links, isKnownLink)
	o.Findings = slices.DeleteFunc(o.Findings, isKnownFinding)
	o.Verdict = screen.Allow
	for _, l := range o.links {
		o.Verdict = max(o.Verdict, l.Verdict)
	}
	for _, f := range o.Findings {
		o.Verdict = max(o.Verdict, f.Verdict)
	}
	return before - len(o.links) - len(o.Findings)
}
