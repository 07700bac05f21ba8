package store

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/normalize"
)

// Digest identifies a name, however long, in a size that a b-tree takes. It is the start of the name's raw namehash,
// so "[hash].eth" has the digest of the label that it stands for, and the chain's events can be found by it.
type Digest [16]byte

// DigestOf returns the digest of the name with a namehash.
func DigestOf(node normalize.Hash) Digest { return Digest(node[:len(Digest{})]) }

// Compare orders digests as the b-trees do.
func (d Digest) Compare(other Digest) int { return bytes.Compare(d[:], other[:]) }

// Protection says how far a name is guarded. Adding a name again can only raise it.
type Protection uint8

// The protections.
const (
	Unprotected Protection = iota
	ProtectedName
	ProtectedLabel // under every parent
)

// Ending says what a name's expiry means.
type Ending uint8

// The endings. Only a wrapped ENS subname has another than the first.
const (
	AfterGrace Ending = iota
	AtExpiry
	NeverEnds // its parent can take it back, and its expiry is only that of its settings
)

const (
	// NoDate is the date of a name that has none. It is later than any other.
	NoDate = math.MaxInt64
	// NoExpiry is the expiry of a name that has none.
	NoExpiry = 0
	// GracePeriod is how long a name is still its holder's after it expires, as in ENS.
	GracePeriod = 90 * 24 * time.Hour
)

// Record is a stored name. Its strings are raw bytes, and its times Unix seconds.
type Record struct {
	Digest Digest
	// Labelhash is that of its first label.
	Labelhash normalize.Hash
	name.Spelling
	Protection   Protection
	Owner        string
	Date, Expiry int64
	Ending       Ending
	// Rank is its place in a list of the best known, from 1, or zero.
	Rank int64
	File string
	Row  int64
	// ID is the driver's own handle on a record that it has returned.
	ID int64
}

// Lapsed reports an unprotected name that has ended.
func (r *Record) Lapsed(now time.Time) bool {
	if r.Ending == AfterGrace {
		now = now.Add(-GracePeriod)
	}
	return r.Protection == Unprotected && r.Expiry != NoExpiry && r.Ending != NeverEnds && now.Unix() > r.Expiry
}

// HashedLabels counts the labels that are known only by their hash.
func (r *Record) HashedLabels() int {
	if !strings.Contains(r.Text, "]") {
		return 0
	}
	count := 0
	for label := range strings.SplitSeq(r.Text, ".") {
		if name.IsLabelHash(label) {
			count++
		}
	}
	return count
}

// Merge applies another record of the same name: the higher protection, the earlier date, the later expiry,
// the better rank, the first known owner, and text in place of a hash.
func (r *Record) Merge(other *Record) {
	r.Protection = max(r.Protection, other.Protection)
	r.Date = min(r.Date, other.Date)
	if other.Expiry > r.Expiry || other.Expiry == r.Expiry && other.Ending > r.Ending {
		r.Expiry, r.Ending = other.Expiry, other.Ending
	}
	r.Rank = min(cmp.Or(r.Rank, other.Rank), cmp.Or(other.Rank, r.Rank))
	r.Owner = cmp.Or(r.Owner, other.Owner)
	if other.HashedLabels() < r.HashedLabels() {
		r.Spelling = other.Spelling
	}
}

// Item is a record and the keys that find it.
type Item struct {
	Record
	Keys []int64
}

// Prepare completes a record from its spelling.
func (x *Index) Prepare(r Record) Item {
	n := x.parser.Parse(r.Spelling)
	r.Spelling = n.Spelling
	r.Digest, r.Labelhash = x.identify(n, n.ID())
	keys := n.AppendSearchKeys(make([]uint64, 0, 8))
	if n.IsLong() {
		keys = appendLongKeys(keys[:0], keys)
	}
	if r.Protection != Unprotected {
		keys = appendLabelKeys(keys, n, r.Protection)
	}
	if r.HashedLabels() > 0 {
		keys = append(keys, r.Digest.key())
	}
	return Item{r, sortedKeys(keys)}
}

// appendLongKeys appends the keys that long names are stored under, in place of their own. No short name asks for them.
func appendLongKeys(dst, keys []uint64) []uint64 {
	const salt = 0xC2B2AE3D27D4EB4F
	for _, key := range keys {
		dst = append(dst, key^salt)
	}
	return dst
}

// key is what a name that is known only by its hash is stored under, and what every other looks up to find that.
func (d Digest) key() uint64 { return binary.BigEndian.Uint64(d[:]) }

func sortedKeys(keys []uint64) []int64 {
	signed := make([]int64, len(keys))
	for i, key := range keys {
		signed[i] = int64(key)
	}
	slices.Sort(signed)
	return slices.Compact(signed)
}
