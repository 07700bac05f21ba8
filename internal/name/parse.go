package name

import (
	"errors"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
)

// ParseText parses input as the options say.
func (p *Parser) ParseText(input string) *Name { return p.Parse(p.Spell(input)) }

// Parse parses a name, which may have been supplied under other options.
func (p *Parser) Parse(s Spelling) *Name { return p.ParseInto(new(Buffer), s) }

// ParseInto is Parse for a name that is needed only until the buffer is used again.
func (p *Parser) ParseInto(buffer *Buffer, s Spelling) *Name {
	if s.Parent == "" && !s.OneLabel && !p.hasStop(s.Text) {
		s = p.Spell(s.Text)
	}
	whole := p.wholeText(s)
	n := buffer.emptyName(p)
	n.Spelling = s
	if p.swells(whole) {
		n.id, n.registration, n.shown, n.folded = whole, whole, whole, whole
		n.status, n.err, n.parts.labels = Invalid, errSwells, nil
		return n
	}
	n.id = p.decodeCanonical(whole)
	n.shown = p.decodeAll(whole)
	n.folded = p.foldCase(n.shown)
	n.registration = n.id
	if folded := p.foldCase(whole); folded != whole {
		n.registration = p.decodeCanonical(folded)
	}
	n.classify(whole)
	n.split()
	return n
}

var errSwells = errors.New("the name swells to more than 1 MiB when it is mapped, and was not examined")

// swells reports text that the mapping would make both longer and huge, so that normalizing it would take seconds.
// Such text is not normalized, whatever else it is.
func (p *Parser) swells(whole string) bool {
	const huge, mostGrowth = 1 << 20, 11 // U+FDFA, from 3 bytes to 33
	if len(whole)*mostGrowth <= huge {
		return false
	}
	size := 0
	for token := range p.Profile().Tokens(whole) {
		size += len(token.Output)
		if size > max(huge, len(whole)) {
			return true
		}
	}
	return false
}

// wholeText puts a label under its parent, and takes the root off a DNS name.
func (p *Parser) wholeText(s Spelling) string {
	switch {
	case s.Parent != "":
		return s.Text + "." + s.Parent
	case p.isDNS() && !s.OneLabel && len(s.Text) > 1 && !strings.HasSuffix(s.Text, ".."):
		return strings.TrimSuffix(s.Text, ".")
	}
	return s.Text
}

// decodeAll decodes every Punycode label that it can, if the profile does that.
func (p *Parser) decodeAll(whole string) string {
	if !p.Profile().DecodesPunycode() {
		return whole
	}
	return punycode.ReplaceLabels(whole, p.Profile().Map)
}

// decodeCanonical is decodeAll for only the labels that are the very Punycode of a normalized one.
func (p *Parser) decodeCanonical(whole string) string {
	if !p.Profile().DecodesPunycode() {
		return whole
	}
	return punycode.ReplaceLabels(whole, func(label string) string {
		decoded, err := p.Profile().Normalize(label)
		if err != nil || text.IsASCII(decoded) || label != strings.ToLower(label) || !text.IsASCII(label) {
			return label
		}
		return decoded
	})
}

// classify sets the status, the error and the normalized form.
func (n *Name) classify(whole string) {
	const apart = "\xFF" // sets a label with a dot apart from the name with the same bytes
	normalized, err := n.Profile().Normalize(whole)
	hasHashes := false
	switch {
	case n.OneLabel && n.parser.hasStop(n.Text):
		n.id, n.registration = apart+n.id, apart+n.registration
		err = ErrDotInLabel
	case err == nil && n.Profile() == normalize.UTS46:
		_, err = n.Profile().ToASCII(whole)
	case err != nil && n.parser.isDNS() && !n.OneLabel && !strings.Contains(whole, "]"):
		normalized, err = normalizeHost(whole, err)
	case err != nil && strings.Contains(whole, "]"):
		var others string
		others, hasHashes = withoutLabelHashes(whole)
		if hasHashes {
			_, err = n.Profile().Normalize(others)
		}
	}
	switch {
	case err != nil:
		n.status, n.err = Invalid, err
	case hasHashes:
		n.status = Unknown
	case normalized == n.id:
		n.status, n.normalized = Normalized, normalized
	default:
		n.status, n.normalized = Unnormalized, normalized
	}
}

// Decoded returns the name that its "xn--" labels encode, if the profile itself does not decode them; otherwise nil.
// Other software may display that name instead.
func (n *Name) Decoded() *Name {
	if n.Profile().DecodesPunycode() || !punycode.InName(n.Text) {
		return nil
	}
	decoded := n.parts.decoded.Load()
	if decoded == nil {
		decoded = n.decode()
		n.parts.decoded.Store(decoded)
	}
	if decoded == &notPunycode {
		return nil
	}
	return decoded
}

// notPunycode stands for the decoded form of a name with an "xn--" label that cannot be decoded.
var notPunycode Name

func (n *Name) decode() *Name {
	s := n.Spelling
	s.Text = punycode.ReplaceLabels(s.Text, normalize.UTS46.Map)
	if punycode.InName(s.Text) {
		return &notPunycode
	}
	return n.parser.Parse(s)
}
