package input

import (
	"slices"
	"strings"
	"unicode"
)

// role is what a column holds.
type role uint8

const (
	roleName role = iota
	roleTLD
	roleOwner
	roleDate
	roleExpiry
	roleRank
	roleHash
	roles
)

var roleNames = [roles]string{"names", "TLDs", "owners", "dates", "expiries", "ranks", "labelhashes"}

// The tiers of roleName that hold something other than a whole name.
const (
	labelTier = 1
	linkTier  = 3
)

// headers lists each role's known headers, folded, in tiers from the most to the least telling.
var headers = [roles][]string{
	roleName: {
		" name names domain domains domainname domainnames ens ensname ensnames ensdomain fullname fqdn hostname ",
		" label labels labelname ",
		" normalizedname brand brands host ",
		" url urls link links website site origin ",
	},
	roleTLD: {" tld topleveldomain ", " suffix publicsuffix "},
	roleOwner: {
		" wrappedowner wrappedownerid wrappedowneraddress ",
		" registrant registrantid registrantaddress ",
		" owner ownerid owneraddress owners holder ownedby ",
		" account accountid ",
	},
	roleDate: {
		" registrationdate registered registeredat registeredon registrationtime " +
			"dateregistered registration registereddate ",
		" created createdat createdon createddate creationdate datecreated creationtime ",
		" date datetime timestamp unixtimestamp blocktime blocktimestamp evtblocktime time ",
	},
	roleExpiry: {
		" expiry expirydate expires expiresat expireson " +
			"expiration expirationdate expirationtime expirytime expiredate ",
	},
	roleRank: {" rank globalrank ranking popularityrank "},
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
	found := slices.IndexFunc(headers[r], func(list string) bool { return strings.Contains(list, word) })
	if found < 0 && r == roleExpiry && isExpiryHeader(word) {
		return len(headers[r])
	}
	if found < 0 && r == roleDate && isDateHeader(header) && !holdsAny(word, laterEvents) {
		return len(headers[r])
	}
	return found
}

// isExpiryHeader reports a folded header such as "Domain expiration date", but not "Days to expiry" or "SSL expires".
func isExpiryHeader(word string) bool {
	const others = "days status isexpir notif remind ssl cert privacy hosting card grace"
	const endings = "expir validuntil paidtill paiduntil renewaldate"
	return holdsAny(word, endings) && !holdsAny(word, others) && word != " expired "
}

// laterEvents mark a date that is not when the name was made.
const laterEvents = "expir updat modif last renew end grace transfer chang " +
	"check seen sold sale until birth export scrap fetch"

// isDateHeader reports a header such as "minted_at", "First Seen Date" or "call_block_time".
func isDateHeader(header string) bool {
	word := fold(header)
	endsWith := func(ending string) bool { return strings.HasSuffix(word, ending) }
	endings := []string{"date", "time", "timestamp", "timeutc", "dateutc", "edat", "edon"}
	if slices.ContainsFunc(endings, endsWith) && !holdsAny(word, "candidate mandate validate lifetime uptime") {
		return true
	}
	lower := strings.ToLower(header)
	hasTimeSuffix := strings.HasSuffix(lower, "_at") || strings.HasSuffix(lower, "_ts")
	return strings.HasPrefix(word, "date") || word == "minted" || hasTimeSuffix
}

func holdsAny(s, parts string) bool {
	return slices.ContainsFunc(strings.Fields(parts), func(part string) bool { return strings.Contains(s, part) })
}

// markHeaders head the names in a table of brands. Elsewhere they are names like any other.
const markHeaders = " dnl mark marks markname wordmark trademark trademarks keyword keywords term terms alabel ulabel "

// tierIn is tier for a header of this file.
func (f *file) tierIn(r role, header string) int {
	if f.Protected && r == roleName && isAmong(markHeaders, header) {
		return labelTier
	}
	return tier(r, header)
}

// isNameHeader is stricter than tier: a name such as "na.me" or "name!" is data.
func isNameHeader(cell, column string) bool {
	if column != "" {
		return isColumn(cell, column)
	}
	cell, _, _ = strings.Cut(cell, "(")
	isForeign := func(r rune) bool {
		isPlain := r <= unicode.MaxASCII && unicode.IsLetter(r) || r == '_' || r == '-'
		return !isPlain && !unicode.IsSpace(r)
	}
	title := strings.TrimRight(strings.TrimSpace(cell), ":*")
	return tier(roleName, cell) >= 0 && !strings.ContainsFunc(title, isForeign)
}

func isColumn(header, column string) bool {
	return header == column || fold(column) != "" && fold(header) == fold(column)
}
