// Package ucd holds general character properties and names at the project's
// Unicode version. The standard library's follow the toolchain.
package ucd

import "slices"

// Category is General_Category, as finely as ensscan needs it.
type Category uint8

// The categories, in the generator's order.
const (
	Unassigned Category = iota // also private use and surrogates
	Capital
	Letter
	NonspacingMark
	SpacingMark
	EnclosingMark
	Digit
	Symbol // also punctuation and other numbers
	Space
	Control // also the line and paragraph separators
	Format
)

// Properties packs what is known of a character:
//
//	bits 0-3  Category
//	bit  4    Default_Ignorable_Code_Point
//	bit  5    hides a dot above it (UTS #39 section 5.4)
//	bit  6    Emoji, outside ASCII
//	bit  7    Emoji_Modifier_Base
type Properties uint8

// Of returns the properties of r.
func Of(r rune) Properties { return properties.Get(r) }

// Category returns the general category.
func (p Properties) Category() Category { return Category(p & 15) }

// IsLetter reports a letter of any case.
func (p Properties) IsLetter() bool { return p.Category() == Capital || p.Category() == Letter }

// IsMark reports a combining mark of any kind.
func (p Properties) IsMark() bool {
	return p.Category() >= NonspacingMark && p.Category() <= EnclosingMark
}

// Invisible reports a default ignorable or control character.
func (p Properties) Invisible() bool { return p&(1<<4) != 0 || p.Category() == Control }

// HidesDot reports a letter on which U+0307 cannot be seen.
func (p Properties) HidesDot() bool { return p&(1<<5) != 0 }

// IsEmoji reports an emoji character.
func (p Properties) IsEmoji() bool { return p&(1<<6) != 0 }

// TakesSkinTone reports an emoji that a skin tone modifies.
func (p Properties) TakesSkinTone() bool { return p&(1<<7) != 0 }

// Blank reports a character that takes up space and draws nothing.
func Blank(r rune) bool { return Of(r).Category() == Space || r == 0x2800 || r == 0x1D159 }

// Zero returns the zero of the decimal digit r's own system.
func Zero(r rune) rune {
	i, exact := slices.BinarySearch(zeros[:], r)
	if !exact && i > 0 {
		i--
	}
	return zeros[i]
}
