package input

import "hash/maphash"

// nameSet remembers names by a hash, in about 12 bytes each: half of what a map takes. The hash has 72 bits
// and a random seed, so a file cannot choose names that collide.
type nameSet struct {
	seeds [2]maphash.Seed
	// Each shard grows on its own, so that growing never holds two copies of the whole.
	shards [256]shard
}

// shard is a table with linear probing, in which zero is a free slot.
type shard struct {
	slots []uint64
	used  int
}

func newNameSet() *nameSet {
	return &nameSet{seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}}
}

// add reports whether the name is new.
func (s *nameSet) add(name string) bool {
	part := &s.shards[uint8(maphash.String(s.seeds[0], name))]
	if part.used*5 >= len(part.slots)*4 {
		old := part.slots
		*part = shard{slots: make([]uint64, len(old)+len(old)/2+8)}
		for _, hash := range old {
			if hash != 0 {
				part.add(hash)
			}
		}
	}
	return part.add(max(maphash.String(s.seeds[1], name), 1))
}

func (s *shard) add(hash uint64) bool {
	for i := hash % uint64(len(s.slots)); s.slots[i] != hash; i = (i + 1) % uint64(len(s.slots)) {
		if s.slots[i] == 0 {
			s.slots[i] = hash
			s.used++
			return true
		}
	}
	return false
}
