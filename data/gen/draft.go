package main

import (
	"maps"
	"slices"
	"strings"
)

// draftData is the draft's chars.json and emoji.json, derived by the rules in its text.
type draftData struct {
	valid, ignored, marks runeSet
	mapped                map[rune][]rune
	emoji                 [][]rune
}

func deriveDraft(in *inputs) draftData {
	idna := idnaMapping(in, previous)
	d := draftData{valid: idna.valid, ignored: idna.ignored, mapped: idna.mapped, marks: runeSet{}}
	remove := func(r rune) {
		delete(d.valid, r)
		delete(d.ignored, r)
		delete(d.mapped, r)
	}

	for _, name := range []string{"emoji-sequences.txt", "emoji-zwj-sequences.txt"} {
		for _, row := range in.rows(previous + name) {
			switch row.Fields[1] {
			case "Emoji_Keycap_Sequence", "RGI_Emoji_Tag_Sequence", "RGI_Emoji_ZWJ_Sequence":
				d.emoji = append(d.emoji, in.sequence(row.Fields[0]))
			}
		}
	}
	bases := slices.Sorted(maps.Keys(in.binary(previous+"emoji-data.txt", "Emoji_Modifier_Base")))
	for tone := rune(0x1F3FB); tone <= 0x1F3FF; tone++ {
		// The text says RGI_Emoji_Modifier_Sequence, but emoji.json gives every base every tone.
		for _, base := range bases {
			d.emoji = append(d.emoji, []rune{base, tone})
		}
		for _, sign := range []rune{0x2642, 0x2640} { // the whitelisted wrestlers
			d.emoji = append(d.emoji, []rune{0x1F93C, tone, zwj, sign, vs16})
		}
	}
	presentation := in.binary(previous+"emoji-data.txt", "Emoji_Presentation")
	for _, r := range slices.Sorted(maps.Keys(in.binary(previous+"emoji-data.txt", "Emoji"))) {
		regional := r >= 0x1F1E6 && r <= 0x1F1FF
		switch {
		case r < 0x80 || d.mapped[r] != nil || r == 0x203C || r == 0x2049:
			continue
		case presentation[r] && !regional:
			d.emoji = append(d.emoji, []rune{r, vs16})
		default:
			d.emoji = append(d.emoji, []rune{r})
		}
		remove(r)
	}

	d.valid['$'], d.valid['_'] = true, true
	for _, r := range in.sequence("3002 FF0E FF61 200C 200D 2800 320 332 333 347 FE2B FE2C FE2D 203C 2049") {
		remove(r)
	}
	const hyphens = "2010 2011 2012 2013 2014 2015 207B 208B 2212 23AF 23BA 23BB 23BC 23BD 23E4 FE31 FE32 FE58"
	for _, r := range in.sequence(hyphens) {
		remove(r)
		d.mapped[r] = []rune{'-'}
	}
	for _, digit := range []rune{0, 1, 2, 3, 7, 8, 9} {
		remove(0x6F0 + digit)
		d.mapped[0x6F0+digit] = []rune{0x660 + digit}
	}
	for r, category := range in.property(previous + "DerivedGeneralCategory.txt") {
		if strings.HasPrefix(category, "M") && d.valid[rune(r)] {
			d.marks[rune(r)] = true
		}
	}
	return d
}

func draft(in *inputs) *profile {
	d := deriveDraft(in)
	p := &profile{
		name: "draft", from: "Unicode 14.0.0", valid: d.valid, ignored: d.ignored, mapped: d.mapped,
		stops: setOf('.'), marks: d.marks, limited: d.marks, class: func(rune) int { return 0 },
	}
	styled := runeSet{}
	for _, e := range d.emoji {
		styled[e[0]] = styled[e[0]] || len(e) == 2 && e[1] == vs16
	}
	for _, runes := range d.emoji {
		e := optionalVS16(runes)
		// The draft's tests let the first emoji of a ZWJ sequence keep the U+FE0F that it has alone.
		if styled[runes[0]] && len(runes) > 1 && runes[1] == zwj {
			e.spellings = optionalVS16(slices.Insert(slices.Clone(runes), 1, vs16)).spellings
		}
		p.emoji = append(p.emoji, e)
	}
	return p
}
