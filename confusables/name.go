package confusables

import (
	"cmp"
	"errors"
	"iter"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
)

// Status is a name's standing under a profile.
type Status string

// The statuses.
const (
	Normalized Status = "normalized"
	// Unnormalized is a valid name that normalizes to other bytes.
	Unnormalized Status = "unnormalized"
	Invalid      Status = "invalid"
	// Unknown has a label written as its hash in brackets, which cannot be inspected.
	Unknown Status = "unknown"
)

// ErrDotInLabel is why a single label that holds a dot is invalid: no name can reach it.
var ErrDotInLabel = errors.New("a single label cannot hold a dot")

// Spelling is a name as it was supplied. One with only its Text set is read as [Matcher.Spell] would spell that.
type Spelling struct {
	// Text is the raw bytes.
	Text string
	// Parent is the parent that Text was put under, or empty if Text is a whole name.
	Parent string
	// OneLabel is true if Text is never split at dots.
	OneLabel bool
}

// Name is a name read by a [Matcher]. It keeps what comparisons work out, and
// so is not safe for concurrent use.
type Name struct {
	Spelling
	matcher *Matcher

	id, shown, normalized string
	status                Status
	err                   error

	mapped string
	forms  *forms
}

// Name reads input as the options say.
func (m *Matcher) Name(input string) *Name { return m.Read(m.Spell(input)) }

// Spell applies the parent and label options to input.
func (m *Matcher) Spell(input string) Spelling {
	s := Spelling{Text: input, OneLabel: m.options.Labels || !hasStop(m.options.Profile, input)}
	if s.OneLabel && m.options.Parent != "." {
		s.Parent = cmp.Or(m.options.Parent, "eth")
	}
	return s
}

// wideStops are the other full stops at which UTS #46 splits a name.
const wideStops = "\u3002\uFF0E\uFF61"

func hasStop(p normalize.Profile, s string) bool {
	return strings.IndexByte(s, '.') >= 0 || p == normalize.UTS46 && strings.ContainsAny(s, wideStops)
}

// Read reads a name that may have been supplied under other options.
func (m *Matcher) Read(s Spelling) *Name {
	n := new(Name)
	n.Reset(m, s)
	return n
}

// Reset makes n what m.Read(s) returns, for loops that go over many names.
func (n *Name) Reset(m *Matcher, s Spelling) {
	profile := m.options.Profile
	if s.Parent == "" && !s.OneLabel && !hasStop(profile, s.Text) {
		s = m.Spell(s.Text)
	}
	full := s.Text
	switch {
	case s.Parent != "":
		full += "." + s.Parent
	case profile == normalize.UTS46 && !s.OneLabel && len(full) > 1 && !strings.HasSuffix(full, ".."):
		full = strings.TrimSuffix(full, ".") // the DNS root
	}
	*n = Name{Spelling: s, matcher: m, id: full, shown: full}
	if profile.DecodesPunycode() && hasPunycode(full) {
		n.id = mapPunycode(full, func(label string) string { return decodeCanonical(profile, label) })
		n.shown = mapPunycode(full, profile.Map)
	}
	n.classify(full)
}

// decodeCanonical decodes a label that is the Punycode of a normalized one, and leaves any other as it is.
func decodeCanonical(profile normalize.Profile, label string) string {
	decoded, err := profile.Normalize(label)
	if err != nil || text.IsASCII(decoded) || label != strings.ToLower(label) || !text.IsASCII(label) {
		return label
	}
	return decoded
}

func hasPunycode(name string) bool {
	if !strings.Contains(name, "--") {
		return false
	}
	for label := range strings.SplitSeq(name, ".") {
		if punycode.HasPrefix(label) {
			return true
		}
	}
	return false
}

func mapPunycode(name string, decode func(label string) string) string {
	labels := strings.Split(name, ".")
	for i, label := range labels {
		if punycode.HasPrefix(label) {
			labels[i] = decode(label)
		}
	}
	return strings.Join(labels, ".")
}

