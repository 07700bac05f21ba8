package name

import (
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/unicode/bidi"
	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/util/pool"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/skeleton"
)

// Form is one way in which a name is displayed: as typed, or as mapped.
type Form struct {
	look.Side
	Text     string
	Skeleton []byte
}

// formBuffer holds a name's forms, and can be filled again.
type formBuffer struct {
	list  []Form
	forms [2]Form
}

// Forms returns the typed form, and then the mapped one if that differs. They must not be changed.
func (n *Name) Forms() []Form {
	if forms := n.parts.forms.Load(); forms != nil {
		return forms.list
	}
	buffer := n.parts.spareForms.Swap(nil)
	if buffer == nil {
		buffer = new(formBuffer)
	}
	buffer.fill(n)
	n.parts.forms.Store(buffer)
	return buffer.list
}

func (b *formBuffer) fill(n *Name) {
	b.list = b.forms[:1]
	typed := &b.forms[0]
	typed.Text = n.Typed()
	typed.Source = typed.Text
	typed.Glyphs = look.AppendGlyphs(typed.Glyphs[:0], typed.Text, 0)
	if text := n.Mapped(); text != typed.Text {
		b.list = b.forms[:2]
		mapped := &b.forms[1]
		mapped.Text = text
		mapped.Source = n.folded
		mapped.Glyphs = n.appendMappedGlyphs(slices.Grow(mapped.Glyphs[:0], len(typed.Glyphs)))
	}
	for i := range b.list {
		form := &b.list[i]
		look.Reorder(form.Glyphs)
		form.Readings = n.parser.table.AppendReadings(form.Readings[:0], form.Glyphs)
		form.Skeleton = skeleton.Append(form.Skeleton[:0], form.Text)
	}
}

// appendMappedGlyphs keeps what the mapping drops as silent glyphs, so that a comparison can point at it.
func (n *Name) appendMappedGlyphs(dst []look.Glyph) []look.Glyph {
	const zeroWidthSpace = 0x200B
	for token := range n.Profile().Tokens(n.folded) {
		input, first := n.folded[token.Start:token.End], len(dst)
		source, _ := text.Decode(input)
		switch {
		case token.Kind == normalize.TokenMapped || token.Kind == normalize.TokenStop:
			for _, r := range token.Output {
				dst = append(dst, look.Glyph{R: r, Source: source, Start: int32(token.Start), End: int32(token.End)})
			}
		case ucd.Of(source).Invisible() && !bidi.ClassOf(source).In(1<<bidi.BN|1<<bidi.NSM):
			// It is dropped, so it no longer reorders its neighbours.
			dst = look.AppendGlyphs(dst, input, token.Start)
			dst[first].R, dst[first].Source = zeroWidthSpace, zeroWidthSpace
		default:
			dst = look.AppendGlyphs(dst, input, token.Start)
		}
	}
	return dst
}

// keyBuffer holds the forms of a name that is only looked up, and never compared.
type keyBuffer struct {
	formBuffer
	glyphs []look.Glyph
}

var keyBuffers pool.Of[keyBuffer]

// AppendSearchKeys is AppendKeys for an index or an audit. A name that is too complex to compare finds only itself.
func (n *Name) AppendSearchKeys(dst []uint64) []uint64 {
	if n.TooComplex() {
		return append(dst, xxhash.Sum64String(n.registration))
	}
	return n.AppendKeys(dst)
}

// AppendKeys appends the name's few distinct keys. Names that are alike share one.
func (n *Name) AppendKeys(dst []uint64) []uint64 {
	if key, ok := n.parser.asciiKey(n.Typed()); ok {
		return append(dst, key)
	}
	return n.appendNewKeys(dst, len(dst))
}

// asciiKey is the fast path of AppendKeys for text that has one key.
func (p *Parser) asciiKey(typed string) (uint64, bool) {
	key, ok := look.ASCIIKey(typed)
	return key, ok && !p.table.Custom() && !punycode.InName(typed)
}

// appendNewKeys adds the keys that dst[first:] lacks.
func (n *Name) appendNewKeys(dst []uint64, first int) []uint64 {
	buffer := keyBuffers.Get()
	defer keyBuffers.Put(buffer)
	forms := n.parts.forms.Load()
	if forms == nil {
		buffer.fill(n)
		forms = &buffer.formBuffer
	}
	add := func(key uint64) {
		if !slices.Contains(dst[first:], key) {
			dst = append(dst, key)
		}
	}
	for i := range forms.list {
		form := &forms.list[i]
		for _, reading := range form.Readings {
			add(reading.Key)
		}
		// The skeleton's own key makes confusable names meet, whatever the readings say.
		if string(form.Skeleton) != form.Text || safe.RightToLeft(form.Text) {
			buffer.glyphs = look.AppendGlyphs(buffer.glyphs[:0], string(form.Skeleton), 0)
			add(n.parser.table.FirstKey(buffer.glyphs))
		}
	}
	if decoded := n.Decoded(); decoded != nil {
		dst = decoded.appendNewKeys(dst, first)
	}
	return dst
}
