package name

import "strings"

// IsLabelHash reports a label written as "[", 64 hex digits and "]", as ENS indexers give one whose text they lack.
func IsLabelHash(label string) bool {
	return len(label) == 66 && label[0] == '[' && label[65] == ']' &&
		strings.Trim(label[1:65], "0123456789abcdefABCDEF") == ""
}

// withoutLabelHashes puts a valid label of the same length in place of each hash, so that the others can be judged.
func withoutLabelHashes(whole string) (replaced string, found bool) {
	others := []byte(whole)
	start := 0
	for label := range strings.SplitSeq(whole, ".") {
		if IsLabelHash(label) {
			copy(others[start:], strings.Repeat("a", len(label)))
			found = true
		}
		start += len(label) + 1
	}
	return string(others), found
}
