package verdict

import (
	"fmt"
	"slices"
)

// Sensitivity says how little evidence is enough for a typo or a contained brand. A higher one finds all that a lower
// one does. The zero Sensitivity is not set, which means normal.
type Sensitivity uint8

// The sensitivities.
const (
	SensitivityLow Sensitivity = iota + 1
	SensitivityNormal
	SensitivityHigh
)

var sensitivityNames = [...]string{"", "low", "normal", "high"}

// String returns the sensitivity in lower case.
func (s Sensitivity) String() string { return sensitivityNames[min(s, SensitivityHigh)] }

// MarshalText returns the sensitivity's name.
func (s Sensitivity) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText sets s to the named sensitivity.
func (s *Sensitivity) UnmarshalText(name []byte) error {
	i := slices.Index(sensitivityNames[:], string(name))
	if i < int(SensitivityLow) {
		return fmt.Errorf("unknown sensitivity %+.40q: choose low, normal or high", name)
	}
	*s = Sensitivity(i)
	return nil
}

// CheckSensitivity refuses a number that is no sensitivity.
func CheckSensitivity(s Sensitivity) error {
	if s > SensitivityHigh {
		return fmt.Errorf("unknown sensitivity %d: choose low, normal or high", s)
	}
	return nil
}
