package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

const (
	zwj    = 0x200D
	vs16   = 0xFE0F
	keycap = 0x20E3
)

// profile is one normalization profile, in the shape that all four share.
type profile struct {
	name, from             string
	valid, ignored, stops  runeSet
	mapped                 map[rune][]rune
	marks, limited, fenced runeSet
	emoji                  []emoji
	// class gives a valid character's profile-specific payload.
	class func(r rune) int
	// extra writes the tables that the payload indexes.
	extra func(f *goFile)
}

// emoji is one sequence with every input that spells it.
type emoji struct {
	normal, pretty string
	spellings      []string
	// spoilers are spellings with one more character, which undoes the match.
	spoilers []string
}

// optionalVS16 is the sequence whose U+FE0F may each be left out, and are dropped.
func optionalVS16(runes []rune) emoji {
	spellings := []string{""}
	for _, r := range runes {
		for i, s := range spellings {
			if r == vs16 {
				spellings = append(spellings, s)
			}
			spellings[i] = s + string(r)
		}
	}
	return emoji{withoutVS16(string(runes)), string(runes), spellings, nil}
}

func withoutVS16(s string) string { return strings.ReplaceAll(s, string(rune(vs16)), "") }

func mappingsOf(list []mapping) map[rune][]rune {
	m := make(map[rune][]rune, len(list))
	for _, pair := range list {
		m[pair.from] = pair.to
	}
	return m
}

// emojiNode is a node of the trie of spellings.
type emojiNode struct {
	r        rune
	emoji    int // index plus one, or zero
	children map[rune]*emojiNode
}

// emojiTrie lays the nodes out breadth first, so that each node's children are
// adjacent and the first characters come first. Node 0 is the root.
func (p *profile) emojiTrie() []*emojiNode {
	root := &emojiNode{children: map[rune]*emojiNode{}}
	reach := func(spelling string) *emojiNode {
		node := root
		for _, r := range spelling {
			if node.children[r] == nil {
				node.children[r] = &emojiNode{r: r, children: map[rune]*emojiNode{}}
			}
			node = node.children[r]
		}
		return node
	}
	for i, e := range p.emoji {
		for _, spelling := range e.spellings {
			reach(spelling).emoji = i + 1
		}
		for _, spelling := range e.spoilers {
			if node := reach(spelling); node.emoji == 0 {
				node.emoji = 0xFFFF // normalize.spoiled
			}
		}
	}
	nodes := []*emojiNode{root}
	for i := 0; i < len(nodes); i++ {
		for _, r := range slices.Sorted(maps.Keys(nodes[i].children)) {
			nodes = append(nodes, nodes[i].children[r])
		}
	}
	return nodes
}

// tables writes the bit layout described at normalize.info.
func (p *profile) tables(in *inputs, u *unicodeData) *goFile {
	f := newFile("normalize/tables_"+p.name+".go", p.from, "unicode", triePackage)
	var texts pool
	slice := func(s string) string { return fmt.Sprintf("{%d, %d}", texts.add(s), len(s)) }

	nodes := p.emojiTrie()
	roots, inEmoji := map[rune]int{}, runeSet{}
	for i, node := range nodes[1 : 1+len(nodes[0].children)] {
		roots[node.r] = i + 1
	}
	firstChild := 1
	array(f, p.name+"Nodes", "emojiNode", nodes, func(node *emojiNode) string {
		firstChild += len(node.children)
		return fmt.Sprintf("{%#x, %d, %d, %d}", node.r, firstChild-len(node.children), firstChild, node.emoji)
	})
	array(f, p.name+"Emoji", "emojiForms", append([]emoji{{}}, p.emoji...), func(e emoji) string {
		for _, r := range e.normal {
			inEmoji[r] = r > 0x7F
		}
		return fmt.Sprintf("{textRef%s, textRef%s}", slice(e.normal), slice(e.pretty))
	})

	var targets interner[string]
	f.trie(p.name+"Chars", "info", func(r rune) uint32 {
		kind, payload := 0, 0
		switch {
		case p.stops[r]:
			kind = 4
		case p.valid[r]:
			kind, payload = 1, p.class(r)
		case p.mapped[r] != nil:
			kind, payload = 2, targets.id(string(p.mapped[r]))
		case p.ignored[r]:
			kind = 3
		}
		needsNFC := u.ccc[r] != 0 || u.mayCompose[r]
		v := uint32(kind) | flagAt(needsNFC, 3) | in.field(roots[r], 8, 11) | in.field(payload, 19, 13)
		if kind == 1 {
			isLimited := func(c rune) bool { return p.limited[c] }
			limited := isLimited(r) || u.canonical[r] != nil && slices.ContainsFunc(u.nfd(r), isLimited)
			v |= flagAt(p.marks[r], 4) | flagAt(p.limited[r], 5) | flagAt(limited, 6) | flagAt(p.fenced[r], 7)
		}
		return v
	})
	array(f, p.name+"Targets", "textRef", targets.values, slice)
	f.text(p.name+"Texts", texts.String())
	f.rangeTable(p.name+"Valid", func(r rune) bool { return (p.valid[r] || inEmoji[r]) && !p.stops[r] })
	if p.extra != nil {
		p.extra(f)
	}
	return f
}
