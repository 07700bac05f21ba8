package main

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

const fromUnicode = "Unicode 17.0.0"

// bidiOrder lists the classes in the order of bidi.Class.
var bidiOrder = strings.Fields("L R AL EN ES ET AN CS NSM BN B S WS ON LRE LRO RLE RLO PDF LRI RLI FSI PDI")

// propertyTables writes the bit layout described at ucd.Properties.
func propertyTables(in *inputs, u *unicodeData) *goFile {
	f := newFile("internal/unicode/ucd/tables.go", fromUnicode, triePackage)
	kinds := map[string]int{
		"Lu": 1, "Lt": 1, "Ll": 2, "Lm": 2, "Lo": 2, "Mn": 3, "Mc": 4, "Me": 5, "Nd": 6, "Nl": 7, "No": 7,
		"Zs": 8, "Zl": 9, "Zp": 9, "Cc": 9, "Cf": 10, "Co": 0, "Cs": 0, "": 0,
	}
	softDotted := in.binary(current+"PropList.txt", "Soft_Dotted")
	emoji := in.binary(current+"emoji-data.txt", "Emoji")
	toned := in.binary(current+"emoji-data.txt", "Emoji_Modifier_Base")
	hides := func(r rune) bool { return softDotted[r] || strings.ContainsRune("ijl\u0131\u0237", r) }
	f.trie("properties", "Properties", func(r rune) uint32 {
		kind, ok := kinds[u.category[r]]
		if !ok {
			kind = 7
		}
		p := u.prototype[r]
		hidesDot := hides(r) || len(p) > 0 && hides(p[len(p)-1])
		return uint32(kind) | flagAt(u.ignorable[r], 4) | flagAt(hidesDot, 5) |
			flagAt(emoji[r] && r > 0x7F, 6) | flagAt(toned[r], 7)
	})
	var zeros []rune
	for _, r := range slices.Sorted(maps.Keys(u.zero)) {
		if u.zero[r] {
			zeros = append(zeros, r)
		}
	}
	array(f, "zeros", "rune", zeros, hex)
	return f
}

// nameTables writes each name as a run of indexes into a word list.
func nameTables(u *unicodeData) *goFile {
	f := newFile("internal/unicode/ucd/names_tables.go", fromUnicode)
	var words interner[string]
	var runes []rune
	var spelled []int
	starts := []int{0}
	for r, name := range u.name {
		if name == "" || name[0] == '<' || strings.HasSuffix(name, fmt.Sprintf("IDEOGRAPH-%04X", r)) {
			continue
		}
		for word := range strings.FieldsSeq(name) {
			spelled = append(spelled, words.id(word))
		}
		runes, starts = append(runes, rune(r)), append(starts, len(spelled))
	}
	offsets := []int{0}
	for _, word := range words.values {
		offsets = append(offsets, offsets[len(offsets)-1]+len(word))
	}
	array(f, "named", "rune", runes, hex)
	array(f, "nameStarts", "uint32", starts, strconv.Itoa)
	array(f, "nameWords", "uint16", spelled, strconv.Itoa)
	array(f, "wordStarts", "uint32", offsets, strconv.Itoa)
	f.text("words", strings.Join(words.values, ""))
	return f
}

// formTables writes the bit layout described at nf.entry.
func formTables(in *inputs, u *unicodeData) *goFile {
	f := newFile("internal/unicode/nf/tables.go", fromUnicode, triePackage)
	age := in.property(current + "DerivedAge.txt")
	excluded := in.binary(current+"DerivedNormalizationProps.txt", "Full_Composition_Exclusion")
	var expansions []rune
	var pairs []uint64
	f.trie("entries", "entry", func(r rune) uint32 {
		major, err := strconv.ParseFloat(age[r], 64)
		inexact := err != nil || major > 15 || r > 0xFFFF || u.script[r] == "Hangul"
		v := uint32(u.ccc[r]) | flagAt(u.mayCompose[r], 8) | flagAt(!inexact, 9)
		if parts := u.canonical[r]; parts != nil {
			full := u.nfd(r)
			v |= in.field(len(full), 10, 3) | in.field(len(expansions), 13, 19)
			expansions = append(expansions, full...)
			if len(parts) == 2 && !excluded[r] {
				pairs = append(pairs, uint64(parts[0])<<42|uint64(parts[1])<<21|uint64(r))
			}
		}
		return v
	})
	slices.Sort(pairs)
	array(f, "expansions", "rune", expansions, hex)
	array(f, "compositions", "uint64", pairs, hex)
	return f
}

