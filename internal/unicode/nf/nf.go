// Package nf gives exact NFC and NFD at the project's Unicode version.
//
// x/text/unicode/norm does the work wherever it is exact. It is not for
// characters newer than its tables, or for runs of more than 30 marks, which it
// breaks with U+034F. Hangul and the supplementary planes, which it composes by
// separate shortcuts, also take the table path in exact.go.
package nf

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// entry packs a character's normalization data:
//
//	bits 0-7    canonical combining class
//	bit  8      NFC_Quick_Check is No or Maybe
//	bit  9      x/text is exact on it under every supported toolchain
//	bits 10-12  length of the full decomposition
//	bits 13-31  its offset in expansions
type entry uint32

func (e entry) class() uint8       { return uint8(e) }
func (e entry) mayCompose() bool   { return e&(1<<8) != 0 }
func (e entry) libraryExact() bool { return e&(1<<9) != 0 }
func (e entry) expansion() []rune  { return expansions[e>>13:][:e>>10&7] }

// Class returns the canonical combining class of r.
func Class(r rune) uint8 { return entries.Get(r).class() }

// Decomposes reports whether NFD replaces r.
func Decomposes(r rune) bool { return entries.Get(r)>>10&7 != 0 || isSyllable(r) }

// NFC returns s in Normalization Form C. Bytes that are not UTF-8 are kept.
func NFC(s string) string { return apply(norm.NFC, s) }

// NFD returns s in Normalization Form D. Bytes that are not UTF-8 are kept.
func NFD(s string) string { return apply(norm.NFD, s) }

func apply(form norm.Form, s string) string {
	settled, library := true, true
	var last uint8
	marks := 0
	for _, r := range text.All(s) {
		e := entries.Get(r)
		marks++
		if e.class() == 0 {
			marks = 0
		}
		outOfOrder := e.class() != 0 && e.class() < last
		if outOfOrder || form == norm.NFC && e.mayCompose() || form == norm.NFD && Decomposes(r) {
			settled = false
		}
		last, library = e.class(), library && e.libraryExact() && !text.Stray(r) && marks <= 30
	}
	if settled {
		return s
	}
	if library {
		if out := form.String(s); !strings.Contains(out, "\u034F") {
			return out
		}
	}
	return exact(form, s)
}

func exact(form norm.Form, s string) string {
	runes := AppendNFD(nil, text.Runes(s)...)
	if form == norm.NFC {
		runes = compose(runes)
	}
	return text.String(runes)
}

// IsNFC reports whether runes are in NFC. It works in scratch, which it
// returns for reuse, so that the test need not allocate.
func IsNFC(runes, scratch []rune) (bool, []rune) {
	scratch = compose(AppendNFD(scratch[:0], runes...))
	return slices.Equal(runes, scratch), scratch
}
