package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/net/publicsuffix"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/nf"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/words"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// listKind is what a list of names is for.
type listKind uint8

const (
	candidateList listKind = iota // names to screen, any number of which may be bad
	registryList
	protectedList
)

// The first wholeSample names of a file are all looked at, and then one in sampleStride.
const (
	wholeSample  = 1024
	sampleStride = 61
)

// makeup estimates what one file's names are.
type makeup struct {
	file                            string
	rows, names, invalid, dns, bare int
	firstInvalid                    *confusables.Name
	useless, doubtful               int
}

// lookedOver passes entries on, and then notes the signs that a file was misread or needs another flag.
func (a *app) lookedOver(m *confusables.Matcher, kind listKind, all entrySeq) entrySeq {
	return func(yield func(registry.Entry, error) bool) {
		var seen makeup
		for e, err := range all {
			if err == nil && e.File != seen.file && e.Protection == registry.Unprotected {
				a.advise(m, kind, &seen)
				seen = makeup{file: e.File}
			}
			if err == nil {
				seen.add(m, kind, &e)
			}
			if err == nil && kind == protectedList {
				a.noteUseless(m, &e, &seen)
				a.noteDoubtfulBrand(m, &e, &seen)
			}
			if !yield(e, err) {
				return
			}
		}
		a.advise(m, kind, &seen)
	}
}

func (s *makeup) add(m *confusables.Matcher, kind listKind, e *registry.Entry) {
	s.rows++
	weight := 1
	if s.rows > wholeSample {
		if s.rows%sampleStride != 0 {
			return
		}
		weight = sampleStride
	}
	s.names += weight
	if e.OneLabel {
		s.bare += weight
	} else if isUnderDNS(e.Text) {
		s.dns += weight
	}
	if kind == candidateList {
		return
	}
	if name := readAs(m, kind, e); name.Status() == confusables.Invalid {
		s.invalid += weight
		if s.firstInvalid == nil {
			s.firstInvalid = name
		}
	}
}

// withoutPunctuation takes out what a brand's words may hold, and no name can.
var withoutPunctuation = strings.NewReplacer(" ", "", "&", "", "'", "", "\u2019", "", "+", "", "!", "")

// readAs reads an entry. A protected one may be written as words.
func readAs(m *confusables.Matcher, kind listKind, e *registry.Entry) *confusables.Name {
	if kind != protectedList {
		return m.Read(e.Spelling)
	}
	spelling := e.Spelling
	spelling.Text = withoutPunctuation.Replace(spelling.Text)
	if n := m.Read(spelling); n.Status() != confusables.Invalid || !spelling.OneLabel {
		return n
	}
	// A profile may refuse a brand's accents, and the brand is found without them too.
	spelling.Text = strings.Map(withoutAccent, nf.NFD(spelling.Text))
	return m.Read(spelling)
}

func withoutAccent(r rune) rune {
	const firstAccent, lastAccent = 0x300, 0x36F
	if r >= firstAccent && r <= lastAccent {
		return -1
	}
	return r
}

func isUnderDNS(name string) bool {
	name = strings.ToLower(strings.TrimSuffix(name, "."))
	_, isICANN := publicsuffix.PublicSuffix("a" + name[max(strings.LastIndexByte(name, '.'), 0):])
	return isICANN
}

