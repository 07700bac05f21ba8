package input

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// role is what a column holds.
type role uint8

const (
	roleName role = iota
	roleOwner
	roleDate
	roleHash
	roles
)

// headers lists each role's known headers, folded, in tiers from the most to the least telling.
var headers = [roles][]string{
	roleName: {
		" name names domain domains domainname domainnames ens ensname ensnames ensdomain fullname fqdn hostname ",
		" label labels labelname ",
		" normalizedname brand brands host ",
	},
	roleOwner: {
		" registrant registrantid registrantaddress ",
		" owner ownerid owneraddress owners holder ownedby ",
		" account accountid ",
	},
	roleDate: {
		" registrationdate registered registeredat registeredon registrationtime dateregistered registration registereddate ",
		" created createdat createdon createddate creationdate datecreated creationtime ",
		" date timestamp blocktime blocktimestamp time ",
	},
	roleHash: {" labelhash labelhashhex "},
}

// fold drops case, spaces and punctuation, so that "Label Name" and "label_name" are one header.
func fold(header string) string {
	if len(header) > 200 {
		return ""
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

// tier returns how well a header fits a role: 0 is best, and -1 not at all. A remark in brackets is ignored.
func tier(r role, header string) int {
	header, _, _ = strings.Cut(header, "(")
	word := " " + fold(header) + " "
	return slices.IndexFunc(headers[r], func(list string) bool { return strings.Contains(list, word) })
}

// isNameHeader is stricter than tier: a name such as "na.me" or "name!" is data.
func isNameHeader(cell, column string) bool {
	if column != "" {
		return isColumn(cell, column)
	}
	cell, _, _ = strings.Cut(cell, "(")
	return tier(roleName, cell) >= 0 &&
		!strings.ContainsFunc(strings.TrimRight(strings.TrimSpace(cell), ":*"), func(r rune) bool {
			return r > unicode.MaxASCII && !unicode.IsSpace(r) ||
				!unicode.IsLetter(r) && !unicode.IsSpace(r) && r != '_' && r != '-'
		})
}

func isColumn(header, column string) bool {
	return header == column || fold(column) != "" && fold(header) == fold(column)
}

// columns holds the index of each role's column, or -1.
type columns [roles]int

// columnNumber returns the index that a --column of digits means, or -1.
func columnNumber(column string) int {
	if n, err := strconv.Atoi(column); err == nil && n > 0 {
		return n - 1
	}
	return -1
}

// findColumns gives each role its column. It fails, listing the columns, unless one clearly holds the names.
func findColumns(header []string, column string) (columns, error) {
	found, unclear := columns{-1, -1, -1, -1}, false
	for r := range roles {
		best := len(headers[r])
		for i, cell := range header {
			switch t := tier(r, cell); {
			case t >= 0 && t < best:
				found[r], best = i, t
				unclear = unclear && r != roleName
			case t == best && r == roleName:
				unclear = true
			}
		}
	}
	if column != "" {
		found[roleName], unclear = slices.Index(header, column), false
		if found[roleName] < 0 {
			found[roleName] = slices.IndexFunc(header, func(cell string) bool { return isColumn(cell, column) })
		}
		if n := columnNumber(column); found[roleName] < 0 && n < len(header) {
			found[roleName] = n
		}
	}
	if found[roleName] < 0 || unclear {
		return found, unclearColumns(header, column)
	}
	return found, nil
}

func unclearColumns(header []string, column string) error {
	if len(header) == 0 {
		return errors.New("a record holds no name")
	}
	var list []string
	for i, cell := range header[:min(len(header), 30)] {
		list = append(list, fmt.Sprintf("%d %s", i+1, safe.Quote(cell)))
	}
	problem := "cannot tell which column holds the names"
	if column != "" {
		problem = "there is no column " + safe.Quote(column)
	}
	return fmt.Errorf(
		"%s; the columns are %s; choose one with --column, or give --input-format lines if each line is one name",
		problem,
		strings.Join(list, ", "),
	)
}
