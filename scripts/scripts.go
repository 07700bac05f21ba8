// Package scripts answers the questions of UTS #39 sections 3.1 and 5: which
// scripts a text is written in, how restricted it is, and whether its digits
// and marks can mislead.
//
// [Resolved] and [RestrictionLevel] are the usual entry points.
package scripts

import (
	"iter"
	"math/bits"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// Script is a Unicode script, or one of the writing systems Hanb, Jpan and
// Kore. The zero value is Unknown.
type Script struct{ id uint8 }

// Scripts that rules often name. [Lookup] finds the others.
var (
	Common    = Script{idCommon}
	Inherited = Script{idInherited}
	Latin     = Script{idLatin}
	Greek     = Script{idGreek}
	Cyrillic  = Script{idCyrillic}
)

// Lookup finds a script by its long name or its four-letter code.
func Lookup(name string) (Script, bool) {
	id := max(slices.Index(longNames[:], name), slices.Index(codes[:], name))
	return Script{uint8(max(id, 0))}, id >= 0
}

// String returns the long name, such as "Latin".
func (s Script) String() string { return longNames[s.id] }

// Code returns the ISO 15924 code, such as "Latn".
func (s Script) Code() string { return codes[s.id] }

type bitset [3]uint64

// Set is a set of scripts. It is comparable, and its zero value is empty.
type Set struct{ bits bitset }

// SetOf returns the set of the given scripts.
func SetOf(members ...Script) Set {
	var s Set
	for _, m := range members {
		s.bits[m.id/64] |= 1 << (m.id % 64)
	}
	return s
}

// Has reports whether script is in the set.
func (s Set) Has(script Script) bool { return s.bits[script.id/64]>>(script.id%64)&1 != 0 }

// IsEmpty reports an empty set. An empty resolved set means mixed-script text.
func (s Set) IsEmpty() bool { return s == Set{} }

// IsAll reports the set of all scripts, which Common and Inherited characters have.
func (s Set) IsAll() bool { return s == allScripts }

// Intersect returns the scripts in both sets.
func (s Set) Intersect(t Set) Set {
	return Set{bitset{s.bits[0] & t.bits[0], s.bits[1] & t.bits[1], s.bits[2] & t.bits[2]}}
}

// Union returns the scripts in either set.
func (s Set) Union(t Set) Set {
	return Set{bitset{s.bits[0] | t.bits[0], s.bits[1] | t.bits[1], s.bits[2] | t.bits[2]}}
}

// Members yields the scripts in order of long name, with Unknown first.
func (s Set) Members() iter.Seq[Script] {
	return func(yield func(Script) bool) {
		for i, word := range s.bits {
			for ; word != 0; word &= word - 1 {
				if !yield(Script{uint8(i*64 + bits.TrailingZeros64(word))}) {
					return
				}
			}
		}
	}
}

// String returns the sorted codes, "all" or "none".
func (s Set) String() string {
	switch {
	case s.IsAll():
		return "all"
	case s.IsEmpty():
		return "none"
	}
	var list []string
	for script := range s.Members() {
		list = append(list, script.Code())
	}
	slices.Sort(list)
	return strings.Join(list, " ")
}

// class is the data that many characters share.
type class struct {
	extensions, augmented bitset
	script                uint8
	types                 IdentifierType
}

func classOf(r rune) *class { return &classes[classIndex.Get(r)] }

// Of returns the Script property of r.
func Of(r rune) Script { return Script{classOf(r).script} }

// Extensions returns the Script_Extensions property of r.
func Extensions(r rune) Set { return Set{classOf(r).extensions} }

// Augmented returns the augmented script set of r (UTS #39 section 5.1).
func Augmented(r rune) Set { return Set{classOf(r).augmented} }

// Resolved returns the intersection of the augmented sets of the characters of s.
// A byte that is not UTF-8 has the script Unknown.
func Resolved(s string) Set {
	set := allScripts
	for _, r := range text.All(s) {
		set = set.Intersect(Augmented(r))
	}
	return set
}
