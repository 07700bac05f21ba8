package main

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
)

// subject is a text in one family. It holds what most comparisons need, so that those stay in the cache.
type subject struct {
	norm float32
	// seen is true if an earlier family drew it the same.
	seen bool
	// limit is the distance up to which its pairs are wanted.
	limit float32
	// probes are some pixels from the middle of the glance, at one of which most pairs differ.
	probes [probeSide * probeSide]float32
	// coarse has the glance's blocks with those first that differ most among the subjects.
	coarse coarse
	glance *glance
	text   string
}

const probeSide = 6

func probesOf(g *glance) (probes [probeSide * probeSide]float32) {
	const left, top, stride = glanceWidth/2 - probeSide + 1, glanceBaseline - 2*probeSide + 1, 2
	for i := range probes {
		probes[i] = g.pixels[(top+i/probeSide*stride)*glanceWidth+left+i%probeSide*stride]
	}
	return probes
}

// candidates returns the pairs of texts that are near each other in some family.
func (s *survey) candidates(texts []string) map[[2]string]bool {
	found := map[[2]string]bool{}
	earlier := map[*glance]bool{}
	for family := range families {
		var list []subject
		for _, text := range texts {
			if g := s.glance(family, text); g != nil {
				limit := float32(acrossScripts)
				if isSquare(text) {
					limit = withinSquares
				}
				list = appendSubject(list, text, g, limit*sheetMargin)
				list[len(list)-1].seen = earlier[g]
				earlier[g] = true
			}
		}
		for _, texts := range nearPairs(list) {
			found[texts] = true
		}
	}
	return found
}

func sortBlocks(list []subject) {
	var spread coarse
	order := make([]int, len(spread))
	for block := range order {
		order[block] = block
		for i := 1; i < len(list); i++ {
			d := list[i].coarse[block] - list[i-1].coarse[block]
			spread[block] += d * d
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(spread[b], spread[a]) })
	for i := range list {
		for to, from := range order {
			list[i].coarse[to] = list[i].glance.coarse[from]
		}
	}
}

// appendSubject leaves out a text that has no glance.
func appendSubject(list []subject, text string, g *glance, limit float32) []subject {
	if g == nil {
		return list
	}
	return append(list, subject{norm: g.norm, limit: limit, probes: probesOf(g), glance: g, text: text})
}

// nearPairs compares subjects on every core.
func nearPairs(list []subject) [][2]string {
	slices.SortFunc(list, func(a, b subject) int { return cmp.Compare(a.norm, b.norm) })
	for i := range list {
		list[i].coarse = list[i].glance.coarse
	}
	sortBlocks(list)
	found := make([][][2]string, runtime.NumCPU())
	var work sync.WaitGroup
	for core := range found {
		work.Go(func() {
			for i := core; i < len(list); i += len(found) {
				if !list[i].seen {
					found[core] = appendNear(found[core], list, i)
				}
			}
		})
	}
	work.Wait()
	return slices.Concat(found...)
}

// appendNear compares one subject with the later ones, and with the earlier ones that are not compared themselves.
func appendNear(dst [][2]string, list []subject, at int) [][2]string {
	a := &list[at]
	for _, step := range []int{1, -1} {
		for i := at + step; i >= 0 && i < len(list); i += step {
			b := &list[i]
			// Their norms alone put all the rest further apart.
			if float32(step)*(b.norm-a.norm) > a.limit*(a.norm+b.norm)/4 {
				break
			}
			if (step > 0 || b.seen) && a.isNear(b) {
				dst = append(dst, ordered(a.text, b.text))
			}
		}
	}
	return dst
}

func (a *subject) isNear(b *subject) bool {
	// Blocks hold only part of a difference, and least where strokes are fine.
	limit, inBlocks := min(a.limit, b.limit), float32(0.7)
	if limit < acrossScripts {
		inBlocks = 0.4
	}
	peak := limit / peakWeight
	for i := range a.probes {
		if d := a.probes[i] - b.probes[i]; d*d > peak*peak {
			return false
		}
	}
	allowed := limit * inBlocks * (a.norm + b.norm) / 2
	var sum float32
	for i := range a.coarse {
		d := a.coarse[i] - b.coarse[i]
		sum += d * d
		if sum > allowed*allowed {
			return false
		}
	}
	for i := glanceWidth * glanceBaseline / 2; i < glanceWidth*glanceBaseline; i++ {
		if d := a.glance.pixels[i] - b.glance.pixels[i]; d*d > peak*peak {
			return false
		}
	}
	return distance(a.glance, b.glance) <= float64(limit)
}
