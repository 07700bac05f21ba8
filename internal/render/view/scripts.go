package view

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/unicode/ucd"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/scripts"
	"github.com/ensscan/ensscan/skeleton"
)

// Allow names the characters that a whole-script map may use.
type Allow string

// The sets.
const (
	AllowNFKC        Allow = "nfkc"
	AllowRecommended Allow = "recommended"
	AllowProfile     Allow = "profile"
	AllowAll         Allow = "all"
)

// Allows lists the values of Allow.
func Allows() []Allow { return []Allow{AllowNFKC, AllowRecommended, AllowProfile, AllowAll} }

func (a Allow) table(p normalize.Profile) *unicode.RangeTable {
	switch a {
	case AllowRecommended:
		return scripts.AllowedCharacters()
	case AllowProfile:
		return p.Characters()
	case AllowAll:
		return nil
	default:
		return scripts.NFKCCharacters()
	}
}

// ScriptsOptions choose what scripts shows.
type ScriptsOptions struct {
	Allow Allow
	// Basic shows the map before its filter.
	Basic bool
	// List is how many strings to list for each script.
	List int
}

// maxMapRows bounds the map that is shown, since one row can take a kilobyte.
const maxMapRows = 512

// Scripts is a text's script sets and whole-script map.
type Scripts struct {
	Input
	Skeleton    string `json:"skeleton"`
	SkeletonHex string `json:"skeleton_hex,omitempty"`
	// Resolved is empty for mixed-script text, and Common alone if it is all scripts.
	Resolved     []string `json:"resolved_scripts"`
	Restriction  string   `json:"restriction_level"`
	MixedNumbers bool     `json:"mixed_numbers"`
	Common       []string `json:"common_scripts"`
	// Map has a row for each character of the skeleton. A character is in the row where it starts.
	Map []map[string][]string `json:"rows"`
	// MoreRows counts the rows left out of Map. If there are any, Strings has counts but no examples.
	MoreRows int `json:"more_rows,omitempty"`
	// Widths gives the number of rows that a character fills, where that is more than one.
	Widths  map[string]int `json:"widths"`
	Strings []Spellings    `json:"strings"`
}

// Spellings counts, and starts to list, the whole-script confusables in a script.
type Spellings struct {
	Script string `json:"script"`
	Count  uint64 `json:"count"`
	// Overflow is true if there are more than Count.
	Overflow bool     `json:"overflow,omitempty"`
	Examples []string `json:"examples"`
}

func namesOf(set scripts.Set) []string {
	if set.IsAll() {
		set = scripts.SetOf(scripts.Common)
	}
	names := []string{}
	for script := range set.Members() {
		names = append(names, script.String())
	}
	slices.Sort(names)
	return names
}

// ScriptsOf maps a text.
func ScriptsOf(p normalize.Profile, input string, o ScriptsOptions) Scripts {
	key, m := skeleton.Of(input), confusables.BasicMap(input, o.Allow.table(p))
	common := m.Scripts()
	if !o.Basic {
		m = m.Filter()
	}
	v := Scripts{
		Input:        inputOf(input),
		Skeleton:     key,
		SkeletonHex:  hexOf(key),
		Resolved:     namesOf(scripts.Resolved(input)),
		Restriction:  scripts.RestrictionLevel(input, nil).String(),
		MixedNumbers: scripts.MixedNumbers(input) >= 0,
		Common:       namesOf(common),
		Map:          []map[string][]string{},
		MoreRows:     max(utf8.RuneCountInString(key)-maxMapRows, 0),
		Widths:       map[string]int{},
		Strings:      []Spellings{},
	}
	for i, choices := range m.Rows() {
		if i == maxMapRows {
			break
		}
		row := map[string][]string{}
		for _, c := range choices {
			for script := range c.Scripts.Members() {
				row[script.String()] = append(row[script.String()], string(c.Char))
			}
			if c.Rows > 1 {
				v.Widths[string(c.Char)] = c.Rows
			}
		}
		v.Map = append(v.Map, row)
	}
	for script := range common.Members() {
		count, exact := m.Count(script)
		s := Spellings{script.String(), count, !exact, []string{}}
		if o.List > 0 && v.MoreRows == 0 {
			for example := range m.Strings(script) {
				s.Examples = append(s.Examples, example)
				if len(s.Examples) == o.List {
					break
				}
			}
		}
		v.Strings = append(v.Strings, s)
	}
	return v
}

