// Package name parses a name once. A [Name] then gives its status, its labels, its suffix, its parents, its mapped form
// and its keys, and never changes.
//
// One name has several texts. Under uts46, for "PaypaI.XN--BCHER-KVA.de.":
//
//	Text           PaypaI.XN--BCHER-KVA.de.   as it was supplied
//	ID             PaypaI.XN--BCHER-KVA.de    what an index stores it as
//	Registration   paypai.bücher.de           the same for all the spellings of one registration
//	Shown          PaypaI.bücher.de           what a reader meets; offsets count its bytes
//	Folded         paypai.bücher.de           Shown without the case that DNS ignores, with the same offsets
//	Mapped         paypai.bücher.de           after the profile's mapping, even if the name is invalid
package name

import (
	"cmp"
	"errors"
	"strings"
	"sync/atomic"

	"github.com/ensscan/ensscan/normalize"
)

// Status is a name's standing under a profile.
type Status string

// The statuses, which package confusables describes.
const (
	Normalized   Status = "normalized"
	Unnormalized Status = "unnormalized"
	Invalid      Status = "invalid"
	Unknown      Status = "unknown"
)

// ErrDotInLabel is why a single label that holds a dot is invalid: no name can reach it.
var ErrDotInLabel = errors.New("a single label cannot hold a dot")

// Name is a parsed name. It is safe for concurrent use. A confusables.Name converts to one.
type Name struct {
	Spelling
	parser *Parser

	id, registration string
	shown, folded    string
	mapped           string
	// normalized is empty if the name is invalid or unknown.
	normalized string
	status     Status
	err        error

	// The rest is behind a pointer so that a confusables.Name can be copied and compared, as a released one could.
	parts *parts
}

// parts is a name's structure, and what is worked out from it on first use.
type parts struct {
	// labels is nil if the name is too complex.
	labels []Label
	// suffixAt is the index of the first label of the public suffix, or the number of labels.
	suffixAt int

	parents atomic.Pointer[[]Parent]
	forms   atomic.Pointer[formBuffer]
	decoded atomic.Pointer[Name]
	// spareForms is left from the last name in the same Buffer.
	spareForms atomic.Pointer[formBuffer]
}

// Buffer holds all of a name in one allocation, unless that has more than two labels.
type Buffer struct {
	name   Name
	parts  parts
	labels [2]Label
}

// emptyName makes the buffer's name an empty one.
func (b *Buffer) emptyName(p *Parser) *Name {
	b.name = Name{parser: p, parts: &b.parts}
	spare := cmp.Or(b.parts.forms.Load(), b.parts.spareForms.Load())
	b.parts = parts{labels: b.labels[:0]}
	if spare != nil {
		b.parts.spareForms.Store(spare)
	}
	return &b.name
}

// Parser returns the parser that read the name.
func (n *Name) Parser() *Parser { return n.parser }

// Profile returns the profile that the name was read under.
func (n *Name) Profile() normalize.Profile { return n.parser.Profile() }

// Status returns the name's status.
func (n *Name) Status() Status { return n.status }

// IsNormal reports a name that is normalized, but for the case that DNS ignores.
// "MEADOW.NET" has the status Unnormalized, as it normalizes to other bytes, and nothing is wrong with it.
func (n *Name) IsNormal() bool {
	return n.status == Normalized || n.status == Unnormalized && n.normalized == n.registration
}

// Err says why the name is [Invalid]: nearly always a [*normalize.Error] or [ErrDotInLabel].
func (n *Name) Err() error { return n.err }

// ID is equal for the spellings that an index stores as one: with and without the parent or a final dot, and in
// Unicode and Punycode where the profile decodes it.
func (n *Name) ID() string { return n.id }

// Registration is ID, but in DNS it is also equal for names that differ only in case.
func (n *Name) Registration() string { return n.registration }

// NormalizedID is the Registration of the name's normalized form, or its own if it has none.
func (n *Name) NormalizedID() string { return cmp.Or(n.normalized, n.registration) }

// Normalized returns the form to register, without the parent if the name was supplied without it.
// It is empty for an invalid or unknown name.
func (n *Name) Normalized() string { return n.WithoutParent(n.normalized) }

// ToRegister returns the name in its normalized form, or the name itself if it is that or has none.
func (n *Name) ToRegister() *Name {
	if n.status != Unnormalized {
		return n
	}
	spelling := n.Spelling
	spelling.Text = n.Normalized()
	return n.parser.Parse(spelling)
}

// Shown returns the whole name as a reader meets it: with its parent, and with Punycode decoded where the profile
// does that.
func (n *Name) Shown() string { return n.shown }

// Folded is Shown, but in DNS with small letters.
func (n *Name) Folded() string { return n.folded }

// Mapped returns the whole name after the profile's mapping.
func (n *Name) Mapped() string {
	if n.TooComplex() {
		return n.Profile().Map(n.folded)
	}
	return n.mapped
}

// WithoutParent takes the parent off one of the name's texts, if the name was supplied without it.
func (n *Name) WithoutParent(s string) string {
	if rest, ok := strings.CutSuffix(s, n.Parent); ok && n.Parent != "" {
		return strings.TrimSuffix(rest, ".")
	}
	return s
}
