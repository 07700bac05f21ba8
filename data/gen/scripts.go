package main

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// identifierTypes lists the values in the bit order of scripts.IdentifierType.
var identifierTypes = strings.Fields(`Not_Character Deprecated Default_Ignorable Not_NFKC Not_XID
	Exclusion Obsolete Technical Uncommon_Use Limited_Use Inclusion Recommended`)

// writingSystems are what UTS #39 section 5.1 adds to a script's set.
var writingSystems = map[string]string{
	"Hani": "Hanb Jpan Kore",
	"Hira": "Jpan",
	"Kana": "Jpan",
	"Hang": "Kore",
	"Bopo": "Hanb",
}

const recommendedScripts = `Arab Armn Beng Cyrl Deva Ethi Geor Grek Gujr Guru Hang Hani Hebr Hira Kana Khmr Knda
	Laoo Latn Mlym Mymr Orya Sinh Taml Telu Thaa Thai Tibt`

func scriptCodes(in *inputs) map[string]string {
	codes := aliases(in, "sc")
	delete(codes, "Katakana_Or_Hiragana") // no character has it
	maps.Copy(codes, map[string]string{"Han_With_Bopomofo": "Hanb", "Japanese": "Jpan", "Korean": "Kore"})
	return codes
}

func scriptTables(in *inputs, u *unicodeData) *goFile {
	f := newFile("scripts/tables.go", fromUnicode, "unicode", triePackage)
	codes := scriptCodes(in)
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(codes)), func(name string) bool { return name == "Unknown" })
	names = append([]string{"Unknown"}, names...)
	ids := map[string]int{}
	var all bitset
	for i, name := range names {
		ids[codes[name]] = i
		all.add(i)
	}
	setOfCodes := func(list string) (set bitset) {
		for code := range strings.FieldsSeq(list) {
			set.add(ids[code])
		}
		return set
	}
	for _, name := range strings.Fields("Common Inherited Latin Greek Cyrillic") {
		fmt.Fprintf(f, "const id%s = %d\n", name, ids[codes[name]])
	}
	fmt.Fprintf(f, "\nvar allScripts = Set{bitset%s}\n", all.literal())
	fmt.Fprintf(f, "\nvar eastAsian = Set{bitset%s}\n", setOfCodes("Hanb Jpan Kore").literal())
	fmt.Fprintf(f, "\nvar recommendedScripts = Set{bitset%s}\n", setOfCodes(recommendedScripts).literal())
	array(f, "longNames", "string", names, strconv.Quote)
	array(f, "codes", "string", names, func(name string) string { return strconv.Quote(codes[name]) })

	extensions := in.property(current + "ScriptExtensions.txt")
	types := in.property(current + "IdentifierType.txt")
	status := in.property(current + "IdentifierStatus.txt")
	type class struct{ script, extensions, types string }
	var classes interner[class]
	f.trie("classIndex", "uint16", func(r rune) uint32 {
		classes.id(class{"Zzzz", "Zzzz", "Not_Character"})
		c := class{codes[u.script[r]], extensions[r], types[r]}
		if c.extensions == "<script>" {
			c.extensions = c.script
		}
		return uint32(classes.id(c))
	})
	array(f, "classes", "class", classes.values, func(c class) string {
		plain := setOfCodes(c.extensions)
		augmented := plain
		for code := range strings.FieldsSeq(c.extensions) {
			augmented = augmented.union(setOfCodes(writingSystems[code]))
			if code == "Zyyy" || code == "Zinh" {
				augmented = all
			}
		}
		var bits uint32
		for name := range strings.FieldsSeq(c.types) {
			bits |= 1 << in.field(slices.Index(identifierTypes, name), 0, 4)
		}
		return fmt.Sprintf("{bitset%s, bitset%s, %d, %#x}", plain.literal(), augmented.literal(), ids[c.script], bits)
	})
	f.rangeTable("allowedTable", func(r rune) bool { return status[r] == "Allowed" })
	changes := runeSet{}
	for _, row := range in.rows(current + "DerivedNormalizationProps.txt") {
		if row.Fields[1] == "NFKC_QC" && row.Fields[2] == "N" {
			ends := in.sequence(strings.Replace(row.Fields[0], "..", " ", 1))
			for r := ends[0]; r <= ends[len(ends)-1]; r++ {
				changes[r] = true
			}
		}
	}
	f.rangeTable("nfkcTable", func(r rune) bool { return !changes[r] && types[r] != "Not_Character" })
	return f
}

// tldTables writes the scripts that each country's TLD owns, sorted by TLD.
func tldTables(in *inputs) *goFile {
	f := newFile("internal/tld/tables.go", tldList)
	codes := scriptCodes(in)
	owned := map[string][]string{}
	for _, row := range in.rows(tldList) {
		if codes[row.Fields[0]] == "" || len(row.Fields) != 2 {
			in.check(fmt.Errorf("%s:%d: want a script's long name, a semicolon and TLDs", tldList, row.Line))
			continue
		}
		for tld := range strings.FieldsSeq(row.Fields[1]) {
			owned[tld] = append(owned[tld], codes[row.Fields[0]])
		}
	}
	array(f, "owners", "owner", slices.Sorted(maps.Keys(owned)), func(tld string) string {
		return fmt.Sprintf("{%+q, %q}", tld, strings.Join(owned[tld], " "))
	})
	return f
}

// twinTables writes the letters that pass for one ASCII letter, for suggested repairs.
func twinTables(u *unicodeData) *goFile {
	f := newFile("normalize/tables_twins.go", fromUnicode)
	var twins []string
	for _, r := range slices.Sorted(maps.Keys(u.prototype)) {
		p := u.prototype[r]
		if r > 0x7F && len(p) == 1 && p[0] >= 'a' && p[0] <= 'z' && u.category[r] == "Ll" && u.compatible[r] == nil {
			twins = append(twins, fmt.Sprintf("{%#x, %q}", r, p[0]))
		}
	}
	array(f, "asciiTwins", "[2]rune", twins, verbatim)
	return f
}
