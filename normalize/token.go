package normalize

import (
	"iter"

	"github.com/ensscan/ensscan/internal/unicode/text"
)

// TokenKind is what a profile does with a piece of input.
type TokenKind uint8

// The kinds of token.
const (
	TokenDisallowed TokenKind = iota
	TokenValid
	TokenMapped
	TokenIgnored
	TokenStop
	TokenEmoji
)

var tokenNames = [...]string{"disallowed", "valid", "mapped", "ignored", "stop", "emoji"}

// String returns the kind in lower case, as in "mapped".
func (k TokenKind) String() string { return tokenNames[min(k, TokenEmoji)] }

// Token is one emoji, a run of valid characters, or one other character.
type Token struct {
	Kind TokenKind
	// Start and End are its byte offsets in the name.
	Start, End int
	// Output is what it contributes before NFC. A disallowed character stands for itself.
	Output string
}

// Tokens yields the tokens of name, which cover it without gaps. It never fails.
func (p Profile) Tokens(name string) iter.Seq[Token] {
	t := p.rules()
	return func(yield func(Token) bool) {
		valid := 0 // where the pending run of valid characters starts
		for at := 0; at < len(name); {
			_, v, emoji, size := t.next(name[at:])
			token := Token{Kind: v.kind(), Start: at, End: at + size}
			at += size
			switch {
			case emoji != 0:
				token.Kind, token.Output = TokenEmoji, t.text(t.emoji[emoji].normal)
			case token.Kind == TokenValid:
				continue
			case token.Kind == TokenMapped:
				token.Output = t.text(t.targets[v.payload()])
			case token.Kind == TokenStop:
				token.Output = "."
			case token.Kind == TokenDisallowed:
				token.Output = name[token.Start:at]
			}
			if valid < token.Start && !yield(Token{TokenValid, valid, token.Start, name[valid:token.Start]}) {
				return
			}
			if !yield(token) {
				return
			}
			valid = at
		}
		if valid < len(name) {
			yield(Token{TokenValid, valid, len(name), name[valid:]})
		}
	}
}

// next is the tokenizer of every profile: it reads the longest emoji at the
// start of s, or else one character.
func (t *rules) next(s string) (r rune, v info, emoji uint16, size int) {
	r, size = text.Decode(s)
	v = t.chars.Get(r)
	if v.node() != 0 {
		emoji, size = t.longestEmoji(s, v.node(), size)
	}
	return r, v, emoji, size
}

// longestEmoji continues from the node of the first character of s, which is size bytes long.
func (t *rules) longestEmoji(s string, index uint16, size int) (uint16, int) {
	node := &t.nodes[index]
	emoji, shorter, shorterSize := node.emoji, node.emoji, size
	// No sequence goes on with a character below U+2000, whose UTF-8 starts below 0xE2.
	for at := size; node.first < node.end && at < len(s) && s[at] >= 0xE2; {
		r, n := text.Decode(s[at:])
		child := node.first
		for child < node.end && t.nodes[child].r < r {
			child++
		}
		if child == node.end || t.nodes[child].r != r {
			break
		}
		node, at = &t.nodes[child], at+n
		if node.emoji == spoiled {
			emoji, size = shorter, shorterSize
		} else if node.emoji != 0 {
			shorter, shorterSize, emoji, size = emoji, size, node.emoji, at
		}
	}
	return emoji, size
}
