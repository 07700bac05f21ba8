package main

import "math"

// A glance is a picture as a reader takes it in: at 16 pixels to the em, a little blurred, on the
// shared baseline, and centred on its ink.
const (
	glanceWidth    = 32
	glanceHeight   = 28
	glanceBaseline = 20
	coarseStep     = 4
)

// coarse has the sums of blocks of pixels, over their side. Two of them never differ by more than their pixels do.
type coarse [glanceHeight * glanceWidth / (coarseStep * coarseStep)]float32

type glance struct {
	pixels [glanceHeight * glanceWidth]float32
	coarse coarse
	norm   float32
	hash   uint64
}

// glanceOf returns nil for a picture that is blank, or does not fit.
func glanceOf(p picture) *glance {
	var mass, moment float64
	p.inked(func(x, _ int, value uint8) {
		mass += float64(value)
		moment += float64(value) * float64(x)
	})
	if mass == 0 {
		return nil
	}
	g := &glance{hash: p.hash()}
	fits := true
	const sigma, radius = 0.75, 2
	p.inked(func(x, y int, value uint8) {
		atX, atY := (float64(x)-moment/mass)/2+glanceWidth/2, float64(y)/2+glanceBaseline
		left, top := int(atX)-radius+1, int(atY)-radius+1
		if left < 0 || top < 0 || left+2*radius > glanceWidth || top+2*radius > glanceHeight {
			fits = false
			return
		}
		var across, down [2 * radius]float64
		for i := range across {
			across[i] = math.Exp(-square(float64(left+i)-atX) / (2 * sigma * sigma))
			down[i] = math.Exp(-square(float64(top+i)-atY) / (2 * sigma * sigma))
		}
		ink := float64(value) / 255 / 4 / (2 * math.Pi * sigma * sigma)
		for j := range down {
			for i := range across {
				g.pixels[(top+j)*glanceWidth+left+i] += float32(ink * across[i] * down[j])
			}
		}
	})
	if !fits {
		return nil
	}
	for i, value := range g.pixels {
		x, y := i%glanceWidth, i/glanceWidth
		g.coarse[y/coarseStep*(glanceWidth/coarseStep)+x/coarseStep] += value / coarseStep
		g.norm += value * value
	}
	g.norm = float32(math.Sqrt(float64(g.norm)))
	return g
}

func square(x float64) float64 { return x * x }

// peakWeight scales the largest difference at any one place. By all its ink, e is
// nearly c; a reader tells them apart by the bar.
const peakWeight = 0.9

// distance is 0 for the same glance, and about 1 for unrelated ones: their difference as a share of their ink,
// or that at the place where they differ most, whichever is larger.
func distance(a, b *glance) float64 {
	var sum, peak float32
	for i := range a.pixels {
		d := a.pixels[i] - b.pixels[i]
		sum += d * d
		peak = max(peak, d*d)
	}
	return max(2*math.Sqrt(float64(sum))/float64(a.norm+b.norm), peakWeight*math.Sqrt(float64(peak)))
}
