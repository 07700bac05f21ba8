package audit

import (
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/registry"
)

// A batch holds up to batchSize names, or about batchBytes of text.
const (
	batchBits  = 12
	batchSize  = 1 << batchBits
	batchBytes = 4 << 20
)

// nameID is a batch's number, then a name's index in it.
type nameID uint32

// batch is a run of input names in flat arrays, with few pointers for the collector to follow.
type batch struct {
	first nameID
	text  string
	rows  []row
	// sources are the few distinct settings of the rows, in order of use.
	sources []source
	// extras is nil until a row has an owner or a date.
	extras []extra

	keys      keyBlock
	flagged   []flagged
	guarded   []link
	protected []protectedRow
	duplicate []bool // nil if there are none
}

type protectedRow struct {
	identity string
	id       nameID
}

type row struct {
	end    uint32 // of its text
	number uint32 // its row in the file
	source uint16
	status uint8
}

type source struct {
	file, parent           string
	oneLabel, hashMismatch bool
	protection             registry.Protection
}

type extra struct {
	owner string
	date  time.Time
}

var statuses = [...]confusables.Status{confusables.Normalized, confusables.Unnormalized, confusables.Invalid, confusables.Unknown}

// add appends e, whose text the caller has added to the text that will end at end.
func (b *batch) add(e *registry.Entry, end int) {
	s := source{e.File, e.Parent, e.OneLabel, e.HashMismatch, e.Protection}
	at := len(b.sources) - 1
	for at >= max(len(b.sources)-8, 0) && b.sources[at] != s {
		at--
	}
	if at < max(len(b.sources)-8, 0) {
		at, b.sources = len(b.sources), append(b.sources, s)
	}
	if b.extras == nil && (e.Owner != "" || !e.Date.IsZero()) {
		b.extras = make([]extra, len(b.rows), batchSize)
	}
	if b.extras != nil {
		b.extras = append(b.extras, extra{e.Owner, e.Date})
	}
	b.rows = append(b.rows, row{end: uint32(end), number: uint32(e.Row), source: uint16(at)})
}

func (b *batch) name(i int) string {
	if i == 0 {
		return b.text[:b.rows[0].end]
	}
	return b.text[b.rows[i-1].end:b.rows[i].end]
}

func (b *batch) entry(i int) registry.Entry {
	r := b.rows[i]
	s := &b.sources[r.source]
	e := registry.Entry{
		Spelling:   confusables.Spelling{Text: b.name(i), Parent: s.parent, OneLabel: s.oneLabel},
		Protection: s.protection, File: s.file, Row: int(r.number), HashMismatch: s.hashMismatch,
	}
	if b.extras != nil {
		e.Owner, e.Date = b.extras[i].owner, b.extras[i].date
	}
	return e
}

func (b *batch) isDuplicate(i int) bool { return b.duplicate != nil && b.duplicate[i] }

func (a *auditor) locate(id nameID) (*batch, int) {
	return a.batches[id>>batchBits], int(id % batchSize)
}

func (a *auditor) entry(id nameID) registry.Entry {
	b, i := a.locate(id)
	return b.entry(i)
}

func (a *auditor) isDuplicate(id nameID) bool {
	b, i := a.locate(id)
	return b.isDuplicate(i)
}

func (a *auditor) named(id nameID) Name {
	b, i := a.locate(id)
	return Name{Entry: b.entry(i), Status: statuses[b.rows[i].status]}
}
