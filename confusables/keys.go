package confusables

import (
	"slices"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/unicode/bidi"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/util/pool"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/skeleton"
)

// form is one way in which a name is displayed: as typed, or as mapped.
type form struct {
	look.Side
	text     string
	skeleton []byte
}

// forms is what comparisons need of a name.
type forms struct {
	list    []form // the typed form, then the mapped one if it differs
	room    [2]form
	decoded *Name
}

func (n *Name) mappedText() string {
	if n.mapped != "" {
		return n.mapped
	}
	n.mapped = n.normalized
	// The IDNA profiles keep some joiners in a normalized name, which the mapping drops.
	if n.mapped == "" || n.Profile().DecodesPunycode() {
		n.mapped = n.Profile().Map(n.shown)
	}
	return n.mapped
}

func (n *Name) prepared() *forms {
	if n.forms == nil {
		n.forms = new(forms)
		n.prepare(n.forms)
	}
	return n.forms
}

// prepare fills f, reusing its buffers.
func (n *Name) prepare(f *forms) {
	f.decoded = n.Decoded()
	f.list = f.room[:1]
	typed := &f.room[0]
	typed.text = n.shown
	typed.Glyphs = look.AppendGlyphs(typed.Glyphs[:0], n.shown, 0)
	if n.mappedText() != n.shown {
		f.list = f.room[:2]
		mapped := &f.room[1]
		mapped.text = n.mappedText()
		mapped.Glyphs = n.appendMappedGlyphs(slices.Grow(mapped.Glyphs[:0], len(typed.Glyphs)))
	}
	for i := range f.list {
		form := &f.list[i]
		look.Reorder(form.Glyphs)
		form.Source = n.shown
		form.Readings = n.matcher.table.AppendReadings(form.Readings[:0], form.Glyphs)
		form.skeleton = skeleton.Append(form.skeleton[:0], form.text)
	}
}

// appendMappedGlyphs keeps what the mapping drops as silent glyphs, so that a comparison can point at it.
func (n *Name) appendMappedGlyphs(dst []look.Glyph) []look.Glyph {
	for token := range n.Profile().Tokens(n.shown) {
		input, first := n.shown[token.Start:token.End], len(dst)
		source, _ := text.Decode(input)
		switch {
		case token.Kind == normalize.TokenMapped || token.Kind == normalize.TokenStop:
			for _, r := range token.Output {
				dst = append(dst, look.Glyph{R: r, Source: source, Start: int32(token.Start), End: int32(token.End)})
			}
		case ucd.Of(source).Invisible() && !bidi.ClassOf(source).In(1<<bidi.BN|1<<bidi.NSM):
			dst = look.AppendGlyphs(dst, input, token.Start)
			dst[first].R, dst[first].Source = 0x200B, 0x200B // dropped, so it no longer reorders its neighbours
		default:
			dst = look.AppendGlyphs(dst, input, token.Start)
		}
	}
	return dst
}

type keyScratch struct {
	forms  forms
	glyphs []look.Glyph
}

var keyScratches pool.Of[keyScratch]

// Keys appends the name's few distinct search keys to dst. Keys are the same on
// every machine, but change with the data and with the matcher's pairs.
func (n *Name) Keys(dst []uint64) []uint64 {
	if key, ok := look.ASCIIKey(n.shown); ok && !n.matcher.table.Custom() && !hasPunycode(n.shown) {
		return append(dst, key)
	}
	return n.appendKeys(dst, len(dst))
}

// appendKeys adds the keys that dst[first:] lacks.
func (n *Name) appendKeys(dst []uint64, first int) []uint64 {
	scratch := keyScratches.Get()
	defer keyScratches.Put(scratch)
	f := n.forms
	if f == nil {
		f = &scratch.forms
		n.prepare(f)
	}
	add := func(key uint64) {
		if !slices.Contains(dst[first:], key) {
			dst = append(dst, key)
		}
	}
	for i := range f.list {
		for _, reading := range f.list[i].Readings {
			add(reading.Key)
		}
		// The skeleton's own key makes confusable names meet, whatever the readings say.
		if form := &f.list[i]; string(form.skeleton) != form.text || safe.RightToLeft(form.text) {
			scratch.glyphs = look.AppendGlyphs(scratch.glyphs[:0], string(form.skeleton), 0)
			add(n.matcher.table.FirstKey(scratch.glyphs))
		}
	}
	if f.decoded != nil {
		dst = f.decoded.appendKeys(dst, first)
	}
	return dst
}
