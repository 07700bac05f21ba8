package confusables

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/scripts"
)

// Variant is a look-alike that could be registered.
type Variant struct {
	// Name is normalized, and has a parent only if the source was supplied with one.
	Name string
	// Comparison has the source as A.
	Comparison Comparison
}

// The work of a search for variants, in bytes of candidates: a base, and more for each variant asked for.
const (
	variantWork     = 1 << 19
	workEachVariant = 1 << 9
	maxVariants     = 100_000
)

// Variants returns up to limit look-alikes that the profile accepts, most alike
// first. It tries each single change, the same change everywhere, whole labels
// in another script, and then changes on top of the best so far. There are
// exponentially many, so the search is bounded, and limit is at most 100,000.
func (m *Matcher) Variants(name string, limit int) []Variant {
	limit = min(max(limit, 0), maxVariants)
	source := m.Name(name)
	base := source.parsed().WithoutParent(source.parsed().Mapped())
	s := variantSearch{
		matcher:   m,
		source:    source,
		seen:      map[string]bool{base: true},
		spellings: map[string][]string{},
		work:      variantWork + limit*workEachVariant,
	}
	if dot := registryAt(source.parsed(), base); dot >= 0 && !source.OneLabel {
		base, s.suffix = base[:dot], base[dot:]
		s.seen[base] = true
	}
	edits := s.edits(base)
	s.tryScripts(base, edits)
	for _, e := range edits {
		if e.start < e.end {
			s.try(strings.ReplaceAll(base, base[e.start:e.end], e.text))
		}
		s.try(e.apply(base))
	}
	// Changes only lower the score, so this ends once the best unchanged variant is off the list.
	for expanded := map[string]bool{}; s.work > 0; {
		s.sort()
		best := s.found[:min(limit, len(s.found))]
		var next []string
		for _, v := range best {
			if !expanded[v.Name] && len(next) <= len(expanded) {
				next = append(next, v.Name)
			}
		}
		if len(next) == 0 {
			break
		}
		for _, variant := range next {
			expanded[variant] = true
			variant = strings.TrimSuffix(variant, s.suffix)
			for _, e := range s.edits(variant) {
				s.try(e.apply(variant))
			}
		}
	}
	s.sort()
	return slices.Clip(s.found[:min(limit, len(s.found))])
}

// registryAt returns the offset of the dot before a mapped name's TLD, or before a suffix such as "co.uk", or -1.
// Nobody can register under a look-alike of that.
func registryAt(n *name.Name, mapped string) int {
	dot := len(mapped)
	for range max(tld.RegistryLength(n.AppendMappedLabels(nil)), 1) {
		dot = strings.LastIndexByte(mapped[:max(dot, 0)], '.')
	}
	return dot
}

type variantSearch struct {
	matcher   *Matcher
	source    *Name
	suffix    string
	seen      map[string]bool
	spellings map[string][]string
	found     []Variant
	work      int
}

// edit replaces a byte range.
type edit struct {
	start, end int
	text       string
}

func (e edit) apply(s string) string { return s[:e.start] + e.text + s[e.end:] }

func (s *variantSearch) sort() {
	slices.SortFunc(s.found, func(a, b Variant) int {
		return cmp.Or(cmp.Compare(b.Comparison.Score, a.Comparison.Score), cmp.Compare(a.Name, b.Name))
	})
}

func (s *variantSearch) try(candidate string) {
	s.work -= len(candidate) / 8
	if s.work <= 0 || s.seen[candidate] {
		return
	}
	s.seen[candidate] = true
	s.work -= len(candidate) + 1
	spelling := s.source.Spelling
	spelling.Text = candidate + s.suffix
	variant := s.matcher.Read(spelling)
	if variant.Status() != Normalized || variant.Normalized() == s.source.Normalized() {
		return
	}
	if c := s.source.Compare(variant); c.Level != None && c.Level != Same {
		s.found = append(s.found, Variant{spelling.Text, c})
	}
}

var tonesAndGenders = [...]string{
	"\U0001F3FB", "\U0001F3FC", "\U0001F3FD", "\U0001F3FE", "\U0001F3FF", "\u200D\u2640", "\u200D\u2642",
}

// edits returns the single changes to name, as many as the remaining work allows.
func (s *variantSearch) edits(name string) []edit {
	var edits []edit
	for start, r := range text.All(name) {
		if len(edits)*len(name) > s.work {
			break
		}
		end := start + text.Size(r)
		if ucd.Of(r).TakesSkinTone() {
			for _, addition := range tonesAndGenders {
				edits = append(edits, edit{end, end, addition})
			}
		}
		if ucd.Of(r).IsEmoji() {
			edits = append(edits, edit{end, end, "\u200D"})
		}
		for length := 1; length <= 3; length++ {
			for _, spelling := range s.spellingsOf(name[start:end]) {
				edits = append(edits, edit{start, end, spelling})
			}
			if end == len(name) {
				break
			}
			_, size := text.Decode(name[end:])
			end += size
		}
	}
	return edits
}

// spellingsOf returns the texts of the profile's characters that share a key with part.
func (s *variantSearch) spellingsOf(part string) []string {
	spellings, ok := s.spellings[part]
	if !ok {
		isRefused := func(r rune) bool { return !unicode.Is(s.source.Profile().Characters(), r) }
		spellings = slices.DeleteFunc(s.matcher.parser().SpellingsOf(part), func(spelling string) bool {
			return spelling == part || strings.ContainsFunc(spelling, isRefused)
		})
		s.spellings[part] = spellings
	}
	return spellings
}

// tryScripts spells the name in each script that has a look-alike for every character.
// Profiles that forbid mixing accept none of the steps on the way there.
func (s *variantSearch) tryScripts(name string, edits []edit) {
	type choice struct {
		text  string
		score float64
	}
	best := map[scripts.Script]map[string]choice{}
	for _, e := range edits {
		from, size := text.Decode(name[min(e.start, len(name)-1):])
		if e.end-e.start != size || e.text == "" {
			continue
		}
		to, _ := text.Decode(e.text)
		script := scripts.Of(to)
		if script == scripts.Of(from) || scripts.Augmented(to).IsAll() {
			continue
		}
		if best[script] == nil {
			best[script] = map[string]choice{}
		}
		if score := s.matcher.Compare(string(from), e.text).Score; score > best[script][string(from)].score {
			best[script][string(from)] = choice{e.text, score}
		}
	}
	for script := range scripts.Resolved("").Members() {
		if best[script] == nil {
			continue
		}
		var spelled strings.Builder
		for _, r := range name {
			spelled.WriteString(cmp.Or(best[script][string(r)].text, string(r)))
		}
		s.try(spelled.String())
	}
}
