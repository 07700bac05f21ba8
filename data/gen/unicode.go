package main

import (
	"slices"
	"strconv"
	"strings"
)

// unicodeData is the part of the character database that several tables need.
// The generator has its own NFD and skeleton, so that it never depends on its output.
type unicodeData struct {
	category, name, script, bidi []string
	ccc                          []uint8
	canonical, compatible        map[rune][]rune
	lower, prototype             map[rune][]rune
	zero                         runeSet
	ignorable, mayCompose        runeSet
}

const (
	hangulFirst = 0xAC00
	hangulLast  = 0xD7A3
)

func loadUnicode(in *inputs) *unicodeData {
	u := &unicodeData{
		category:   make([]string, codeSpace),
		name:       make([]string, codeSpace),
		ccc:        make([]uint8, codeSpace),
		canonical:  map[rune][]rune{},
		compatible: map[rune][]rune{},
		lower:      map[rune][]rune{},
		zero:       runeSet{},
		script:     in.property(current + "Scripts.txt"),
		bidi:       bidiClasses(in, current),
		prototype:  prototypes(in, current),
		ignorable:  in.binary(current+"DerivedCoreProperties.txt", "Default_Ignorable_Code_Point"),
		mayCompose: in.binary(current+"DerivedNormalizationProps.txt", "NFC_QC"),
	}
	var before rune
	for _, row := range in.rows(current + "UnicodeData.txt") {
		f := row.Fields
		r := in.sequence(f[0])[0]
		if strings.HasSuffix(f[1], "Last>") {
			for c := before; c < r; c++ {
				u.category[c] = f[2]
			}
		}
		before = r
		ccc, err := strconv.ParseUint(f[3], 10, 8)
		in.check(err)
		u.category[r], u.name[r], u.ccc[r], u.zero[r] = f[2], f[1], uint8(ccc), f[6] == "0"
		if f[2] == "Cc" && f[10] != "" {
			u.name[r] = f[10]
		}
		if _, rest, tagged := strings.Cut(f[5], ">"); tagged {
			u.compatible[r] = in.sequence(rest)
		} else if f[5] != "" {
			u.canonical[r] = in.sequence(f[5])
		}
	}
	for _, row := range in.rows(current + "CaseFolding.txt") {
		if status := row.Fields[1]; status == "C" || status == "S" {
			u.lower[in.sequence(row.Fields[0])[0]] = in.sequence(row.Fields[2])
		}
	}
	return u
}

func prototypes(in *inputs, version string) map[rune][]rune {
	m := map[rune][]rune{}
	for _, row := range in.rows(version + "confusables.txt") {
		m[in.sequence(row.Fields[0])[0]] = in.sequence(row.Fields[1])
	}
	return m
}

// bidiClasses returns short names; the "@missing" lines use long ones.
func bidiClasses(in *inputs, version string) []string {
	short := aliases(in, "bc")
	classes := in.property(version + "DerivedBidiClass.txt")
	for r, class := range classes {
		if s, ok := short[class]; ok {
			classes[r] = s
		}
	}
	return classes
}

// aliases maps the long names of a property's values to the short ones.
func aliases(in *inputs, property string) map[string]string {
	short := map[string]string{}
	for _, row := range in.rows(current + "PropertyValueAliases.txt") {
		if row.Fields[0] == property {
			short[row.Fields[2]] = row.Fields[1]
		}
	}
	return short
}

func (u *unicodeData) isMark(r rune) bool { return strings.HasPrefix(u.category[r], "M") }

func (u *unicodeData) decompose(dst []rune, r rune) []rune {
	if r >= hangulFirst && r <= hangulLast {
		s := r - hangulFirst
		dst = append(dst, 0x1100+s/588, 0x1161+s%588/28)
		if s%28 != 0 {
			dst = append(dst, 0x11A7+s%28)
		}
		return dst
	}
	parts, ok := u.canonical[r]
	if !ok {
		return append(dst, r)
	}
	for _, p := range parts {
		dst = u.decompose(dst, p)
	}
	return dst
}

func (u *unicodeData) nfd(runes ...rune) []rune {
	var out []rune
	for _, r := range runes {
		out = u.decompose(out, r)
	}
	for i := range out {
		for j := i; j > 0 && u.ccc[out[j]] != 0 && u.ccc[out[j-1]] > u.ccc[out[j]]; j-- {
			out[j-1], out[j] = out[j], out[j-1]
		}
	}
	return out
}

func (u *unicodeData) decomposes(r rune) bool {
	return u.canonical[r] != nil || r >= hangulFirst && r <= hangulLast
}

// skeleton is the internal skeleton of UTS #39.
func (u *unicodeData) skeleton(runes ...rune) []rune {
	var out []rune
	for _, r := range u.nfd(runes...) {
		if p, ok := u.prototype[r]; ok && !u.ignorable[r] {
			out = append(out, p...)
		} else if !u.ignorable[r] {
			out = append(out, r)
		}
	}
	return u.nfd(out...)
}

func (u *unicodeData) isOwnSkeleton(r rune) bool {
	if !u.decomposes(r) && u.prototype[r] == nil {
		return !u.ignorable[r]
	}
	return slices.Equal(u.skeleton(r), []rune{r})
}
