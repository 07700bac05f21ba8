// Package match gathers the evidence on a name: what is wrong with it alone, which brands it holds, and which known
// names it and its parents look like. It lists all that it finds. Package decide says what counts.
package match

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/inspect"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/verdict"
)

// Subject is a name to screen.
type Subject struct {
	Name *name.Name
	// Stored is true if it is already registered as its own bytes. A new name stands for its normalized form.
	Stored bool
	// HashMismatch is true if its row gave a labelhash that its text does not have.
	HashMismatch bool
	// Users are what stands before the @ of the links that it was taken from.
	Users []string
	// Sensitivity is the highest that any brand has. Hits with less evidence than it needs are not looked for.
	Sensitivity verdict.Sensitivity
	// Scanned may be set to what [Protected.IsClear] gave for this name, at this sensitivity.
	Scanned Scanned
	// IsSound may be set if [IsSound] is true of the name. It saves inspecting it again.
	IsSound bool
	// Rulings are what reviewers have decided of its cases.
	Rulings []store.Ruling
}

// Evidence is all that was found about a name.
type Evidence struct {
	Subject
	// Findings are those of the name alone. They have no verdict yet.
	Findings []verdict.Finding
	// Parts are the name itself, and then its parents, the nearest first.
	Parts []Part
	Hits  []Hit
	// Unsearched is true if the name is too complex for the search for brands, or for any comparison.
	Unsearched bool
}

// Part is a name or one of its parents, and how it stands among the known names.
type Part struct {
	name.Parent
	// ID is what it is, or would be, registered as.
	ID string
	// Listing is set if it is a protected name, and Self if it is a known one.
	Listing *Listing
	Self    *Known
	Alike   []Alike
	// Uncompared are the known names that share a key with it, and were past the bound on comparing.
	Uncompared []*Known
}

// Alike is a known name that a part looks like. The comparison has the known name as A.
type Alike struct {
	*Known
	Comparison confusables.Comparison
}

// ErrStopped comes with the error of a context that ended while evidence was being gathered.
var ErrStopped = errors.New("screening was stopped")

func stopped(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return fmt.Errorf("%w: %w", ErrStopped, err)
	}
	return nil
}

// IsSound reports a normalized name that has no finding of its own.
func IsSound(n *name.Name, hashMismatch bool) bool {
	return n.Status() == name.Normalized && !n.TooComplex() && len(inspect.Name(n, hashMismatch)) == 0
}

// Gather returns the evidence that needs no known names but the protected ones. It fails only if ctx ends.
func Gather(ctx context.Context, s Subject, protected *Protected) (Evidence, error) {
	e := Evidence{Subject: s, Unsearched: s.Name.TooComplex()}
	if !s.IsSound {
		e.Findings = inspect.Name(s.Name, s.HashMismatch)
	}
	if reserved, ok := protected.findReserved(s.Name); ok {
		e.Findings = append(e.Findings, reserved)
	}
	parents := s.Name.Parents()
	e.Parts = make([]Part, 0, 1+len(parents))
	e.addPart(name.Parent{Name: s.Name}, protected)
	for _, parent := range parents {
		e.addPart(parent, protected)
	}
	if !e.Unsearched {
		inName, isNameSearched := protected.search(ctx, s)
		inUsers, areUsersSearched := protected.searchUsers(ctx, s)
		e.Hits, e.Unsearched = slices.Concat(inName, inUsers), !isNameSearched || !areUsersSearched
	}
	return e, stopped(ctx)
}

func (e *Evidence) addPart(p name.Parent, protected *Protected) {
	part := Part{Parent: p, ID: p.Name.NormalizedID()}
	part.Listing = protected.Owner(part.ID)
	if e.Stored {
		part.ID = p.Name.Registration()
		part.Listing = protected.ListingOf(p.Name)
	}
	e.Parts = append(e.Parts, part)
}

// Compared returns the parts that are compared with known names. A public suffix is nobody's choice, and is not.
func (e *Evidence) Compared() []Part {
	if e.Name.TooComplex() {
		return nil
	}
	return e.Parts[:1+len(e.Name.ChosenParents())]
}

// Compare adds how each part relates to the entries that indexes gave for them. It fails only if ctx ends.
func (e *Evidence) Compare(ctx context.Context, entries []store.Entry, protected *Protected) error {
	if len(entries) == 0 {
		return nil
	}
	known := NewKnownSet(protected, time.Now())
	for _, entry := range entries {
		if err := stopped(ctx); err != nil {
			return err
		}
		n := e.Name
		if entry.Spelling != n.Spelling {
			n = n.Parser().Parse(entry.Spelling)
		}
		known.Add(entry, n)
	}
	// A name of ordinary length is compared with those like it before any giant can use up the budget.
	candidates := slices.SortedFunc(slices.Values(known.all), func(a, b *Known) int {
		return cmp.Or(cmp.Compare(len(a.Name.Shown()), len(b.Name.Shown())), a.CompareID(b))
	})
	e.Parts[0].Self = known.Self(&e.Parts[0]) // even a name that is too complex can be registered
	var budget Budget
	parts := e.Compared()
	for i := range parts {
		part := &parts[i]
		if i > 0 {
			part.Self = known.Self(part)
		}
		for _, candidate := range sharingKeys(part, candidates, len(e.Parts) > 1) {
			if err := stopped(ctx); err != nil {
				return err
			}
			part.Compare(candidate, &budget)
		}
	}
	return nil
}

// sharingKeys returns the candidates of one part, if they were looked up for several.
func sharingKeys(part *Part, candidates []*Known, forSeveral bool) []*Known {
	if !forSeveral {
		return candidates
	}
	own := part.Name.AppendKeys(nil)
	isOwn := func(key uint64) bool { return slices.Contains(own, key) }
	return slices.DeleteFunc(slices.Clone(candidates), func(k *Known) bool {
		return !slices.ContainsFunc(k.searchKeys(), isOwn)
	})
}

// Budget counts the bytes that have been compared for one name.
type Budget struct{ spent int }

// maxCompared takes under a second. It is tens of thousands of ordinary look-alikes, or a few of the longest.
const maxCompared = 2 << 20

// Compare compares the part with a known name, if the budget allows. It returns how they are alike, or nil.
func (p *Part) Compare(known *Known, budget *Budget) *Alike {
	if !p.CanImitate(known) {
		return nil
	}
	budget.spent += len(p.Name.Shown()) + len(known.Name.Shown())
	if budget.spent > maxCompared {
		p.Uncompared = append(p.Uncompared, known)
		return nil
	}
	c := compare(known.Name, p.Name)
	if c.Level == confusables.None {
		return nil
	}
	p.Alike = append(p.Alike, Alike{known, c})
	return &p.Alike[len(p.Alike)-1]
}

// CanImitate is false for a known name that is too long to be taken for the part's original.
func (p *Part) CanImitate(known *Known) bool {
	return !known.Name.TooComplex() && (!known.Name.IsLong() || !p.Name.IsShort())
}

// IsConfusable reports whether Compare would find more than a similarity. It is much faster.
func (p *Part) IsConfusable(known *Known) bool {
	return p.CanImitate(known) && (*confusables.Name)(known.Name).Confusable((*confusables.Name)(p.Name))
}

func compare(a, b *name.Name) confusables.Comparison {
	return (*confusables.Name)(a).Compare((*confusables.Name)(b))
}
