package main

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ensscan/ensscan/internal/look/keyrule"
)

// twin is two texts that are alike. See look.twin.
type twin struct {
	a, b, before, after string
	weight              float64
	// cause and position are the names of constants in look.
	cause, position string
	// published is true for a confusable of UTS #39, which has its key already.
	published bool
}

// twinText returns code points in NFD, but for a Hangul syllable, which is alike to another only as a whole.
func twinText(in *inputs, u *unicodeData, field string) []rune {
	runes := in.sequence(field)
	if len(runes) == 1 && runes[0] >= 0xAC00 && runes[0] <= 0xD7A3 {
		return runes
	}
	return u.nfd(runes...)
}

// newTwin moves what both texts start and end with into the surroundings.
func newTwin(a, b []rune, weight float64, cause string) twin {
	t := twin{weight: weight, cause: cause, position: "anywhere"}
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		t.before += string(a[0])
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		t.after = string(a[len(a)-1]) + t.after
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	t.a, t.b = string(a), string(b)
	if t.a == "" {
		t.a, t.b = t.b, t.a
	}
	return t
}

// nearIdentical is look's weightNearIdentical, from which a likeness is that of a homoglyph.
const nearIdentical = 0.9

// listedTwins returns the measured pairs and the registries' variants, the most alike first.
func listedTwins(in *inputs, u *unicodeData) []twin {
	var list []twin
	for _, row := range in.rows(measuredList) {
		weight, err := strconv.ParseFloat(row.Fields[2], 64)
		in.check(err)
		cause := "Shape"
		if weight >= nearIdentical {
			cause = "Homoglyph"
		}
		// Only the same text scores 1.
		t := newTwin(twinText(in, u, row.Fields[0]), twinText(in, u, row.Fields[1]), min(weight, 0.99), cause)
		t.published = row.Fields[3] == "published"
		if !t.published {
			t.position = cmp.Or(row.Fields[3], t.position)
		}
		list = append(list, t)
	}
	for _, name := range slices.Sorted(maps.Keys(in.files)) {
		if script, ok := strings.CutPrefix(name, "lgr-5/"); ok {
			list = append(list, variants(in, u, strings.TrimSuffix(script, ".xml"))...)
		}
	}
	// The kashida is silent in keys, and has to stay so.
	isUnusable := func(t twin) bool { return t.a == "" || strings.ContainsRune(t.a+t.b, keyrule.Kashida) }
	list = slices.DeleteFunc(list, isUnusable)
	slices.SortStableFunc(list, func(x, y twin) int { return cmp.Compare(y.weight, x.weight) })
	// A pair that is listed twice keeps its higher weight.
	seen := map[twin]bool{}
	return slices.DeleteFunc(list, func(t twin) bool {
		pair := twin{a: min(t.a, t.b), b: max(t.a, t.b), before: t.before, after: t.after, position: t.position}
		repeated := seen[pair]
		seen[pair] = true
		return repeated
	})
}

// variant is one mapping of a Label Generation Ruleset (RFC 7940, section 5.3).
type variant struct {
	To      string `xml:"cp,attr"`
	Type    string `xml:"type,attr"`
	Comment string `xml:"comment,attr"`
}

func variants(in *inputs, u *unicodeData, script string) []twin {
	var rules struct {
		Characters []struct {
			From     string    `xml:"cp,attr"`
			Variants []variant `xml:"var"`
		} `xml:"data>char"`
	}
	if err := xml.Unmarshal(in.file("lgr-5/"+script+".xml"), &rules); err != nil {
		in.check(fmt.Errorf("the rules for %s: %w", script, err))
	}
	var list []twin
	for _, c := range rules.Characters {
		for _, v := range c.Variants {
			if weight := v.weight(script); weight > 0 {
				list = append(list, newTwin(twinText(in, u, c.From), twinText(in, u, v.To), weight, "Variant"))
			}
		}
	}
	return list
}

// weight is zero for a variant that is left out. docs/likeness.md gives the reasons.
func (v variant) weight(script string) float64 {
	const (
		oneSpelling = 0.75 // readers take either for the same word
		oneLabel    = 0.45 // registries hold them as one, and readers tell them apart: too faint to hold a name
	)
	comment := strings.ToLower(v.Comment)
	switch script {
	case "chinese":
		kind, _, oneOfSeveral := strings.Cut(v.Type, "-")
		switch {
		case kind != "simp" && kind != "trad" && kind != "both":
			return 0
		case oneOfSeveral:
			return oneLabel
		}
		return oneSpelling
	case "korean":
		if !strings.Contains(comment, "hangul") {
			return 0
		}
	case "latin", "greek", "cyrillic", "armenian":
		// The rest close the sets under transitivity, or are accents, which are weighed as such.
		if !strings.Contains(comment, "homoglyph") && !strings.Contains(comment, "compatibility") &&
			!strings.Contains(comment, "nominal") {
			return 0
		}
	}
	if strings.Contains(comment, "homoglyph") && !strings.Contains(comment, "near") || v.Type == "allocatable" {
		return oneSpelling
	}
	return oneLabel
}
