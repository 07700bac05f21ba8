package main

import (
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/ucdfile"
)

// idnaMapping reads the UTS #46 table, nontransitional. The Unicode 14 table
// has STD3 statuses, which are left disallowed.
func idnaMapping(in *inputs, version string) *profile {
	p := &profile{valid: runeSet{}, ignored: runeSet{}, mapped: map[rune][]rune{}}
	in.each(version+"IdnaMappingTable.txt", func(r rune, row *ucdfile.Row) {
		switch row.Fields[1] {
		case "valid", "deviation":
			p.valid[r] = true
		case "ignored":
			p.ignored[r] = true
		case "mapped":
			p.mapped[r] = in.sequence(row.Fields[2])
		}
	})
	return p
}

// idnaClass writes the payload described at normalize.idnaClass.
func idnaClass(in *inputs, version string, virama func(r rune) bool) func(r rune) int {
	bidi := bidiClasses(in, version)
	joining := in.property(version + "DerivedJoiningType.txt")
	script := in.property(version + "Scripts.txt")
	joins := map[string]int{"L": 1, "R": 2, "D": 3, "T": 4}
	contexts := map[string]int{"Greek": 1, "Hebrew": 2, "Hiragana": 3, "Katakana": 3, "Han": 3}
	return func(r rune) int {
		return int(in.field(slices.Index(bidiOrder, bidi[r]), 0, 5) | in.field(joins[joining[r]], 5, 3) |
			flagAt(virama(r), 8) | in.field(contexts[script[r]], 9, 2))
	}
}

func uts46(in *inputs, u *unicodeData) *profile {
	p := idnaMapping(in, current)
	p.name, p.from, p.stops, p.marks = "uts46", fromUnicode, setOf('.'), runeSet{}
	for r, to := range p.mapped {
		if string(to) == "." {
			p.stops[r] = true
		}
	}
	for r := range p.valid {
		p.marks[r] = u.isMark(r)
		if r < 0x80 && !strings.ContainsRune("abcdefghijklmnopqrstuvwxyz0123456789-", r) {
			delete(p.valid, r) // UseSTD3ASCIIRules
		}
	}
	p.class = idnaClass(in, current, func(r rune) bool { return u.ccc[r] == 9 })
	return p
}

type idna2008Tables struct {
	IDNA struct {
		Valid, Ignored []rune
		Mapped         []mapping
	}
	Stops []rune
	Marks []rune `json:"combining_marks"`
	UTS51 uts51Tables
}

type uts51Tables struct {
	StyleDrop          []rune `json:"STYLE_DROP"`
	StyleRequired      []rune `json:"STYLE_REQ"`
	KeycapDrop         []rune `json:"KEYCAP_DROP"`
	KeycapRequired     []rune `json:"KEYCAP_REQ"`
	Bases              []rune `json:"MOD_BASE"`
	Regional, Modifier []rune
	Seqs, ZWJs         []string
}

func idna2008(in *inputs) *profile {
	t := decodeJSON[idna2008Tables](in, "idna2008/tables.json")
	ccc := in.property(previous + "DerivedCombiningClass.txt")
	return &profile{
		name: "idna2008", from: "Unicode 14.0.0 and the ens-normalize.js 1.3.14 rules",
		valid: setOf(t.IDNA.Valid...), ignored: setOf(t.IDNA.Ignored...), mapped: mappingsOf(t.IDNA.Mapped),
		stops: setOf(t.Stops...), marks: setOf(t.Marks...), emoji: t.UTS51.sequences(),
		class: idnaClass(in, previous, func(r rune) bool { return ccc[r] == "9" }),
	}
}

// sequences spells out the UTS #51 grammar. It is finite, so the shared
// longest-match tokenizer can run it.
func (t uts51Tables) sequences() []emoji {
	var list []emoji
	exact := func(runes ...rune) {
		list = append(list, emoji{string(runes), string(runes), []string{string(runes)}, nil})
	}
	for _, s := range t.Seqs {
		exact([]rune(s)...)
	}
	for _, first := range t.Regional {
		for _, second := range t.Regional {
			exact(first, second)
		}
	}
	for _, r := range t.KeycapRequired {
		exact(r, vs16, keycap)
	}
	for _, r := range t.KeycapDrop {
		list = append(list, optionalVS16([]rune{r, vs16, keycap}))
	}
	for _, base := range t.Bases {
		for _, tone := range t.Modifier {
			exact(base, tone)
		}
	}
	for _, r := range t.StyleRequired {
		exact(r, vs16)
	}
	for _, r := range t.StyleDrop {
		list = append(list, optionalVS16([]rune{r, vs16}))
	}
	for _, s := range t.ZWJs {
		// Each part is a modifier sequence, or one emoji with an optional U+FE0F.
		parts := strings.Split(withoutVS16(s), string(rune(zwj)))
		for i, part := range parts {
			if len([]rune(part)) == 1 {
				parts[i] += string(rune(vs16))
			}
		}
		e := optionalVS16([]rune(strings.Join(parts, string(rune(zwj)))))
		e.pretty = s
		// A skin tone belongs to the last part, which then is not the whitelisted one.
		if last := []rune(e.normal); slices.Contains(t.Bases, last[len(last)-1]) {
			for _, spelling := range e.spellings {
				for _, tone := range t.Modifier {
					if !strings.HasSuffix(spelling, string(rune(vs16))) {
						e.spoilers = append(e.spoilers, spelling+string(tone))
					}
				}
			}
		}
		list = append(list, e)
	}
	return list
}
