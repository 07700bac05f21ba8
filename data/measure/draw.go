package main

import (
	"image"
	"image/draw"
	"math"
	"strings"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	ot "github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/language"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// em is the size of the text in pixels: 16, on a screen of double density.
const em = 32

// painter shapes and rasterizes text. It is not safe for concurrent use.
type painter struct {
	shaper shaping.HarfbuzzShaper
	faces  map[*font.Font]*font.Face
	glyphs map[glyphKey]*image.Alpha
}

type glyphKey struct {
	font *font.Font
	id   font.GID
}

func newPainter() *painter {
	p := &painter{faces: map[*font.Font]*font.Face{}, glyphs: map[glyphKey]*image.Alpha{}}
	p.shaper.SetFontCacheSize(512)
	return p
}

// picture is ink, with the origin on the baseline where the text starts.
type picture struct {
	*image.Alpha
	advance int
}

func (p *painter) paint(f *font.Font, text string) picture {
	if p.faces[f] == nil {
		p.faces[f] = font.NewFace(f)
	}
	runes := []rune(text)
	if len(runes) == 1 && ucd.Of(runes[0]).IsMark() { // shaping would put it on a dotted circle
		id, _ := f.NominalGlyph(runes[0])
		return picture{p.glyph(f, id), em / 2}
	}
	input := shaping.Input{Text: runes, RunEnd: len(runes), Face: p.faces[f], Size: fixed.I(em), Script: language.Latin}
	for _, r := range runes {
		if script := language.LookupScript(r); script.Strong() {
			input.Script = script
			break
		}
	}
	// Arabic digits run from left to right.
	if safe.RightToLeft(text) && strings.ContainsFunc(text, func(r rune) bool { return ucd.Of(r).IsLetter() }) {
		input.Direction = di.DirectionRTL
	}
	type placed struct {
		*image.Alpha
		at image.Point
	}
	var glyphs []placed
	var bounds image.Rectangle
	var pen fixed.Int26_6
	for _, g := range p.shaper.Shape(input).Glyphs {
		glyph := placed{p.glyph(f, g.GlyphID), image.Pt((pen + g.XOffset).Round(), -g.YOffset.Round())}
		glyphs = append(glyphs, glyph)
		bounds = bounds.Union(glyph.Rect.Add(glyph.at))
		pen += g.Advance
	}
	ink := image.NewAlpha(bounds)
	for _, g := range glyphs {
		// The darker of two inks is kept, so that a mark drawn twice in one place is the same as once.
		for y := g.Rect.Min.Y; y < g.Rect.Max.Y; y++ {
			row := ink.Pix[ink.PixOffset(g.Rect.Min.X+g.at.X, y+g.at.Y):]
			for x, value := range g.Pix[g.PixOffset(g.Rect.Min.X, y):][:g.Rect.Dx()] {
				row[x] = max(row[x], value)
			}
		}
	}
	return picture{ink, pen.Round()}
}

func (p *painter) glyph(f *font.Font, id font.GID) *image.Alpha {
	key := glyphKey{f, id}
	if p.glyphs[key] == nil {
		outline, _ := p.faces[f].GlyphDataOutline(id)
		p.glyphs[key] = rasterize(outline.Segments, em/float32(f.Upem()))
	}
	return p.glyphs[key]
}

func rasterize(segments []font.Segment, scale float32) *image.Alpha {
	var bounds image.Rectangle
	for i := range segments {
		for _, point := range segments[i].ArgsSlice() {
			x, y := int(math.Floor(float64(point.X*scale))), int(math.Floor(float64(-point.Y*scale)))
			bounds = bounds.Union(image.Rect(x, y, x+1, y+1))
		}
	}
	ink := image.NewAlpha(bounds)
	if bounds.Empty() {
		return ink
	}
	r := vector.NewRasterizer(bounds.Dx(), bounds.Dy())
	r.DrawOp = draw.Src
	for i, s := range segments {
		var x, y [3]float32
		for j, point := range s.ArgsSlice() {
			x[j], y[j] = point.X*scale-float32(bounds.Min.X), -point.Y*scale-float32(bounds.Min.Y)
		}
		switch s.Op {
		case ot.SegmentOpMoveTo:
			if i > 0 {
				r.ClosePath()
			}
			r.MoveTo(x[0], y[0])
		case ot.SegmentOpLineTo:
			r.LineTo(x[0], y[0])
		case ot.SegmentOpQuadTo:
			r.QuadTo(x[0], y[0], x[1], y[1])
		case ot.SegmentOpCubeTo:
			r.CubeTo(x[0], y[0], x[1], y[1], x[2], y[2])
		}
	}
	r.ClosePath()
	r.Draw(ink, bounds, image.Opaque, image.Point{})
	return ink
}

// inked calls visit with each pixel that has ink.
func (p picture) inked(visit func(x, y int, value uint8)) {
	for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
		for i, value := range p.Pix[p.PixOffset(p.Rect.Min.X, y):][:p.Rect.Dx()] {
			if value != 0 {
				visit(p.Rect.Min.X+i, y, value)
			}
		}
	}
}

// hash is equal for pictures with the same pixels, wherever along the baseline. It is zero for a blank one.
func (p picture) hash() uint64 {
	var sum uint64
	firstX := math.MinInt
	p.inked(func(x, y int, value uint8) {
		if firstX == math.MinInt {
			firstX = x
		}
		sum = (sum ^ uint64(uint16(x-firstX))<<24 ^ uint64(uint16(y))<<8 ^ uint64(value)) * 0x9E3779B97F4A7C15
		sum ^= sum >> 29
	})
	return sum
}
