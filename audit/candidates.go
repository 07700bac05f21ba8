package audit

import (
	"cmp"
	"slices"
)

// candidates finds, for each peer of a cluster in rank order, the earlier ones to compare it with.
type candidates struct {
	earlier   map[uint32][]*peer // by bucket
	firstForm map[string]*peer   // by mapped text or skeleton, in crowded buckets
	found     []*peer
}

func (c *candidates) reset() {
	const smallMap = 8 // clearing a larger one would cost every later cluster its size
	if c.earlier == nil || len(c.earlier) > smallMap {
		c.earlier = map[uint32][]*peer{}
	}
	clear(c.earlier)
	c.firstForm = nil
}

// originalsOf returns the peers before p that share a key with it. It must be called for each peer in turn.
func (c *candidates) originalsOf(p *peer, buckets [][]keyed) []*peer {
	c.found = c.found[:0]
	anyCrowded := false
	for _, m := range p.buckets {
		earlier := c.earlier[m.bucket]
		for _, other := range earlier {
			c.take(p, other)
		}
		crowded := len(buckets[m.bucket]) > crowdedKey
		anyCrowded = anyCrowded || crowded
		if p.isOriginal && (!crowded || len(earlier) < crowdedDepth || p.self.Listing != nil) {
			c.earlier[m.bucket] = append(earlier, p)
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
