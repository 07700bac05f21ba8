// Package model says how likely a label is as an ordinary name, and how likely its parts are beside a brand.
//
// A label is read as a row of pieces, which are words or parts of words: "kivo-paket" as "ki", "vo", "-" and "paket".
// Each piece has three surprises, all learned from real names: in an ordinary label, to the left of an imitated brand,
// and to its right. A [Trainer] finds the pieces, and a [Reading] adds up all the ways to cut a label into them.
//
// If the brand is kivo, then the label is far likelier as an imitation of it than as an ordinary name,
// since "kivo" is rare, and what follows it is a hyphen and a word. For "tchaikovsky" and the brand kov there is
// little gain, since the label is likelier in other pieces than cut around the brand.
package model

import (
	_ "embed"
	"slices"
	"strings"
)

// builtIn is a model file that data/train writes. It is used where it lies, so it costs nothing at start-up.
//
//go:embed builtin.model
var builtIn string

// Model is one or more sets of pieces. A piece that is in several has the least of its surprises.
// It is safe for concurrent use.
type Model struct{ tries []trie }

// BuiltIn returns the model that was learned from a million names in many languages.
func BuiltIn() *Model { return &Model{[]trie{trie(builtIn[headerSize:])}} }

// With returns a model that knows the pieces of both. Other may be nil.
func (m *Model) With(other *Model) *Model {
	if other == nil {
		return m
	}
	return &Model{slices.Concat(m.tries, other.tries)}
}

// WithLures returns a model that expects some more words beside a brand.
func (m *Model) WithLures(lures []string) *Model {
	// A lure is as likely as the commonest that were learned, or else a thousand times likelier than it is elsewhere.
	const usual, leastGain = 6 * Bit, 10 * Bit
	if len(lures) == 0 {
		return m
	}
	var pieces []Piece
	for _, lure := range lures {
		beside := min(usual, m.Surprise(lure)-leastGain)
		pieces = append(pieces, Piece{Text: lure, Ordinary: Impossible, Beside: [2]Bits{beside, beside}})
	}
	return m.With(Of(pieces))
}

// Piece is a word or a part of one. A surprise that it lacks is Impossible.
type Piece struct {
	Text     string
	Ordinary Bits
	// Beside is indexed by Side.
	Beside [2]Bits
}

// Of returns the model of some pieces. Of two with one text it keeps either.
func Of(pieces []Piece) *Model {
	sorted := slices.SortedFunc(slices.Values(pieces), func(a, b Piece) int { return strings.Compare(a.Text, b.Text) })
	sorted = slices.CompactFunc(sorted, func(a, b Piece) bool { return a.Text == b.Text })
	return &Model{[]trie{buildTrie(sorted)}}
}
