package confusables

import (
	"fmt"
	"slices"

	"github.com/ensscan/ensscan/scripts"
	"github.com/ensscan/ensscan/skeleton"
)

// Level is how alike two names are. Higher is more alike.
type Level uint8

// The levels.
const (
	None Level = iota
	// Similar names are alike to a reader, though not to UTS #39.
	Similar
	// Confusable names have one UTS #39 skeleton, as typed or as mapped.
	Confusable
	// Equivalent names are one name after mapping and NFC, with invisible characters dropped.
	Equivalent
	// Same names have the same bytes.
	Same
)

var levelNames = [...]string{"none", "similar", "confusable", "equivalent", "same"}

// String returns the level in lower case.
func (l Level) String() string { return levelNames[min(l, Same)] }

// MarshalText returns the level's name.
func (l Level) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

// UnmarshalText sets l to the named level.
func (l *Level) UnmarshalText(name []byte) error {
	i := slices.Index(levelNames[:], string(name))
	if i < 0 {
		return fmt.Errorf("unknown level %+q: choose none, similar, confusable, equivalent or same", name)
	}
	*l = Level(i)
	return nil
}

// Class is the kind of a confusable pair (UTS #39 section 4).
type Class string

// The classes.
const (
	NotConfusable Class = ""
	SingleScript  Class = "single-script"
	MixedScript   Class = "mixed-script"
	// WholeScript is a mixed-script pair of two single-script texts.
	WholeScript Class = "whole-script"
)

// Classify returns the class of two texts, taken exactly as they are.
func Classify(a, b string) Class {
	if skeleton.Of(a) != skeleton.Of(b) {
		return NotConfusable
	}
	return classOf(a, b)
}

func classOf(a, b string) Class {
	switch x, y := scripts.Resolved(a), scripts.Resolved(b); {
	case !x.Intersect(y).IsEmpty():
		return SingleScript
	case x.IsEmpty() || y.IsEmpty():
		return MixedScript
	}
	return WholeScript
}
