package look

// Cause is the kind of a difference.
type Cause uint8

// The causes. The confusables package names them.
const (
	Composition Cause = iota
	Invisible
	Case
	Mapping
	Homoglyph
	Accent
	Shape
	Sequence
	Emoji
	Space
	Custom
	Variant
	Other
)

// Range is a range of source bytes. An empty one marks where something is missing.
type Range struct{ Start, End int32 }

// cover widens the range to hold a shape's source.
func (r *Range) cover(s shape) {
	if r.Start == r.End {
		*r = Range{s.start, s.end}
		return
	}
	r.Start = min(r.Start, s.start)
	r.End = max(r.End, s.end)
}

// union returns the range that holds two.
func (r Range) union(other Range) Range {
	switch {
	case other.Start == other.End:
		return r
	case r.Start == r.End:
		return other
	}
	return Range{min(r.Start, other.Start), max(r.End, other.End)}
}

// Difference is a place where two texts differ, and how easily that is missed.
type Difference struct {
	A, B Range
	likeness
}

// likeness is the product of some weights, with the cause of the lowest.
type likeness struct {
	Weight float64
	Cause  Cause
	// Note is the reason from a list of pairs, if there is one.
	Note   string
	lowest float64
	// needsTwins is set by a step that holds only between twins.
	needsTwins bool
}

func identical() likeness { return likeness{Weight: 1, lowest: 1} }

func weighing(weight float64, cause Cause, note string) likeness {
	return likeness{Weight: weight, Cause: cause, Note: note, lowest: weight}
}

func (l *likeness) add(weight float64, cause Cause) { l.merge(weighing(weight, cause, "")) }

func (l *likeness) merge(other likeness) {
	l.Weight *= other.Weight
	l.needsTwins = l.needsTwins || other.needsTwins
	if other.lowest < l.lowest {
		l.lowest, l.Cause, l.Note = other.lowest, other.Cause, other.Note
	}
}
