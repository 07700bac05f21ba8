package normalize

import (
	"fmt"
	"unicode"
)

// Profile is a normalization algorithm. The zero value is [ENSIP15].
type Profile struct{ id uint8 }

const (
	idENSIP15 = iota
	idDraft
	idIDNA2008
	idUTS46
)

// The profiles.
var (
	// ENSIP15 is the standard that ENS uses today.
	ENSIP15 = Profile{idENSIP15}
	// Draft is the ENSIP draft of 2022-09-08, at Unicode 14.
	Draft = Profile{idDraft}
	// IDNA2008 is UTS #51 emoji followed by IDNA 2008, at Unicode 14.
	IDNA2008 = Profile{idIDNA2008}
	// UTS46 is for DNS names: nontransitional, with STD3 rules and every check on.
	UTS46 = Profile{idUTS46}
)

// Profiles returns every profile.
func Profiles() []Profile { return []Profile{ENSIP15, Draft, IDNA2008, UTS46} }

func (p Profile) rules() *rules { return &allRules[p.id] }

// String returns the profile's name, such as "ensip15".
func (p Profile) String() string { return p.rules().name }

// MarshalText returns the profile's name.
func (p Profile) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText sets p to the named profile.
func (p *Profile) UnmarshalText(name []byte) error {
	for _, candidate := range Profiles() {
		if candidate.String() == string(name) {
			*p = candidate
			return nil
		}
	}
	return fmt.Errorf("unknown profile %+q: choose ensip15, draft, idna2008 or uts46", name)
}

// DecodesPunycode reports whether the profile reads an "xn--" label as the text it encodes.
func (p Profile) DecodesPunycode() bool { return p.rules().idna }

// Characters returns the characters that normalized labels are made of, emoji
// included. The table is shared, and must not be changed.
func (p Profile) Characters() *unicode.RangeTable { return p.rules().valid }

// Normalize returns the normalized name, or "" and an [*Error]. A name that is
// already normalized comes back without a copy or an allocation.
func (p Profile) Normalize(name string) (string, error) {
	if isPlain(name) || p == ENSIP15 && isSettledENSIP15(name) {
		return name, nil
	}
	return p.process(name, normalizing)
}

// IsNormalized reports whether Normalize would return name itself. It does not allocate.
func (p Profile) IsNormalized(name string) bool {
	if isPlain(name) || p == ENSIP15 && isSettledENSIP15(name) {
		return true
	}
	w := p.worker(name, verifying)
	defer w.release()
	return w.run().ok() && string(w.out) == name
}

// Beautify returns the normalized name as it should be displayed: emoji keep
// their U+FE0F, and under [ENSIP15] a ξ outside Greek becomes Ξ. The result
// normalizes to the same name.
func (p Profile) Beautify(name string) (string, error) { return p.process(name, beautifying) }

func (p Profile) process(name string, mode mode) (string, error) {
	w := p.worker(name, mode)
	defer w.release()
	if f := w.run(); !f.ok() {
		return "", f.describe(p, name)
	}
	return w.result(), nil
}

// Map is a lenient Normalize that never fails, for comparing names. It applies
// the profile's mapping, Punycode decoding and NFC, drops invisible and control
// characters outside emoji, keeps what is disallowed and checks nothing.
// Its result must not be registered.
func (p Profile) Map(name string) string {
	if isPlain(name) {
		return name
	}
	w := p.worker(name, mapping)
	defer w.release()
	w.run()
	return w.result()
}

// Label is one label of a name, judged on its own.
type Label struct {
	// Start and End are its byte offsets in the name.
	Start, End int
	// Normalized is empty if Err is set.
	Normalized string
	// Type is "ASCII", "Emoji", an ENSIP-15 group such as "Latin" or
	// "Restricted[Egyp]", or "Unicode" under a profile that has no groups.
	Type string
	// Err is an [*Error], or nil.
	Err error
}

// Labels returns the labels of name, going on past those that fail.
func (p Profile) Labels(name string) []Label {
	if name == "" {
		return nil
	}
	w := p.worker(name, normalizing)
	defer w.release()
	var labels []Label
	var bidiFaults []fault
	for more := true; more; w.index++ {
		w.out, w.bidiFault = w.out[:0], fault{}
		var f fault
		f, more = w.label()
		label := Label{Start: w.start, End: w.end}
		if f.ok() {
			label.Normalized, label.Type = string(w.out), w.labelType()
		} else {
			label.Err = f.describe(p, name)
		}
		labels, bidiFaults = append(labels, label), append(bidiFaults, w.bidiFault)
	}
	for i, f := range bidiFaults {
		if w.rightToLeft && !f.ok() {
			labels[i] = Label{Start: labels[i].Start, End: labels[i].End, Err: f.describe(p, name)}
		}
	}
	return labels
}
