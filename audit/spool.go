package audit

import (
	"errors"
	"iter"
	"strings"
	"sync"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/internal/util/pool"
	"github.com/ensscan/ensscan/registry"
)

// A batch holds up to batchSize names, or about batchBytes of text.
const (
	batchBits  = 12
	batchSize  = 1 << batchBits
	batchBytes = 1 << 20
	maxBatches = 1 << (32 - batchBits)
)

// rowID is a batch's number, then a row's index in it. No result depends on it.
type rowID uint32

// role says why a row is in an audit. Only audited rows are counted and reported.
type role uint8

const (
	audited role = iota
	// listed rows are the protected names. They are originals, whether or not they are also in the input.
	listed
	// implied rows are the parents of audited ones. They are compared for the names under them, and are no originals.
	implied
)

// spool holds every row.
type spool struct {
	texts   *spill.Texts
	mu      sync.Mutex
	batches []*batch
}

// batch is a run of rows. Apart from their text, it takes three bits for each.
type batch struct {
	first rowID
	role  role
	count int
	text  spill.Text
	// sources are the few distinct settings of the rows, in order of use.
	sources []source
	// plain has the rows that [name.Parser.ParsePlain] takes. Sound has those too, and any other that has no parent and
	// of which [match.IsSound] is true. Clustered has those that share a key.
	plain, sound, clustered bitSet
}

type bitSet []uint64

func newBitSet(size int) bitSet { return make(bitSet, (size+63)/64) }
func (s bitSet) add(i int)      { s[i/64] |= 1 << (i % 64) }
func (s bitSet) has(i int) bool { return s[i/64]>>(i%64)&1 != 0 }

// row is an entry, in little space.
type row struct {
	*source
	number  uint32
	isSound bool
	text    string
	// facts holds the rest of the entry, if it has more.
	facts string
}

type source struct {
	file, parent           string
	oneLabel, hashMismatch bool
	protection             registry.Protection
	role                   role
}

func (r *row) spelling() confusables.Spelling {
	return confusables.Spelling{Text: r.text, Parent: r.parent, OneLabel: r.oneLabel}
}

func (r *row) entry() registry.Entry {
	e := registry.Entry{Spelling: r.spelling(), Protection: r.protection, HashMismatch: r.hashMismatch}
	e.File, e.Row = r.file, int(r.number)
	if r.facts != "" {
		codeFacts(spill.Reading(r.facts), &e)
	}
	return e
}

// apart returns a copy that does not keep its batch's text in memory.
func (r row) apart() row {
	r.text, r.facts = strings.Clone(r.text), strings.Clone(r.facts)
	return r
}

// draft is a batch that is being filled.
type draft struct {
	*batch
	out spill.Coder
}

// drafts holds the buffers of the drafts that have been put away.
var drafts pool.Of[[]byte]

func newDraft(role role) *draft {
	return &draft{&batch{role: role}, spill.Coder{Out: (*drafts.Get())[:0]}}
}

func (d *draft) isFull() bool { return d.count == batchSize || len(d.out.Out) >= batchBytes }

// add appends an entry, whose facts have been coded.
func (d *draft) add(e *registry.Entry, facts []byte) {
	from := d.intern(source{e.File, e.Parent, e.OneLabel, e.HashMismatch, e.Protection, d.role})
	number, size := uint32(e.Row), len(facts)
	spill.Number(&d.out, &from)
	spill.Number(&d.out, &number)
	spill.String(&d.out, &e.Text)
	spill.Number(&d.out, &size)
	d.out.Out = append(d.out.Out, facts...)
	d.count++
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

// add gives a full draft its number, and puts its text away.
func (s *spool) add(d *draft) (err error) {
	d.plain, d.sound, d.clustered = newBitSet(d.count), newBitSet(d.count), newBitSet(d.count)
	d.text, err = s.texts.Put(d.out.Out)
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.batches) == maxBatches {
		return errors.New("too many names for one audit")
	}
	d.first = rowID(len(s.batches) << batchBits)
	s.batches = append(s.batches, d.batch)
	return err
}

func (s *spool) locate(id rowID) (*batch, int) { return s.batches[id>>batchBits], int(id % batchSize) }

// rowsOf returns a batch's rows, by their index. Each is valid until the next.
func (s *spool) rowsOf(b *batch) (iter.Seq2[int, *row], error) {
	text, err := s.texts.Get(b.text)
	return func(yield func(int, *row) bool) {
		in := spill.Reading(text)
		var r row
		for i := range b.count {
			var from int
			spill.Number(in, &from)
			spill.Number(in, &r.number)
			spill.String(in, &r.text)
			spill.String(in, &r.facts)
			r.source, r.isSound = &b.sources[from], b.sound.has(i)
			if !yield(i, &r) {
				return
			}
		}
	}, err
}
