package name

import "strings"

// Registrable returns the name that someone has registered in order to have this one. In DNS that is the domain which
// a host is under: "harbor.co.uk" for "shop.harbor.co.uk". In ENS every name is registered for itself.
func (n *Name) Registrable() *Name {
	if !n.parser.isDNS() || n.normalized == "" || n.TooComplex() {
		return n
	}
	label := n.parts.suffixAt - 1
	if parent := n.parser.parent(); strings.HasSuffix(n.normalized, "."+parent) {
		label = min(label, len(n.parts.labels)-strings.Count(parent, ".")-2)
	}
	if label <= 0 {
		return n
	}
	return n.parentAt(label)
}

// CaseIDs returns the IDs of the review cases whose decisions apply to the name.
//
// In ENS "Wallet" can be registered as its own bytes, and so can have its own case. Unless it is stored so, it also
// stands for "wallet", whose ID then comes first.
func (n *Name) CaseIDs(stored bool) []string {
	switch {
	case n.parser.isDNS():
		return []string{n.Registrable().NormalizedID()}
	case stored || n.NormalizedID() == n.registration:
		return []string{n.registration}
	}
	return []string{n.normalized, n.registration}
}

// RegisteredLabels returns how many of the name's first labels are hosts, and the index after the last label that
// someone has chosen and registered. For "shop.harbor.co.uk" in DNS those are 1 and 2.
func (n *Name) RegisteredLabels() (from, to int) {
	if n.parser.isDNS() {
		from = len(n.parts.labels) - len(n.Registrable().parts.labels)
		return from, min(from+1, len(n.parts.labels))
	}
	to = n.parts.suffixAt
	if parent := n.parser.parent(); strings.HasSuffix(n.mapped, "."+parent) {
		to = min(to, len(n.parts.labels)-strings.Count(parent, ".")-1)
	}
	return 0, to
}
