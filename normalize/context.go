package normalize

import (
	"slices"

	"github.com/ensscan/ensscan/internal/unicode/bidi"
)

// idnaClass is the payload of a valid character under the two IDNA profiles,
// at the profile's own Unicode version:
//
//	bits 0-4   Bidi_Class
//	bit  5     joins to the left (Joining_Type L or D)
//	bit  6     joins to the right (R or D)
//	bit  7     transparent (T)
//	bit  8     virama
//	bits 9-10  script: 1 Greek, 2 Hebrew, 3 Hiragana, Katakana or Han
type idnaClass uint32

const (
	joinsLeft idnaClass = 1 << (iota + 5)
	joinsRight
	transparent
	virama

	scriptBits idnaClass = 3 << 9
	greek      idnaClass = 1 << 9
	hebrew     idnaClass = 2 << 9
	japanese   idnaClass = 3 << 9
)

// classAt returns the class of a unit, or zero past either end. An emoji has that of U+FE0F.
func classAt(units []unit, i int) idnaClass {
	switch {
	case i < 0 || i >= len(units):
		return 0
	case units[i].emoji != 0:
		return idnaClass(bidi.NSM) | transparent
	}
	return idnaClass(units[i].info.payload())
}

func (c idnaClass) bidi() bidi.Class { return bidi.Class(c & 31) }

// firstOutOfContext applies RFC 5892 appendix A, and returns the index of the
// first character that breaks its rule, or -1.
func firstOutOfContext(units []unit, contextO bool) int {
	var digits rune // the zero of the Arabic-Indic digits seen so far
	hasJapanese := false
	for i, u := range units {
		ok := true
		switch r := u.r; {
		case r < 0xB7:
		case r == 0x200C: // A.1
			ok = classAt(units, i-1)&virama != 0 ||
				joining(units, i, -1)&joinsLeft != 0 && joining(units, i, +1)&joinsRight != 0
		case r == 0x200D: // A.2
			ok = classAt(units, i-1)&virama != 0
		case !contextO:
		case r == 0xB7: // A.3
			ok = i > 0 && i+1 < len(units) && units[i-1].r == 'l' && units[i+1].r == 'l'
		case r == 0x375: // A.4
			ok = classAt(units, i+1)&scriptBits == greek
		case r == 0x5F3 || r == 0x5F4: // A.5, A.6
			ok = classAt(units, i-1)&scriptBits == hebrew
		case r == 0x30FB: // A.7
			hasJapanese = hasJapanese || slices.ContainsFunc(units, func(u unit) bool {
				return idnaClass(u.info.payload())&scriptBits == japanese
			})
			ok = hasJapanese
		case r >= 0x660 && r <= 0x669, r >= 0x6F0 && r <= 0x6F9: // A.8, A.9
			ok, digits = digits == 0 || digits == r&^0xF, r&^0xF
		}
		if !ok {
			return i
		}
	}
	return -1
}

// joining returns the class of the nearest character on one side that is not transparent.
func joining(units []unit, i, step int) idnaClass {
	for i += step; classAt(units, i)&transparent != 0; {
		i += step
	}
	return classAt(units, i)
}

// firstAgainstBidiRule applies RFC 5893 section 2. It returns the index of the
// first character that breaks a condition, or -1, and whether the label makes its name a bidi name.
func firstAgainstBidiRule(units []unit) (int, bool) {
	const (
		either  = 1<<bidi.EN | 1<<bidi.ES | 1<<bidi.CS | 1<<bidi.ET | 1<<bidi.ON | 1<<bidi.BN | 1<<bidi.NSM
		numbers = 1<<bidi.EN | 1<<bidi.AN
	)
	var allowed, endings, seen uint32
	switch classAt(units, 0).bidi() { // 1
	case bidi.R, bidi.AL:
		allowed, endings = either|bidi.RightToLeftClasses, bidi.RightToLeftClasses|1<<bidi.EN // 2, 3
	case bidi.L:
		allowed, endings = either|1<<bidi.L, 1<<bidi.L|1<<bidi.EN // 5, 6
	}
	broken, last := -1, 0
	for i := range units {
		class := classAt(units, i).bidi()
		seen |= 1 << class
		if broken < 0 && (!class.In(allowed) || seen&numbers == numbers) { // 4
			broken = i
		}
		if class != bidi.NSM {
			last = i
		}
	}
	if broken < 0 && !classAt(units, last).bidi().In(endings) {
		broken = last
	}
	return broken, seen&bidi.RightToLeftClasses != 0
}
