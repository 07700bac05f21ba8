package audit

import "github.com/ensscan/ensscan/screen"

// Baseline is what an earlier audit reported, by the names' text as supplied. The zero value is empty.
type Baseline struct {
	pairs map[[2]string]bool
	// anchors holds, for the second name of each pair, the first.
	anchors  map[string]string
	findings map[knownFinding]bool
}

type knownFinding struct {
	name string
	code screen.Code
}

// AddPair records that two names were reported as a match, in either order. Two names that were
// each the second of a pair with one first are known too, as either may since have become their anchor.
func (b *Baseline) AddPair(x, y string) {
	if b.pairs == nil {
		b.pairs = map[[2]string]bool{}
		b.anchors = map[string]string{}
	}
	b.anchors[y] = x
	b.pairs[[2]string{min(x, y), max(x, y)}] = true
}

// AddFinding records that a name was reported with a finding.
func (b *Baseline) AddFinding(name string, code screen.Code) {
	if b.findings == nil {
		b.findings = map[knownFinding]bool{}
	}
	b.findings[knownFinding{name, code}] = true
}

func (b *Baseline) hasPair(x, y string) bool {
	if b == nil {
		return false
	}
	anchor, wasMember := b.anchors[x]
	other, otherWasMember := b.anchors[y]
	return b.pairs[[2]string{min(x, y), max(x, y)}] || wasMember && otherWasMember && anchor == other
}

func (b *Baseline) hasFinding(name string, code screen.Code) bool {
	return b != nil && b.findings[knownFinding{name, code}]
}
