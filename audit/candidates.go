package audit

import (
	"cmp"
	"slices"
)

// Under a key with more than crowdedKey names, each is compared only with the
// crowdedDepth likeliest originals and with the first that it is equivalent to
// or confusable with. That keeps an audit near linear, and the summary says when it happened.
const (
	crowdedKey   = 300
	crowdedDepth = 8
)

// Crowding counts the keys with too many names to compare every pair.
type Crowding struct {
	Keys, Names int
	// SkippedPairs is about how many pairs under those keys were not compared.
	SkippedPairs int64
}

func (c *Crowding) add(more Crowding) {
	c.Keys += more.Keys
	c.Names += more.Names
	c.SkippedPairs += more.SkippedPairs
}

// candidates finds, for each peer of a cluster in rank order, the earlier ones to compare it with.
type candidates struct {
	earlier   map[uint32][]*peer // by bucket
	firstForm map[string]*peer   // by mapped text or skeleton, in crowded buckets
	sizes     map[uint32]int     // by bucket, in a large cluster
	found     []*peer
}

// reset starts on a cluster, and counts its crowded buckets.
func (c *candidates) reset(peers []*peer, crowding *Crowding) {
	c.earlier, c.firstForm, c.sizes = emptied(c.earlier), nil, nil
	if len(peers) <= crowdedKey {
		return
	}
	c.sizes = map[uint32]int{}
	for _, p := range peers {
		for _, bucket := range p.buckets {
			c.sizes[bucket]++
		}
	}
	for _, size := range c.sizes {
		if rest := int64(size - crowdedDepth); size > crowdedKey {
			crowding.add(Crowding{Keys: 1, Names: size, SkippedPairs: rest * (rest - 1) / 2})
		}
	}
}

// originalsOf returns the peers before p that share a key with it. It must be called for each peer in turn.
func (c *candidates) originalsOf(p *peer) []*peer {
	c.found = c.found[:0]
	anyCrowded := false
	for _, bucket := range p.buckets {
		earlier := c.earlier[bucket]
		for _, other := range earlier {
			c.take(p, other)
		}
		crowded := c.sizes[bucket] > crowdedKey
		anyCrowded = anyCrowded || crowded
		if p.isOriginal && (!crowded || len(earlier) < crowdedDepth || p.self.Listing != nil) {
			c.earlier[bucket] = append(earlier, p)
		}
	}
	if anyCrowded {
		c.takeFirstOfEachForm(p)
	}
	slices.SortFunc(c.found, func(x, y *peer) int { return cmp.Compare(x.place, y.place) })
	return c.found
}

func (c *candidates) take(p, other *peer) {
	if other != p && other.lastSeenBy != p.place {
		other.lastSeenBy = p.place
		c.found = append(c.found, other)
	}
}

// takeFirstOfEachForm takes the first peer that p is equivalent to, and the first that it is confusable with.
func (c *candidates) takeFirstOfEachForm(p *peer) {
	if c.firstForm == nil {
		c.firstForm = map[string]*peer{}
	}
	c.takeFirst(p, "="+p.name.Mapped())
	for _, form := range p.name.Forms() {
		c.takeFirst(p, "~"+string(form.Skeleton))
	}
}

func (c *candidates) takeFirst(p *peer, form string) {
	if other := c.firstForm[form]; other != nil {
		c.take(p, other)
	} else if p.isOriginal {
		c.firstForm[form] = p
	}
}
