package punycode

import "strings"

// InName reports whether any label of a name starts with [Prefix].
func InName(name string) bool {
	if !strings.Contains(name, "--") {
		return false
	}
	for label := range strings.SplitSeq(name, ".") {
		if HasPrefix(label) {
			return true
		}
	}
	return false
}

// ReplaceLabels returns a name with decode of each label that starts with [Prefix] in that label's place.
func ReplaceLabels(name string, decode func(label string) string) string {
	if !InName(name) {
		return name
	}
	var replaced strings.Builder
	separator := ""
	for label := range strings.SplitSeq(name, ".") {
		if HasPrefix(label) {
			label = decode(label)
		}
		replaced.WriteString(separator)
		replaced.WriteString(label)
		separator = "."
	}
	return replaced.String()
}
