package sheet

import "strconv"

// Tally is the line that ends a table, as in "3,019 names, 6 to block, 10 to review".
type Tally struct {
	Noun  string
	Total int
	Parts []Part
}

// Part is one count of a [Tally]. One of zero is left out, unless it is Always told.
type Part struct {
	Count  int
	Words  string
	Always bool
}

// PartIf counts one record, if it is of that part.
func PartIf(is bool, words string) Part {
	if is {
		return Part{Count: 1, Words: words}
	}
	return Part{Words: words}
}

// Counted is a Record whose table ends with a line that counts them.
type Counted interface {
	// Tally counts this record alone. Every record gives the same parts, and so does the zero one.
	Tally() Tally
}

// emptied returns a tally with the same words, and nothing counted.
func (t Tally) emptied() Tally {
	empty := Tally{Noun: t.Noun}
	for _, part := range t.Parts {
		empty.Parts = append(empty.Parts, Part{Words: part.Words, Always: part.Always})
	}
	return empty
}

func (t *Tally) add(more Tally) {
	t.Total += more.Total
	for i, part := range more.Parts {
		t.Parts[i].Count += part.Count
	}
}

func (t Tally) String() string {
	line := Plural(t.Total, t.Noun)
	for _, part := range t.Parts {
		if part.Count > 0 || part.Always {
			line += ", " + Count(part.Count) + " " + part.Words
		}
	}
	return line
}

// Count writes n with thousands separators.
func Count[T int | int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Plural writes a count and its noun.
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}
