package audit

import (
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// A batch holds up to batchSize names, or about batchBytes of text.
const (
	batchBits  = 12
	batchSize  = 1 << batchBits
	batchBytes = 4 << 20
	maxBatches = 1<<(32-batchBits) - 1 // the last would hold noRow
)

// rowID is a batch's number, then a row's index in it.
type rowID uint32

const noRow = ^rowID(0)

// batch is a run of input names in flat arrays, with few pointers for the collector to follow.
type batch struct {
	first rowID
	role  role
	text  string
	rows  []row
	// sources are the few distinct settings of the rows, in order of use.
	sources []source
	// extras is nil until a row has more than its name.
	extras []extra

	examined
	duplicate []bool // nil if there are none
}

// role says why a row is in an audit. Only audited rows are counted and reported.
type role uint8

const (
	audited role = iota
	// listed rows are the protected names. They are originals, whether or not they are also in the input.
	listed
	// implied rows are the parents of audited ones. They are compared for the names under them, and are no originals.
	implied
)

type row struct {
	end    uint32 // of its text
	number uint32 // its row in the file
	source uint16
	status uint8
	// isAbnormal is the opposite of the name's IsNormal, so that a plain name has the zero value.
	isAbnormal bool
}

type source struct {
	file, parent           string
	oneLabel, hashMismatch bool
	protection             registry.Protection
}

type extra struct {
	owner, original string
	rank            int
	date, expiry    time.Time
	kept            *store.Kept
	ending          store.Ending
}

var statuses = [...]confusables.Status{
	confusables.Normalized,
	confusables.Unnormalized,
	confusables.Invalid,
	confusables.Unknown,
}

// add appends e, whose text the caller has added to the text that will end at end.
func (b *batch) add(e *registry.Entry, end int) {
	more := extra{e.Owner, e.Original, e.Rank, e.Date, e.Expiry, e.Kept, store.EndingOf(e)}
	if b.extras == nil && more != (extra{}) {
		b.extras = make([]extra, len(b.rows), batchSize)
	}
	if b.extras != nil {
		b.extras = append(b.extras, more)
	}
	at := b.intern(source{e.File, e.Parent, e.OneLabel, e.HashMismatch, e.Protection})
	b.rows = append(b.rows, row{end: uint32(end), number: uint32(e.Row), source: uint16(at)})
}

// intern returns the index of a source. Only the last few are searched, so that many files cost no more than one.
func (b *batch) intern(s source) int {
	const recent = 8
	for at := len(b.sources) - 1; at >= max(len(b.sources)-recent, 0); at-- {
		if b.sources[at] == s {
			return at
		}
	}
	b.sources = append(b.sources, s)
	return len(b.sources) - 1
}

func (b *batch) source(i int) *source { return &b.sources[b.rows[i].source] }

func (b *batch) spelling(i int) confusables.Spelling {
	var start uint32
	if i > 0 {
		start = b.rows[i-1].end
	}
	s := b.source(i)
	return confusables.Spelling{Text: b.text[start:b.rows[i].end], Parent: s.parent, OneLabel: s.oneLabel}
}

func (b *batch) entry(i int) registry.Entry {
	s := b.source(i)
	e := registry.Entry{
		Spelling:     b.spelling(i),
		Protection:   s.protection,
		File:         s.file,
		Row:          int(b.rows[i].number),
		HashMismatch: s.hashMismatch,
	}
	if b.extras != nil {
		x := &b.extras[i]
		e.Owner, e.Original, e.Rank = x.owner, x.original, x.rank
		e.Date, e.Expiry, e.Kept = x.date, x.expiry, x.kept
		store.SetEnding(&e, x.ending)
	}
	return e
}

func (b *batch) isDuplicate(i int) bool { return b.duplicate != nil && b.duplicate[i] }

func (a *auditor) locate(id rowID) (*batch, int) {
	return a.batches[id>>batchBits], int(id % batchSize)
}

// entry returns a row's entry, with what its repeats and duplicates have added.
func (a *auditor) entry(id rowID) registry.Entry {
	if merged, ok := a.merged[id]; ok {
		return merged.Entry
	}
	b, i := a.locate(id)
	return b.entry(i)
}

func (a *auditor) isDuplicate(id rowID) bool {
	b, i := a.locate(id)
	return b.isDuplicate(i)
}

func (a *auditor) named(id rowID) Name {
	b, i := a.locate(id)
	n := Name{Entry: a.entry(id), Status: statuses[b.rows[i].status]}
	n.Live = !b.rows[i].isAbnormal && !n.HashMismatch && !n.Lapsed(a.now)
	if a.verdicts != nil {
		n.Verdict = max(a.verdicts[id], screen.Allow)
	}
	return n
}

func (a *auditor) roleOf(id rowID) role {
	b, _ := a.locate(id)
	return b.role
}