// ScriptsColumns are the columns of a [Scripts]: a row for each script of each row of the map.
func ScriptsColumns() []sheet.Column {
	return []sheet.Column{
		{Title: "input", Kind: sheet.Name, Detail: true},
		{Title: "row", Kind: sheet.Number},
		{Title: "prototype", Kind: sheet.Name},
		{Title: "script"},
		{Title: "characters", Kind: sheet.Prose},
	}
}

func (v *Scripts) characters(list []string, separator string) string {
	described := make([]string, len(list))
	for i, c := range list {
		r, _ := text.Decode(c)
		described[i] = ucd.Code(r) + " " + safe.Text(c)
		if v.Widths[c] > 0 {
			described[i] += fmt.Sprintf(" (%d rows)", v.Widths[c])
		}
	}
	return strings.Join(described, separator)
}

// Rows implements [sheet.Record].
func (v Scripts) Rows() []sheet.Row {
	var rows []sheet.Row
	for i, r := range v.prototypes() {
		for j, script := range slices.Sorted(maps.Keys(v.Map[i])) {
			characters := v.characters(v.Map[i][script], ", ")
			row := sheet.Texts(safeCut(v.Input.Input), strconv.Itoa(i+1), text.String([]rune{r}), script, characters)
			row[1].Repeated, row[2].Repeated = j > 0, j > 0
			rows = append(rows, row)
		}
	}
	if v.MoreRows > 0 {
		rows = append(rows, sheet.Texts(safeCut(v.Input.Input), "", "", "", v.leftOut()))
	}
	return rows
}

// prototypes returns the character of the skeleton that heads each row of Map.
func (v *Scripts) prototypes() []rune { return text.Runes(v.Skeleton)[:len(v.Map)] }

func (v *Scripts) leftOut() string {
	return sheet.Plural(v.MoreRows, "more row") + " not shown; the scripts and counts are of the whole text"
}

// matrix lays the map out with a column for each script, if they are few.
func (v *Scripts) matrix() sheet.Section {
	present := map[string]bool{}
	for _, row := range v.Map {
		for script := range row {
			present[script] = true
		}
	}
	if len(present) > 7 {
		return sheet.Section{Columns: ScriptsColumns(), Rows: ordered.Of(v.Rows()...)}
	}
	columns := []sheet.Column{{Title: "row", Kind: sheet.Name}}
	for _, script := range slices.Sorted(maps.Keys(present)) {
		columns = append(columns, sheet.Column{Title: script, Kind: sheet.Prose})
	}
	var rows []sheet.Row
	for i, r := range v.prototypes() {
		row := sheet.Texts(text.String([]rune{r}))
		for _, column := range columns[1:] {
			row = append(row, sheet.Cell{Text: v.characters(v.Map[i][column.Title], "\n")})
		}
		rows = append(rows, row)
	}
	return sheet.Section{Columns: columns, Rows: ordered.Of(rows...)}
}

// Sections implements [sheet.Document].
func (v Scripts) Sections() []sheet.Section {
	var counts []sheet.Row
	for _, s := range v.Strings {
		count, examples := strconv.FormatUint(s.Count, 10), make([]string, len(s.Examples))
		if s.Overflow {
			count = "over " + count
		}
		for i, example := range s.Examples {
			examples[i] = safe.Short(example, 40)
		}
		counts = append(counts, sheet.Texts(s.Script, count, strings.Join(examples, " ")))
	}
	facts := []sheet.Row{
		sheet.Texts("resolved scripts", cmp.Or(strings.Join(v.Resolved, ", "), "none, as it is mixed-script")),
		sheet.Texts("restriction", v.Restriction),
		sheet.Texts("mixed numbers", yesNo(v.MixedNumbers)),
		sheet.Texts("common scripts", strings.Join(v.Common, ", ")),
	}
	if v.MoreRows > 0 {
		facts = append(facts, sheet.Texts("map", v.leftOut()))
	}
	countColumns := []sheet.Column{
		{Title: "script"},
		{Title: "strings", Kind: sheet.Number},
		{Title: "examples", Kind: sheet.Prose},
	}
	return []sheet.Section{
		Facts("Text "+safe.Quote(v.Input.Input), facts),
		v.matrix(),
		{Columns: countColumns, Rows: ordered.Of(counts...)},
	}
}
