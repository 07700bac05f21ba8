package input

import (
	"strconv"
	"strings"
	"time"
)

// dateReader reads the dates of one file.
type dateReader struct {
	// order is 'd' or 'm' once a date such as 31/01/2024 has shown which comes first.
	order byte
	// layout is the last one that fitted, which is tried first.
	layout string
	// epoch1904 is set for workbooks that count days from 1904.
	epoch1904 bool
}

var (
	dayLayouts = [...]string{
		"2006-1-2", "2006/1/2", "2006.1.2", "2.1.2006", "2.1.06",
		"2 Jan 2006", "2 January 2006", "2-Jan-2006", "2-Jan-06",
		"Jan 2, 2006", "January 2, 2006", "Jan 2 2006",
	}
	timeLayouts = [...]string{
		"", "T15:04:05Z07:00", "T15:04:05", "T15:04:05Z0700", "T15:04",
		" 15:04:05", " 15:04", " 15:04:05 MST", " 15:04:05Z07:00", " 15:04:05Z07", " 15:04:05 -0700",
		" 3:04 PM", " 3:04:05 PM", ", 3:04:05 PM", ", 15:04:05",
	}
)

// learn notes whether a date with slashes or hyphens can only have the day, or
// only the month, first. It reports a date that waits on that being known.
func (d *dateReader) learn(s string) (ambiguous bool) {
	first, second, _, ok := splitDate(s)
	switch {
	case !ok || d.order != 0:
	case first > 12:
		d.order = 'd'
	case second > 12:
		d.order = 'm'
	}
	return ok && d.order == 0 && first != second
}

func splitDate(s string) (first, second int, separator string, ok bool) {
	i := strings.IndexAny(s, "/-")
	if i < 1 || i > 2 {
		return 0, 0, "", false
	}
	middle, _, three := strings.Cut(s[i+1:], s[i:i+1])
	first, err := strconv.Atoi(s[:i])
	second, err2 := strconv.Atoi(middle)
	return first, second, s[i : i+1], three && err == nil && err2 == nil
}

// parse reads a date, and never guesses between day and month.
func (d *dateReader) parse(s string) (time.Time, bool) {
	if n, err := strconv.ParseFloat(s, 64); err == nil {
		return d.fromNumber(s, n)
	}
	if t, err := time.Parse(d.layout, s); err == nil {
		return t.UTC(), true
	}
	days, settled := dayLayouts[:], true
	if first, second, separator, ok := splitDate(s); ok {
		settled = d.order != 0
		if !settled && first != second {
			return time.Time{}, false
		}
		day := "1" + separator + "2" + separator
		if d.order == 'd' {
			day = "2" + separator + "1" + separator
		}
		days = []string{day + "2006", day + "06"}
	}
	for _, day := range days {
		for _, clock := range timeLayouts {
			if t, err := time.Parse(day+clock, s); err == nil {
				if settled {
					d.layout = day + clock
				}
				return t.UTC(), true
			}
		}
	}
	return time.Time{}, false
}

// fromNumber tells the kinds of number apart by size. The ranges do not overlap for dates since 1973.
func (d *dateReader) fromNumber(s string, n float64) (time.Time, bool) {
	switch {
	case n >= 20_000 && n < 100_000: // a spreadsheet's days
		if d.epoch1904 {
			n += 1462
		}
		return time.Unix(int64((n-25569)*86400+0.5), 0).UTC(), true
	case n >= 1e8 && n < 1e11:
		return time.Unix(int64(n), 0).UTC(), true
	case n >= 1e11 && n < 1e14:
		return time.Unix(int64(n/1e3), 0).UTC(), true
	}
	t, err := time.Parse("20060102", s)
	return t, err == nil
}

// Time reads one date or time as those of a file are read.
func Time(s string) (time.Time, bool) { return new(dateReader).parse(strings.TrimSpace(s)) }
