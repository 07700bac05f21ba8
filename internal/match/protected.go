package match

import (
	"bytes"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/look"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/tld"
	"github.com/ensscan/ensscan/registry"
)

// Protected is a set of protected names, compiled for a stage. It is safe for concurrent use.
type Protected struct {
	stage *Stage
	names []protectedName
	// owned finds a name by its ID, as it is spelled or as it is normalized.
	owned map[string]int32
	// byKey finds names by their own keys, and byLabelKey by those of their brands.
	byKey, byLabelKey keyChains
	brands            *brand.Set
}

// protectedName is an entry, and the brand in it.
type protectedName struct {
	entry *registry.Entry
	// label is the brand as it is shown, and brand the same mapped, without separators.
	label, brand string
	// kinds are those that the policy limits it to, or nil.
	kinds []Kind
}

// known reads the entry anew, as a Name is not safe for concurrent use.
func (p *Protected) known(i int32) Known {
	entry := p.names[i].entry
	return Known{Entry: entry, Name: p.stage.Matcher.Read(entry.Spelling)}
}

// keyChains is a multimap from keys to indexes of names, with no allocation for each key.
type keyChains struct {
	last  map[uint64]int32 // positions in links, from 1
	links []keyLink
}

type keyLink struct{ name, previous int32 }

func (c *keyChains) add(keys []uint64, name int32) {
	for _, key := range keys {
		c.links = append(c.links, keyLink{name, c.last[key]})
		c.last[key] = int32(len(c.links))
	}
}

// find returns each name under any of the keys, once.
func (c *keyChains) find(keys []uint64) []int32 {
	var names []int32
	for _, key := range keys {
		for at := c.last[key]; at != 0; at = c.links[at-1].previous {
			names = append(names, c.links[at-1].name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Compile makes the set of some protected entries, which it takes over. One name may be among them several times.
func (s *Stage) Compile(entries []registry.Entry) *Protected {
	p := &Protected{stage: s, owned: make(map[string]int32, len(entries))}
	p.byKey.last = make(map[uint64]int32, len(entries))
	p.byLabelKey.last = make(map[uint64]int32, len(entries))
	p.names = make([]protectedName, 0, len(entries))
	brands := make([]brand.Brand, 0, len(entries))
	var name, label confusables.Name
	var keys []uint64
	for i := range entries {
		e := &entries[i]
		name.Reset(s.Matcher, e.Spelling)
		if at, ok := p.owned[name.ID()]; ok && p.known(at).Name.ID() == name.ID() {
			first := p.names[at].entry
			first.Protection = max(first.Protection, e.Protection)
			continue
		}
		index := int32(len(p.names))
		p.owned[name.ID()] = index
		normalized := tld.Normalized(s.Matcher, &name).ID()
		if _, ok := p.owned[normalized]; !ok {
			p.owned[normalized] = index
		}
		shown, suffix := brandOf(&name, e.Protection)
		label.Reset(s.Matcher, confusables.Spelling{Text: shown, OneLabel: true})
		keys = name.Keys(keys[:0])
		p.byKey.add(keys, index)
		keys = label.Keys(keys[:0])
		p.byLabelKey.add(keys, index)

		letters := s.lettersOf(&label)
		added := protectedName{entry: e, label: shown, brand: s.brandText(shown)}
		added.kinds = s.kinds[normalized]
		if added.kinds == nil {
			added.kinds = s.kinds[added.brand]
		}
		p.names = append(p.names, added)
		brands = append(brands, brand.Brand{Letters: letters, Suffix: suffix})
	}
	if len(brands) > 0 {
		p.brands = brand.Compile(brands, s.lures)
	}
	return p
}

// brandOf returns the label of a protected name that is its brand, and the suffix after it if the name is whole.
func brandOf(name *confusables.Name, protection registry.Protection) (label, suffix string) {
	wanted := 0
	if protection != registry.ProtectedLabel && !name.OneLabel {
		found := tld.SuffixOf(name)
		wanted, suffix = found.Label-1, found.Text
	}
	for _, label = range name.Labels() {
		if wanted == 0 {
			break
		}
		wanted--
	}
	return label, suffix
}

// brandText is equal for the spellings of one brand: "Bright Harbor", "bright-harbor" and "brightharbor".
func (s *Stage) brandText(label string) string {
	if strings.Trim(label, "abcdefghijklmnopqrstuvwxyz0123456789") == "" {
		return label
	}
	return strings.NewReplacer(" ", "", "-", "").Replace(s.profile.Map(label))
}

// Empty reports a set with no name. A nil set is one.
func (p *Protected) Empty() bool { return p == nil || len(p.names) == 0 }

// Entry returns the protected entry that owns the name with an ID, or nil.
func (p *Protected) Entry(id string) *registry.Entry {
	if p.Empty() {
		return nil
	}
	if i, ok := p.owned[id]; ok {
		return p.names[i].entry
	}
	return nil
}

// IsClear is the fast path of [Protected.Matches] for the ID of a quiet name.
// It is true only if that is not protected, and would have no match.
func (p *Protected) IsClear(id []byte) bool {
	if p.Empty() {
		return true
	}
	for rest := id; ; {
		label, parent, found := bytes.Cut(rest, []byte{'.'})
		if !found && len(rest) < len(id) { // the TLD
			break
		}
		whole, _ := look.ASCIIKey(rest)
		alone, _ := look.ASCIIKey(label)
		if p.byKey.last[whole] != 0 || p.byLabelKey.last[alone] != 0 {
			return false
		}
		if !found {
			break
		}
		rest = parent
	}
	room := scanRooms.Get()
	defer scanRooms.Put(room)
	room.letters = brand.AppendASCII(room.letters[:0], id)
	if !room.scanner.Load(p.brands, room.letters) {
		return true
	}
	suffixAt := len(id) - len(tld.ASCIISuffix(id))
	return !room.scanner.HasHit(brand.Scope{End: suffixAt, SuffixAt: suffixAt, Suffix: string(id[suffixAt:])})
}
