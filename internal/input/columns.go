package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// Column is a header, a JSON key or a number from 1. The zero value leaves the column to be found.
type Column struct {
	Text string
	// Shared is true if it was given for every one of several files.
	Shared bool
}

// Chosen is the columns that a user has named for a file.
type Chosen struct{ Name, Owner, Date Column }

// choice is one of them, with the flag that sets it.
type choice struct {
	Column
	role role
	flag string
}

func (c *Chosen) list() []choice {
	return []choice{
		{c.Name, roleName, "--column"},
		{c.Owner, roleOwner, "--owner-column"},
		{c.Date, roleDate, "--date-column"},
	}
}

// columns holds the indexes of each role's columns, the most telling first. A row's value is in the first that has one.
type columns [roles][]int

// columnNumber returns the index that a column of digits means, or -1.
func columnNumber(column string) int {
	if n, err := strconv.Atoi(column); err == nil && n > 0 {
		return n - 1
	}
	return -1
}

// fit returns how well a header fits a role, as [tier] does.
type fit func(r role, header string) int

// rolesOf gives each role the columns whose headers fit it.
func rolesOf(header []string, fits fit) (found columns) {
	for r := range roles {
		for i, cell := range header {
			if fits(r, cell) >= 0 {
				found[r] = append(found[r], i)
			}
		}
		slices.SortStableFunc(found[r], func(i, j int) int { return fits(r, header[i]) - fits(r, header[j]) })
	}
	return found
}

// findColumns is rolesOf with the user's choices. It fails, listing the columns, unless one clearly holds the names.
func (f *file) findColumns(header []string, fits fit) (columns, error) {
	found := rolesOf(header, fits)
	names := found[roleName]
	unclear := len(names) > 1 && fits(roleName, header[names[0]]) == fits(roleName, header[names[1]])
	for _, c := range f.chosen.list() {
		if c.Text == "" {
			continue
		}
		at := c.indexIn(header)
		missesNames := c.role == roleName && len(names) > 0 && !slices.Contains(names, at)
		switch {
		case at < 0 && c.Shared && (f.Optional || c.role != roleName):
			continue
		case at < 0:
			return found, noSuchColumn(header, c)
		case c.Shared && missesNames && columnNumber(c.Text) >= 0:
			const format = "--column %s is given for every file, and here it is %s, not %s; " +
				"give it for one file, as --column FILE=%[1]s"
			return found, fmt.Errorf(format, c.Text, safe.Quote(header[at]), safe.Quote(header[names[0]]))
		}
		found[c.role] = []int{at}
		unclear = unclear && c.role != roleName
	}
	if len(found[roleName]) == 0 || unclear {
		return found, unclearColumns(header)
	}
	return found, nil
}

func (c Column) indexIn(header []string) int {
	at := slices.Index(header, c.Text)
	if at < 0 {
		at = slices.IndexFunc(header, func(cell string) bool { return isColumn(cell, c.Text) })
	}
	if at < 0 { // the end of a dotted path
		at = slices.IndexFunc(header, func(cell string) bool { return strings.HasSuffix(cell, "."+c.Text) })
	}
	if n := columnNumber(c.Text); at < 0 && n < len(header) {
		return n
	}
	return at
}

func listed(header []string) string {
	const maxListed = 30
	var list []string
	for i, cell := range header[:min(len(header), maxListed)] {
		list = append(list, fmt.Sprintf("%d %s", i+1, safe.Quote(cell)))
	}
	return strings.Join(list, ", ")
}

func noSuchColumn(header []string, c choice) error {
	const format = "there is no column %s; the columns are %s; choose one with %s"
	return fmt.Errorf(format, safe.Quote(c.Text), listed(header), c.flag)
}

func unclearColumns(header []string) error {
	if len(header) == 0 {
		return errors.New("a record holds no name")
	}
	const advice = "choose one with --column, or give --input-format lines if each line is one name"
	return fmt.Errorf("cannot tell which column holds the names; the columns are %s; %s", listed(header), advice)
}

// noteColumns says which columns of several were read, and which dates were not. An empty header goes by its number.
func (f *file) noteColumns(header []string, found columns) {
	if len(header) < 2 {
		return
	}
	title := func(i int) string {
		if header[i] == "" {
			return "column " + strconv.Itoa(i+1)
		}
		return safe.Quote(header[i])
	}
	var read, unused []string
	for r, list := range found {
		if role(r) == roleName && !f.readsAllNames {
			list = list[:1]
		}
		var titles []string
		for _, i := range list {
			titles = append(titles, title(i))
		}
		if len(titles) > 0 {
			joint := " or else "
			if role(r) == roleName {
				joint = " and "
			}
			read = append(read, roleNames[r]+" from "+strings.Join(titles, joint))
		}
	}
	f.say("read %s", strings.Join(read, ", "))
	for i, cell := range header {
		isRead := slices.ContainsFunc(found[:], func(list []int) bool { return slices.Contains(list, i) })
		if !isRead && (isDateHeader(cell) || f.datedColumns[i]) {
			unused = append(unused, title(i))
		}
	}
	if len(unused) > 0 {
		const format = "the dates in %s were not used (--date-column reads one as the date of registration)"
		f.say(format, strings.Join(unused, ", "))
	}
}

// fieldsOf takes each role's value from a row.
func fieldsOf(found *columns, value func(column int) string) fields {
	first := func(r role) string {
		for _, i := range found[r] {
			if text := value(i); !isAbsent(r, text) {
				return text
			}
		}
		return ""
	}
	return fields{
		tld: first(roleTLD), owner: first(roleOwner), date: first(roleDate),
		expiry: first(roleExpiry), rank: first(roleRank), hash: first(roleHash),
	}
}

// nulls are what exports write where there is no value, folded.
const nulls = "  null nil none na nan undefined unknown "

// withheld marks what registrars write in place of an owner, folded.
const withheld = "redacted privacy withheld notdisclosed undisclosed dataprotected whoisguard byproxy " +
	"privateperson privateregistra registrationprivate gdpr notavailable masked hidden"

// wrappers are the NameWrapper contracts of mainnet and Sepolia, which hold every wrapped name for its owner.
const wrappers = " d4416b13d2b3a9abae7acd5d6c2bbdbe25686401 0635513f179d50a207757e05759cbd106d7dfce8 "

// isAbsent reports a value that stands for none.
func isAbsent(r role, value string) bool {
	if value == "" || value == `\N` {
		return true
	}
	const addressLength = len("0x") + 40
	if r == roleOwner && len(value) == addressLength && value[1]|0x20 == 'x' {
		digits := strings.ToLower(value[2:])
		return strings.Trim(digits, "0") == "" || strings.Contains(wrappers, " "+digits+" ")
	}
	if r != roleOwner && value[0] >= '0' && value[0] <= '9' {
		return false
	}
	word := cmp.Or(fold(value), strings.Trim(value, " \t-?*."))
	if r == roleOwner && isWithheld(word) {
		return true
	}
	return strings.Contains(nulls, " "+word+" ")
}

// isWithheld reports a folded word that stands in for an owner who is hidden, or for the zero address.
func isWithheld(word string) bool {
	return word == "0" || word == "private" || holdsAny(word, withheld) || strings.Trim(word, "0") == "x"
}
