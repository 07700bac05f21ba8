package audit

import (
	"cmp"
	"slices"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/screen"
	"github.com/ensscan/ensscan/scripts"
)

// Summary accounts for every entry: Entries is Names plus Duplicates, and
// Names is the sum of Status and of Verdicts.
type Summary struct {
	Entries, Duplicates, Names int
	Status                     map[confusables.Status]int
	Verdicts                   map[screen.Verdict]int
	// Findings counts the names that have each.
	Findings map[screen.Code]int
	Groups   int
	Members  int
	// Levels, Causes and Scripts count members: by level, by each cause among
	// their spans, and by each script, "ASCII", "Emoji" or "Invisible" in what they changed.
	Levels  map[confusables.Level]int
	Causes  map[confusables.Cause]int
	Scripts map[string]int
	// Known is how many matches and findings the baseline left out. The counts from Verdicts down are of the rest.
	Known   int
	Crowded Crowding
	// Kinds counts members by their kind of match.
	Kinds map[screen.Kind]int
	// Live counts the live threats: the members that are Live, are not allowed, and have another owner than their anchor.
	Live int
	// Newest is the latest date of any name, or zero.
	Newest time.Time
	// Incomplete says why Options.Reviewed may lack some of the chain's names, if it may.
	Incomplete string
}

// Worst returns the worst verdict of any name.
func (s *Summary) Worst() screen.Verdict {
	worst := screen.Allow
	for verdict, count := range s.Verdicts {
		if count > 0 {
			worst = max(worst, verdict)
		}
	}
	return worst
}

func newSummary() Summary {
	return Summary{
		Status: map[confusables.Status]int{
			confusables.Normalized: 0, confusables.Unnormalized: 0, confusables.Invalid: 0, confusables.Unknown: 0,
		},
		Verdicts: map[screen.Verdict]int{},
		Kinds:    map[screen.Kind]int{},
		Findings: map[screen.Code]int{},
		Levels:   map[confusables.Level]int{},
		Causes:   map[confusables.Cause]int{},
		Scripts:  map[string]int{},
	}
}

// add takes in what one goroutine has counted.
func (s *Summary) add(more *Summary) {
	s.Names += more.Names
	s.Members += more.Members
	s.Known += more.Known
	s.Crowded.add(more.Crowded)
	addCounts(s.Status, more.Status)
	addCounts(s.Verdicts, more.Verdicts)
	addCounts(s.Kinds, more.Kinds)
	addCounts(s.Findings, more.Findings)
	addCounts(s.Levels, more.Levels)
	addCounts(s.Causes, more.Causes)
	addCounts(s.Scripts, more.Scripts)
}

func addCounts[K comparable](counts, more map[K]int) {
	for key, count := range more {
		counts[key] += count
	}
}

// countMatch counts a member, or a pair with its verdict.
func (s *Summary) countMatch(m *Member, isPair bool) {
	c := &m.Comparison
	s.Members++
	s.Findings[m.Code]++
	s.Kinds[m.Kind]++
	s.Levels[c.Level]++
	if isPair {
		s.Verdicts[m.Verdict]++
	}
	causes, kinds := make([]confusables.Cause, 0, 4), make([]string, 0, 4)
	for _, span := range c.Spans {
		if !slices.Contains(causes, span.Cause) {
			causes = append(causes, span.Cause)
			s.Causes[span.Cause]++
		}
		if kind := scriptOf(cmp.Or(span.B.Text, span.A.Text)); !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
			s.Scripts[kind]++
		}
	}
}

// scriptOf names the script of the first character outside ASCII.
func scriptOf(s string) string {
	for _, r := range text.All(s) {
		switch p := ucd.Of(r); {
		case p.Invisible():
			return "Invisible"
		case p.IsEmoji():
			return "Emoji"
		case r >= 0x80:
			return scripts.Of(r).String()
		}
	}
	return "ASCII"
}
