package audit

import (
	"cmp"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// This file says how each type is kept on disk, and about how much memory it takes. A test holds it to every field.

var placedKind = spill.Kind[placed]{
	Compare: comparePlaced,
	Code: func(c *spill.Coder, p *placed) {
		codeAnchorID(c, &p.at)
		spill.Pointer(c, &p.anchor, codeName)
		spill.Pointer(c, &p.link, codeLink)
	},
	Weight: func(p placed) int {
		if p.anchor != nil {
			return 48 + weighName(p.anchor)
		}
		return 112 + weighMember(&p.link.Member)
	},
}

var pairKind = spill.Kind[anchoredLink]{
	Compare: mostAlikeFirst,
	Code: func(c *spill.Coder, p *anchoredLink) {
		spill.Pointer(c, &p.anchor, codeName)
		spill.Pointer(c, &p.link, codeLink)
	},
	Weight: func(p anchoredLink) int { return 80 + weighName(p.anchor) + weighMember(&p.link.Member) },
}

// kindOfPointer is the kind of the pointers to a type.
func kindOfPointer[T any](compare func(x, y *T) int, code func(*spill.Coder, *T), weigh func(*T) int) spill.Kind[*T] {
	return spill.Kind[*T]{Compare: compare, Code: func(c *spill.Coder, p **T) { spill.Pointer(c, p, code) }, Weight: weigh}
}

var (
	groupKind   = kindOfPointer(byDanger, codeGroup, weighGroup)
	flaggedKind = kindOfPointer(byUrgency, codeFlagged, func(n *flaggedName) int { return 16 + weighName(&n.Name) })
	renamedKind = kindOfPointer(byNewForm, codeRenamed, func(r *renamed) int { return 96 + weighName(&r.Name) })
	outcomeKind = kindOfPointer(func(x, y *outcome) int { return cmp.Compare(x.row, y.row) }, codeOutcome, weighOutcome)
	childKind   = kindOfPointer(func(x, y *child) int { return cmp.Compare(x.row, y.row) }, codeChild, weighChild)
)

func weighEntry(e *registry.Entry) int {
	weight := 208 + len(e.Text) + len(e.Owner) + len(e.Original)
	if e.Kept != nil {
		for _, value := range *e.Kept {
			weight += 64 + len(value.Text)
		}
	}
	return weight
}

func weighName(n *Name) int {
	weight := 48 + weighEntry(&n.Entry)
	for i := range n.Findings {
		weight += 96 + len(n.Findings[i].Message)
	}
	return weight
}

func weighMember(m *Member) int {
	c := &m.Comparison
	return 208 + weighName(&m.Name) + len(m.Reason) + len(c.A) + len(c.B) + 104*len(c.Spans)
}

func weighGroup(g *rankedGroup) int {
	weight := 56 + weighName(&g.Anchor)
	for i := range g.Members {
		weight += weighMember(&g.Members[i])
	}
	return weight
}

func weighOutcome(o *outcome) int {
	weight := 80 + weighName(&o.Name)
	for _, l := range o.links {
		weight += 72 + weighMember(&l.Member)
	}
	return weight
}

func weighChild(c *child) int { return 32 + weighEntry(&c.Entry) + len(c.own) }

func hasFacts(e *registry.Entry) bool {
	hasDates := !e.Date.IsZero() || !e.Expiry.IsZero() || store.EndingOf(e) != store.AfterGrace
	return hasDates || e.Owner != "" || e.Original != "" || e.Rank != 0 || e.Kept != nil
}

// codeFacts codes what an entry has beside a row's text and source.
func codeFacts(c *spill.Coder, e *registry.Entry) {
	spill.String(c, &e.Owner)
	spill.String(c, &e.Original)
	spill.Number(c, &e.Rank)
	spill.Time(c, &e.Date)
	spill.Time(c, &e.Expiry)
	ending := store.EndingOf(e)
	spill.Number(c, &ending)
	if c.IsReading() {
		store.SetEnding(e, ending)
	}
	spill.Pointer(c, &e.Kept, func(c *spill.Coder, kept *store.Kept) {
		spill.Slice(c, kept, func(c *spill.Coder, value *store.KeptValue) {
			spill.String(c, &value.Column)
			spill.String(c, &value.Text)
		})
	})
}

func codeSpelling(c *spill.Coder, s *confusables.Spelling) {
	spill.String(c, &s.Text)
	spill.String(c, &s.Parent)
	spill.Flags(c, &s.OneLabel)
}

func codeEntry(c *spill.Coder, e *registry.Entry) {
	codeSpelling(c, &e.Spelling)
	spill.Number(c, &e.Protection)
	spill.String(c, &e.File)
	spill.Number(c, &e.Row)
	hasMore := hasFacts(e)
	spill.Flags(c, &e.HashMismatch, &hasMore)
	if hasMore {
		codeFacts(c, e)
	}
}

func codeRow(c *spill.Coder, r *row) {
	spill.Pointer(c, &r.source, func(c *spill.Coder, s *source) {
		spill.String(c, &s.file)
		spill.String(c, &s.parent)
		spill.Flags(c, &s.oneLabel, &s.hashMismatch)
		spill.Number(c, &s.protection)
		spill.Number(c, &s.role)
	})
	spill.Number(c, &r.number)
	spill.Flags(c, &r.isSound)
	spill.String(c, &r.text)
	spill.String(c, &r.facts)
}

func codeName(c *spill.Coder, n *Name) {
	codeEntry(c, &n.Entry)
	spill.String(c, &n.Status)
	spill.Number(c, &n.Verdict)
	spill.Flags(c, &n.Live)
	spill.Slice(c, &n.Findings, func(c *spill.Coder, f *screen.Finding) {
		spill.String(c, &f.Code)
		spill.Number(c, &f.Verdict)
		spill.String(c, &f.Message)
		spill.Number(c, &f.Label)
		spill.Number(c, &f.Start)
		spill.Number(c, &f.End)
	})
}

func codePiece(c *spill.Coder, p *confusables.Piece) {
	spill.Number(c, &p.Start)
	spill.Number(c, &p.End)
	spill.String(c, &p.Text)
}

func codeComparison(c *spill.Coder, v *confusables.Comparison) {
	spill.Number(c, &v.Level)
	spill.Float(c, &v.Score)
	spill.String(c, &v.Class)
	spill.String(c, &v.A)
	spill.String(c, &v.B)
	spill.Slice(c, &v.Spans, func(c *spill.Coder, s *confusables.Span) {
		codePiece(c, &s.A)
		codePiece(c, &s.B)
		spill.String(c, &s.Cause)
		spill.String(c, look.NoteOf((*look.Span[confusables.Piece])(s)))
	})
}

func codeMember(c *spill.Coder, m *Member) {
	codeName(c, &m.Name)
	spill.String(c, &m.Kind)
	codeComparison(c, &m.Comparison)
	spill.String(c, &m.Code)
	spill.Number(c, &m.Verdict)
	spill.String(c, &m.Reason)
	spill.String(c, &m.Brand)
	spill.Flags(c, &m.Undecided, &m.SameOwner)
}

func codeAnchorID(c *spill.Coder, id *anchorID) {
	spill.String(c, &id.owns)
	spill.Number(c, &id.row)
}

func codeLink(c *spill.Coder, l *link) {
	codeAnchorID(c, &l.anchor)
	spill.String(c, &l.anchorText)
	codeMember(c, &l.Member)
	spill.Number(c, &l.place)
}

func codeGroup(c *spill.Coder, g *rankedGroup) {
	codeName(c, &g.Anchor)
	spill.Slice(c, &g.Members, codeMember)
	spill.Number(c, &g.Verdict)
	spill.Flags(c, &g.Defensive)
	spill.Float(c, &g.danger)
}

func codeFlagged(c *spill.Coder, n *flaggedName) {
	codeName(c, &n.Name)
	spill.Number(c, &n.clutter)
}

func codeRenamed(c *spill.Coder, r *renamed) {
	codeName(c, &r.Name)
	spill.String(c, &r.before)
	spill.String(c, &r.after)
}

func codeOutcome(c *spill.Coder, o *outcome) {
	codeName(c, &o.Name)
	spill.Number(c, &o.row)
	spill.Number(c, &o.role)
	spill.Slice(c, &o.links, func(c *spill.Coder, l **link) { spill.Pointer(c, l, codeLink) })
	spill.String(c, &o.owns)
	spill.Flags(c, &o.isAnchor, &o.isOwned)
}

func codeChild(c *spill.Coder, v *child) {
	codeEntry(c, &v.Entry)
	spill.Number(c, &v.row)
	spill.Flags(c, &v.isAnchor)
	spill.String(c, &v.own)
}

func codeSavedPart(c *spill.Coder, p *savedPart) {
	spill.Slice(c, &p.known, func(c *spill.Coder, k *savedKnown) {
		codeEntry(c, &k.Entry)
		codeSpelling(c, &k.Spelling)
		spill.Number(c, &k.Imitators)
		spill.Flags(c, &k.IsListed)
		spill.Number(c, &k.row)
	})
	spill.Number(c, &p.self)
	spill.Number(c, &p.anchor)
	spill.Slice(c, &p.alike, func(c *spill.Coder, alike *savedAlike) {
		spill.Number(c, &alike.known)
		codeComparison(c, &alike.comparison)
	})
	spill.Slice(c, &p.uncompared, spill.Number[int])
}
