package main

import (
	"encoding/json"
	"fmt"
	"slices"
)

type ensip15Spec struct {
	Emoji   [][]rune
	Ignored []rune
	Mapped  []mapping
	Fenced  [][2]json.RawMessage
	Wholes  []struct{ Valid, Confused []rune }
	CM, NSM []rune
	NSMMax  int `json:"nsm_max"`
	Groups  []ensip15Group
}

type ensip15Group struct {
	Name               string
	Restricted         bool
	Primary, Secondary []rune
	CM                 json.RawMessage
}

func ensip15(in *inputs, u *unicodeData) *profile {
	spec := decodeJSON[ensip15Spec](in, "ensip15/spec.json")
	p := &profile{
		name:    "ensip15",
		from:    "ENSIP-15 spec.json",
		valid:   runeSet{},
		ignored: setOf(spec.Ignored...),
		stops:   setOf('.'),
		mapped:  mappingsOf(spec.Mapped),
		marks:   setOf(spec.CM...),
		limited: setOf(spec.NSM...),
		fenced:  runeSet{},
	}
	for _, e := range spec.Emoji {
		p.emoji = append(p.emoji, optionalVS16(e))
	}
	for _, entry := range spec.Fenced {
		var r rune
		in.check(json.Unmarshal(entry[0], &r))
		p.fenced[r] = true
	}
	groups := map[rune]bitset{}
	for i, g := range spec.Groups {
		for _, r := range slices.Concat(g.Primary, g.Secondary) {
			set := groups[r]
			set.add(i)
			groups[r], p.valid[r] = set, true
			for _, part := range u.nfd(r) {
				p.valid[part] = true
			}
		}
	}
	rivals := map[rune]bitset{}
	for _, whole := range spec.Wholes {
		for _, r := range whole.Confused {
			rivals[r] = rivalsOf(r, slices.Concat(whole.Valid, whole.Confused), groups)
		}
	}
	// A unique character needs no flag: its one group is the label's own, which is never a rival.
	var classes interner[string]
	p.class = func(r rune) int {
		others, confused := rivals[r]
		if !confused {
			others = groups[r]
		}
		return classes.id(fmt.Sprintf("{groupSet%s, groupSet%s, %t}", groups[r].literal(), others.literal(), confused))
	}
	p.extra = func(f *goFile) {
		fmt.Fprintf(f, "\nconst maxNonspacingMarks = %d\n", spec.NSMMax)
		array(f, "groupClasses", "groupClass", classes.values, verbatim)
		array(f, "groups", "group", spec.Groups, func(g ensip15Group) string {
			if g.Restricted {
				g.Name = "Restricted[" + g.Name + "]"
			}
			return fmt.Sprintf("{%q, %t}", g.Name, g.CM == nil)
		})
	}
	return p
}

// rivalsOf returns the groups that hold a member and share no chain of members with r.
func rivalsOf(r rune, members []rune, groups map[rune]bitset) bitset {
	reached := groups[r]
	var all bitset
	for before := (bitset{}); before != reached; {
		before = reached
		for _, m := range members {
			all = all.union(groups[m])
			if groups[m].minus(reached) != groups[m] {
				reached = reached.union(groups[m])
			}
		}
	}
	return all.minus(reached)
}
