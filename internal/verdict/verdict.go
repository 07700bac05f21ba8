// Package verdict holds the words that every layer shares: verdicts, finding codes, kinds of match, causes of a
// difference, and the policy. Packages screen and confusables export them.
package verdict

import (
	"fmt"
	"slices"
)

// Verdict is what to do with a name. Higher is worse.
// The zero Verdict is no verdict, so that a name that was not screened never reads as allowed.
type Verdict uint8

// The verdicts.
const (
	Allow Verdict = iota + 1
	Review
	Block
	// Never is a threshold that no verdict reaches.
	Never
)

var names = [...]string{"unscreened", "allow", "review", "block", "never"}

// String returns the verdict in lower case.
func (v Verdict) String() string { return names[min(v, Never)] }

// MarshalText returns the verdict's name.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText sets v to the named verdict or threshold.
func (v *Verdict) UnmarshalText(name []byte) error {
	i := slices.Index(names[:], string(name))
	if i < int(Allow) {
		return fmt.Errorf("unknown verdict %+q: choose allow, review or block", name)
	}
	*v = Verdict(i)
	return nil
}