func (n *Name) classify(full string) {
	profile := n.Profile()
	n.normalized, n.err = profile.Normalize(full)
	switch {
	case n.OneLabel && hasStop(profile, n.Text):
		n.id, n.err = "\xFF"+n.id, ErrDotInLabel // apart from the name with the same bytes
	case n.err == nil && profile == normalize.UTS46:
		_, n.err = profile.ToASCII(full)
	case n.err != nil && strings.Contains(full, "]"):
		if others, ok := withoutLabelHashes(full); ok {
			_, n.err = profile.Normalize(others)
			if n.err == nil {
				n.status = Unknown
				return
			}
		}
	}
	switch {
	case n.err != nil:
		n.status, n.normalized = Invalid, ""
	case n.normalized == n.id:
		n.status = Normalized
	default:
		n.status = Unnormalized
	}
}

// withoutLabelHashes puts a valid label of the same length in place of each hash, so that the others can be judged.
func withoutLabelHashes(name string) (replaced string, found bool) {
	labels := strings.Split(name, ".")
	for i, label := range labels {
		if IsLabelHash(label) {
			labels[i] = strings.Repeat("a", len(label))
			found = true
		}
	}
	return strings.Join(labels, "."), found
}

// IsLabelHash reports a label written as "[", 64 hex digits and "]", as ENS indexers give one whose text they lack.
func IsLabelHash(label string) bool {
	return len(label) == 66 && label[0] == '[' && label[65] == ']' &&
		strings.Trim(label[1:65], "0123456789abcdefABCDEF") == ""
}

// Profile returns the profile that the name was read under.
func (n *Name) Profile() normalize.Profile { return n.matcher.options.Profile }

// Status returns the name's status. Under the IDNA profiles, the Punycode of a
// normalized name is normalized; under uts46, a name too long for DNS is invalid.
func (n *Name) Status() Status { return n.status }

// Err says why the name is [Invalid]: a [*normalize.Error] or [ErrDotInLabel].
func (n *Name) Err() error { return n.err }

// Normalized returns the form to register, without the parent if the name was
// supplied without it. It is empty for an invalid or unknown name.
func (n *Name) Normalized() string { return n.withoutParent(n.normalized) }

func (n *Name) withoutParent(s string) string {
	if rest, ok := strings.CutSuffix(s, n.Parent); ok && n.Parent != "" {
		return strings.TrimSuffix(rest, ".")
	}
	return s
}

// ID is equal for spellings of one stored name: with and without the parent,
// and in Unicode and Punycode where the profile decodes it.
func (n *Name) ID() string { return n.id }

// Shown returns the whole name as a reader meets it: with its parent, and with
// Punycode decoded where the profile does that. Offsets count its bytes.
func (n *Name) Shown() string { return n.shown }

// Labels yields each label of [Name.Shown] with its offset.
func (n *Name) Labels() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		stops, start := ".", 0
		if n.Profile() == normalize.UTS46 {
			stops += wideStops
		}
		if n.OneLabel {
			label := n.withoutParent(n.shown)
			start = len(label) + 1
			if !yield(0, label) || start > len(n.shown) {
				return
			}
		}
		for {
			i := strings.IndexAny(n.shown[start:], stops)
			if i < 0 {
				yield(start, n.shown[start:])
				return
			}
			if !yield(start, n.shown[start:start+i]) {
				return
			}
			_, size := text.Decode(n.shown[start+i:])
			start += i + size
		}
	}
}

// Decoded returns the name that its "xn--" labels encode, if the profile itself
// does not decode them; otherwise nil. Other software may display that name instead.
func (n *Name) Decoded() *Name {
	if n.Profile().DecodesPunycode() || !hasPunycode(n.Text) {
		return nil
	}
	s := n.Spelling
	s.Text = mapPunycode(s.Text, normalize.UTS46.Map)
	if hasPunycode(s.Text) {
		return nil
	}
	return n.matcher.Read(s)
}
