package name

import (
	"strings"

	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
)

// hostSigns are the signs that a browser takes anywhere in a host. The comma, the semicolon and the quotation mark are
// left out, since they show a list that was misread.
const hostSigns = "-_!$&'()*+=`{}~"

// normalizeHost normalizes a DNS name that broke the rules for a registration with strictErr. Nobody registers the
// labels left of the registrable domain, so those may hold signs, as in "_dmarc" and "r2---sn".
func normalizeHost(name string, strictErr error) (string, error) {
	const longest = 4 << 10 // nothing longer fits DNS
	if len(name) > longest || !strings.ContainsAny(name, hostSigns) {
		return "", strictErr
	}
	whole := name
	for _, stop := range wideStops {
		whole = strings.ReplaceAll(whole, string(stop), ".")
	}
	labels := strings.Split(whole, ".")
	mapped := make([]string, len(labels))
	for i, label := range labels {
		mapped[i] = normalize.UTS46.Map(label)
	}
	var lenient []int
	for i := range len(labels) - tld.RegistryLength(mapped) - 1 {
		if strings.ContainsAny(labels[i], hostSigns) && !punycode.HasPrefix(labels[i]) {
			labels[i], lenient = withoutHostSigns(labels[i]), append(lenient, i)
		}
	}
	standIn := strings.Join(labels, ".")
	if _, err := normalize.UTS46.ToASCII(standIn); err != nil {
		if len(standIn) == len(name) { // its offsets hold for the name too
			return "", err
		}
		return "", strictErr
	}
	normalized, err := normalize.UTS46.Normalize(standIn)
	labels = strings.Split(normalized, ".")
	if err != nil || len(labels) != len(mapped) {
		return "", strictErr
	}
	for _, i := range lenient {
		labels[i] = mapped[i]
	}
	return strings.Join(labels, "."), nil
}

// withoutHostSigns returns a label that is valid if only its signs were wrong with it. An ASCII one keeps its length.
func withoutHostSigns(label string) string {
	standIn := 'a'
	if !text.IsASCII(label) {
		standIn = -1 // a Latin letter would break a right-to-left label
	}
	replace := func(r rune) rune {
		if strings.ContainsRune(hostSigns, r) {
			return standIn
		}
		return r
	}
	return strings.Map(replace, label)
}