func bidiTables(in *inputs) *goFile {
	f := newFile("internal/unicode/bidi/tables.go", fromUnicode, triePackage)
	classes := bidiClasses(in, current)
	f.trie("classes", "Class", func(r rune) uint32 { return in.field(slices.Index(bidiOrder, classes[r]), 0, 5) })
	var mirrors, brackets []string
	for _, row := range in.rows(current + "BidiMirroring.txt") {
		if !row.Missing {
			mirrors = append(mirrors, fmt.Sprintf("{0x%s, 0x%s, false}", row.Fields[0], row.Fields[1]))
		}
	}
	for _, row := range in.rows(current + "BidiBrackets.txt") {
		if !row.Missing {
			opens := row.Fields[2] == "o"
			brackets = append(brackets, fmt.Sprintf("{0x%s, 0x%s, %t}", row.Fields[0], row.Fields[1], opens))
		}
	}
	array(f, "mirrors", "partner", mirrors, verbatim)
	array(f, "brackets", "partner", brackets, verbatim)
	return f
}

// skeletonTables writes the bit layout described at prototype.entry.
func skeletonTables(in *inputs, u *unicodeData) *goFile {
	f := newFile("internal/unicode/prototype/tables.go", fromUnicode, triePackage)
	var texts pool
	var changed []rune
	skeletons := map[rune]string{}
	imitated := runeSet{}
	for r := range rune(codeSpace) {
		if u.isOwnSkeleton(r) {
			continue
		}
		if s := u.skeleton(r); len(s) > 0 {
			changed, skeletons[r], imitated[s[0]] = append(changed, r), string(s), true
		}
	}
	reorders := setOfStrings("R AL AN LRE LRO RLE RLO PDF LRI RLI FSI PDI")
	f.trie("entries", "entry", func(r rune) uint32 {
		v := flagAt(reorders[u.bidi[r]], 1) | flagAt(imitated[r], 11)
		if u.isOwnSkeleton(r) {
			return v | flagAt(u.ccc[r] != 0, 2) | flagAt(u.ccc[r] != 0, 3)
		}
		parts, s := u.nfd(r), u.skeleton(r)
		leads, trails := u.ccc[parts[0]] != 0, u.ccc[parts[len(parts)-1]] != 0
		if len(s) > 0 {
			leads, trails = leads || u.ccc[s[0]] != 0, trails || u.ccc[s[len(s)-1]] != 0
		}
		length, offset := len(string(s)), texts.add(string(s))
		return v | 1 | flagAt(leads, 2) | flagAt(trails, 3) | in.field(length, 4, 7) | in.field(offset, 12, 20)
	})
	slices.SortStableFunc(changed, func(a, b rune) int { return strings.Compare(skeletons[a], skeletons[b]) })
	array(f, "bySkeleton", "rune", changed, hex)
	f.text("texts", texts.String())
	var words []uint64
	longest := 0
	for r := range rune(0x80) {
		s := string(u.skeleton(r))
		word := uint64(len(s)) << 56
		for i := range len(s) {
			word |= uint64(s[i]) << (8 * i)
		}
		words, longest = append(words, word), max(longest, len(s))
	}
	fmt.Fprintf(f, "\nconst maxASCIISkeleton = %d\n", longest)
	fmt.Fprint(f, "\n// Each word is a skeleton's bytes, with their count in the top byte.")
	array(f, "asciiWords", "uint64", words, hex)
	return f
}

func setOfStrings(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func versionTables(in *inputs, outputs []*goFile) *goFile {
	f := newFile("data/tables.go", "the pinned sources")
	sum := sha256.New()
	for _, out := range outputs {
		sum.Write(out.Bytes())
	}
	fmt.Fprintf(f, `const (
// UnicodeVersion is the version of Unicode behind every answer, whatever the Go toolchain has.
UnicodeVersion = %q
// ENSIP15SpecHash is the SHA-256 of the ENSIP-15 spec.json in use.
ENSIP15SpecHash = "%x"
// TablesHash changes whenever a generated table does.
TablesHash = "%x"
)
`, strings.TrimPrefix(fromUnicode, "Unicode "), sha256.Sum256(in.file("ensip15/spec.json")), sum.Sum(nil)[:8])
	return f
}
