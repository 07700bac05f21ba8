package normalize

import (
	"unicode"

	"github.com/ensscan/ensscan/internal/unicode/trie"
)

// rules is what sets one profile apart: its tables, and which checks the engine runs.
type rules struct {
	name    string
	chars   *trie.Table[info]
	nodes   []emojiNode
	emoji   []emojiForms
	targets []textRef
	texts   string
	valid   *unicode.RangeTable
	// check judges the worker's current label.
	check func(*worker) fault
	// idna turns on Punycode and the bidi rule.
	idna bool
	// validAfterNFC judges characters only once they are composed, as UTS #46 does.
	validAfterNFC bool
}

var allRules = [...]rules{
	idENSIP15: {
		name: "ensip15", chars: &ensip15Chars, nodes: ensip15Nodes[:], emoji: ensip15Emoji[:],
		targets: ensip15Targets[:], texts: ensip15Texts, valid: &ensip15Valid, check: checkENSIP15,
	},
	idDraft: {
		name: "draft", chars: &draftChars, nodes: draftNodes[:], emoji: draftEmoji[:],
		targets: draftTargets[:], texts: draftTexts, valid: &draftValid, check: checkDraft,
	},
	idIDNA2008: {
		name: "idna2008", chars: &idna2008Chars, nodes: idna2008Nodes[:], emoji: idna2008Emoji[:],
		targets: idna2008Targets[:], texts: idna2008Texts, valid: &idna2008Valid, check: checkIDNA2008, idna: true,
	},
	idUTS46: {
		name: "uts46", chars: &uts46Chars, nodes: uts46Nodes[:], emoji: uts46Emoji[:],
		targets: uts46Targets[:], texts: uts46Texts, valid: &uts46Valid, check: checkUTS46, idna: true,
		validAfterNFC: true,
	},
}

// info packs what a profile knows of a character:
//
//	bits 0-2    TokenKind
//	bit  3      NFC may join it to, or move it past, what comes before
//	bit  4      combining mark
//	bit  5      mark of the kind whose runs the profile limits
//	bit  6      such a mark is in its NFD
//	bit  7      fenced
//	bits 8-18   the emoji node that it starts, or zero
//	bits 19-31  if mapped, its index in targets; if valid, the profile's own class
type info uint32

const (
	needsNFC info = 1 << (iota + 3)
	isMark
	isLimitedMark
	holdsLimitedMark
	isFenced
)

func (v info) kind() TokenKind { return TokenKind(v & 7) }
func (v info) node() uint16    { return uint16(v >> 8 & 0x7FF) }
func (v info) payload() uint32 { return uint32(v >> 19) }

// textRef is a piece of a profile's texts.
type textRef struct{ offset, length uint32 }

func (t *rules) text(ref textRef) string { return t.texts[ref.offset:][:ref.length] }

// emojiNode is a node in the trie of every spelling of every emoji.
type emojiNode struct {
	r rune
	// The children are nodes[first:end], sorted by r.
	first, end uint16
	// emoji is the index of the sequence that ends here, zero or spoiled.
	emoji uint16
}

// spoiled marks a character that undoes the match just before it.
const spoiled = 0xFFFF

type emojiForms struct{ normal, pretty textRef }
