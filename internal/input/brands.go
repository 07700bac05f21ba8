package input

import (
	"slices"
	"strings"
)

// legalForms follow a comma in a firm's name, and are no brand.
const legalForms = " inc ltd llc llp plc gmbh corp co ag sa na "

// splitBrands returns the entries of a line in a protected list: "kivo, quillpay" is two, and "Bright Harbor Bank" one.
func splitBrands(line string) []string {
	isSeparator := func(r rune) bool { return strings.ContainsRune(",;|\t\uFF0C\u3001", r) }
	isBareWord := func(word string) bool { return !strings.Contains(strings.Trim(word, "."), ".") }
	var entries []string
	for i, entry := range strings.FieldsFunc(line, isSeparator) {
		entry = strings.Trim(strings.TrimSpace(entry), `"'`)
		for _, bullet := range []string{"- ", "* ", "\u2022 "} {
			entry = strings.TrimPrefix(entry, bullet)
		}
		words := strings.Fields(entry)
		switch {
		case i > 0 && isAmong(legalForms, entry):
		case slices.ContainsFunc(words, isBareWord):
			entries = append(entries, entry)
		default: // whole names, with only spaces between them
			entries = append(entries, words...)
		}
	}
	return entries
}