func (a *app) advise(m *confusables.Matcher, kind listKind, s *makeup) {
	say := func(format string, args ...any) {
		a.note(strings.TrimPrefix(s.file+": ", ": ") + fmt.Sprintf(format, args...))
	}
	options := m.Options()
	if s.invalid*2 > s.names {
		const advice = "check --profile, --column, --input-format and --encoding"
		example, why := safe.Quote(safe.Short(s.firstInvalid.Text, 60)), s.firstInvalid.Err()
		say("most of the names are invalid under %s, as is %s (%v); %s", options.Profile, example, why, advice)
	}
	if s.dns*2 > s.names && options.Profile == normalize.ENSIP15 {
		say("these look like DNS names, and were read by the rules of ENS; give --profile uts46")
	}
	underEth := options.Parent == "eth" && !a.cmd.Flags().Changed("parent")
	if s.bare*2 > s.names && options.Profile == normalize.UTS46 && underEth && kind != protectedList {
		say("names without a dot were put under .eth; give their TLD, as in --parent com")
	}
	if s.useless > maxUselessNotes {
		say("%d more entries are of little or no use", s.useless-maxUselessNotes)
	}
}

const maxUselessNotes = 20

// noteUseless points at a protected entry that guards no name that anyone could hold.
func (a *app) noteUseless(m *confusables.Matcher, e *registry.Entry, s *makeup) {
	var why string
	suffix, isICANN := publicsuffix.PublicSuffix(strings.ToLower(e.Text))
	switch {
	case isICANN && suffix == strings.ToLower(e.Text) && !e.OneLabel:
		why = "it is a public suffix, with no brand before it"
	case isShortWord(e.Text):
		return
	default:
		why = whyUseless((*name.Name)(readAs(m, protectedList, e)))
	}
	if why == "" {
		return
	}
	s.useless++
	if s.useless <= maxUselessNotes {
		quoted := safe.Quote(safe.Short(e.Text, 60))
		a.note(fmt.Sprintf("%s: line %d: %s may protect nothing: %s", e.File, e.Row, quoted, why))
	}
}

// noteDoubtfulBrand says which label of a protected ENS subname is its brand, if that is an ordinary word.
func (a *app) noteDoubtfulBrand(m *confusables.Matcher, e *registry.Entry, s *makeup) {
	if e.OneLabel || strings.Count(e.Text, ".") < 2 || s.doubtful == maxUselessNotes {
		return
	}
	n := (*name.Name)(m.Read(e.Spelling))
	if n.TooComplex() {
		return
	}
	label := match.BrandLabel(n)
	if brand := n.Labels()[label].Mapped; label+1 < n.Suffix().Label && words.Is(brand) {
		s.doubtful++
		const note = "%s: line %d: the brand of %s is %q; if %s is yours, list that too"
		parent := n.RegistrationFrom(n.Suffix().Label - 1)
		a.note(fmt.Sprintf(note, e.File, e.Row, safe.Quote(safe.Short(e.Text, 60)), brand, safe.Quote(parent)))
	}
}

func whyUseless(n *name.Name) string {
	switch {
	case n.Status() == name.Invalid:
		return fmt.Sprintf("it is not a valid name (%v)", n.Err())
	case n.Status() == name.Unknown:
		return "it is known only by its hash"
	case n.TooComplex():
		return "it is too long to be compared"
	}
	return ""
}

// isShortWord is the fast path of whyUseless, for a label that every profile accepts.
func isShortWord(s string) bool {
	const maxLabel = 63
	return s != "" && len(s) <= maxLabel && strings.Trim(s, "abcdefghijklmnopqrstuvwxyz0123456789") == ""
}

// noteFilesAmong catches "ensscan check names.csv", which screens that one name.
func (a *app) noteFilesAmong(names []string) {
	const maxLooked = 100
	for _, name := range names[:min(len(names), maxLooked)] {
		if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() {
			a.note(safe.Quote(name) + " was taken as a name, but is also a file; to read the file, give it with -i")
		}
	}
}

// gate applies --fail-on to an audit, which cannot pass on no evidence.
func (a *app) gate(s *audit.Summary, failOn screen.Verdict) error {
	a.failed = s.Worst() >= failOn
	usable := s.Status[confusables.Normalized] + s.Status[confusables.Unnormalized]
	if failOn == screen.Never || a.failed || usable > 0 {
		return nil
	}
	return errors.New("no usable name was read, so --fail-on cannot pass")
}
