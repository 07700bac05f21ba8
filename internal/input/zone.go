package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/miekg/dns"
)

// maxGenerated is how many more records than bytes a zone may have, which only $GENERATE can give it.
const maxGenerated = 1 << 18

// looksLikeZone reports text that starts with a directive, or most of whose first lines are resource records.
func looksLikeZone(sample []byte) bool {
	const enough = 40
	lines, records := 0, 0
	for line := range bytes.FieldsFuncSeq(sample, func(r rune) bool { return r == '\n' || r == '\r' }) {
		text, _, _ := strings.Cut(string(line), ";")
		words := strings.Fields(strings.ToUpper(text))
		if len(words) == 0 {
			continue
		}
		lines++
		isDirective := len(words) > 1 && slices.Contains([]string{"$ORIGIN", "$TTL", "$INCLUDE", "$GENERATE"}, words[0])
		kind := recordType(words)
		if lines == 1 && (isDirective || kind == dns.TypeSOA) {
			return true
		}
		if isDirective || kind != dns.TypeNone {
			records++
		}
		if lines == enough {
			break
		}
	}
	return records*2 > lines
}

// recordType returns the type of a line such as "A.COM. 900 IN NS NS.B.NET.". Without
// the class its data has to be a name or an address, so that "NOT A NAME" is no record.
func recordType(words []string) uint16 {
	const lastPosition = 3 // after an owner, a time to live and a class
	for i := 0; i+1 < len(words) && i <= lastPosition; i++ {
		kind, ok := dns.StringToType[words[i]]
		if ok && (slices.Contains(words[:i], "IN") && i > 1 || strings.ContainsAny(words[i+1], ".:")) {
			return kind
		}
	}
	return dns.TypeNone
}

// zone is the state of reading a zone file.
type zone struct {
	*file
	apex string
	// isPolicy is true for a response policy zone, whose owners are other people's names under its own.
	isPolicy bool
	// seen holds each name passed on or kept.
	seen *nameSet
	// hosts wait for the end of the zone, and are dropped at its first delegation.
	hosts     []zoneName
	delegates bool
	// records counts those read, and lastDelegated is the owner of the last NS record as it was written.
	records       int
	lastDelegated []byte
}

type zoneName struct {
	name   string
	record int
}

func zoneParser(source *zoneText, origin string) *dns.ZoneParser {
	parser := dns.NewZoneParser(source, origin, "")
	parser.SetIncludeAllowed(false)
	parser.SetDefaultTTL(0)
	return parser
}

// parseZone passes on a zone's delegations, or its hosts if it has none. A row is a record's position.
func (f *file) parseZone(c *content, sample []byte) error {
	z := &zone{file: f, seen: newNameSet(), isPolicy: policyAction().Match(sample)}
	origin, text := f.Origin, newZoneText(c.Reader, newlineOf(sample))
	text.needsParser = z.isPolicy
	if z.isPolicy { // its origin is often given only in the resolver's settings
		origin = cmp.Or(origin, "rpz.")
	}
	z.apex = apexOf(bytes.ReplaceAll(sample, []byte{text.newline}, []byte("\n")), origin)
	if err := z.read(text, origin); err != nil {
		return err
	}
	for _, host := range z.hosts {
		if err := f.emit(host.record, fields{name: host.name}); err != nil {
			return err
		}
	}
	f.tallies[noteRecordType] = text.unknown
	switch {
	case z.isPolicy:
		f.say("a response policy zone of %d records: read the %d names that it blocks", z.records, f.names)
	case z.delegates && z.forgets():
		const counted = "; one whose records are not together counts more than once"
		f.say("a zone of %d records: read %d delegations, and no glue or other host"+counted, z.records, f.names)
	case z.delegates:
		f.say("a zone of %d records: read its %d delegations, and no glue or other host", z.records, f.names)
	default:
		f.say("a zone of %d records, with no delegation: read its %d hosts", z.records, f.names)
	}
	return nil
}

// read goes through every record.
func (z *zone) read(text *zoneText, origin string) error {
	parser := zoneParser(text, origin)
	text.setOrigin([]byte(dns.Fqdn(origin)))
	for {
		var err error
		if owner, ok := text.skipDelegation(); ok {
			z.records++
			err = z.addDelegation(owner)
		} else if record, ok := parser.Next(); ok {
			z.records++
			err = z.add(record)
		} else {
			return explainZoneError(parser.Err(), text.skipped)
		}
		if err != nil {
			return err
		}
		text.readBefore = text.read
		if z.records > text.read+maxGenerated {
			return fmt.Errorf("record %d: $GENERATE makes more than %d records", z.records, maxGenerated)
		}
	}
}

// apexOf returns the owner of the SOA record in the start of a zone, or else its first origin.
func apexOf(sample []byte, origin string) string {
	const maxRecords = 1000
	parser := zoneParser(newZoneText(bytes.NewReader(sample), '\n'), origin)
	for range maxRecords {
		record, ok := parser.Next()
		if !ok {
			break
		}
		if record.Header().Rrtype == dns.TypeSOA {
			return ownerName(record.Header().Name)
		}
	}
	for line := range strings.Lines(string(sample)) {
		if words := strings.Fields(line); len(words) > 1 && strings.EqualFold(words[0], "$ORIGIN") {
			return ownerName(words[1])
		}
	}
	return ownerName(origin)
}

// policyAction matches what only a response policy zone has: an alias for the root, or for an action such as rpz-drop.
var policyAction = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?im)\sCNAME\s+(\*?\.|rpz-[a-z-]+\.)\s*(;|\r|$)|^\$ORIGIN\s+(\S+\.)?rpz[.-]`)
})

// addRule passes on the name that a rule of a response policy zone blocks. Some are on addresses, or let a name pass.
func (z *zone) addRule(rule dns.RR) error {
	owner := ownerName(rule.Header().Name)
	name := strings.TrimPrefix(strings.TrimSuffix(owner, "."+z.apex), "*.")
	name = strings.TrimSuffix(name, ".rpz-nsdname")
	alias, isAlias := rule.(*dns.CNAME)
	passes := isAlias && strings.EqualFold(alias.Target, "rpz-passthru.")
	if owner == z.apex || name == "*" || passes || strings.HasPrefix(leafOf(name), "rpz-") || !z.isNew(name) {
		return nil
	}
	return z.emit(z.records, fields{name: name})
}

func (z *zone) add(record dns.RR) error {
	if z.isPolicy {
		return z.addRule(record)
	}
	switch header := record.Header(); header.Rrtype {
	case dns.TypeNS:
		return z.addDelegation([]byte(header.Name))
	case dns.TypeA, dns.TypeAAAA, dns.TypeCNAME, dns.TypeDNAME, dns.TypeMX, dns.TypeHTTPS, standInType:
		if z.delegates {
			return nil
		}
		name := strings.TrimPrefix(ownerName(header.Name), "*.")
		isService := strings.HasPrefix(name, "_") || strings.Contains(name, "._")
		if !isService && z.seen.add(name) {
			z.hosts = append(z.hosts, zoneName{name, z.records})
		}
	}
	return nil
}

func (z *zone) addDelegation(owner []byte) error {
	if bytes.Equal(owner, z.lastDelegated) {
		return nil
	}
	z.lastDelegated = append(z.lastDelegated[:0], owner...)
	name := ownerName(string(owner))
	if name == z.apex {
		return nil
	}
	if !z.delegates {
		z.delegates, z.hosts = true, nil
		z.seen = newNameSet()
	}
	if !z.isNew(name) {
		return nil
	}
	return z.emit(z.records, fields{name: name})
}

// isNew reports a name that has not been passed on. For a caller that merges repeats, only the first names are
// remembered, which keeps the counts of a small zone exact whatever its order.
func (z *zone) isNew(name string) bool {
	return z.forgets() || z.seen.add(name)
}

func (z *zone) forgets() bool {
	const remembered = 1 << 18
	return z.MayRepeat && z.names >= remembered
}

// ownerName undoes the escapes of RFC 1035 section 5.1, and drops the root's dot and the case, which DNS ignores.
// An escaped dot stays escaped, since it parts no labels.
func ownerName(owner string) string {
	owner = strings.TrimSuffix(owner, ".")
	name := make([]byte, 0, 64)
	for i := 0; i < len(owner); i++ {
		c := owner[i]
		if c == '\\' && i+1 < len(owner) {
			code, err := strconv.ParseUint(owner[i+1:min(i+4, len(owner))], 10, 8)
			c = owner[i+1]
			i++
			if err == nil && i+2 < len(owner) {
				c = byte(code)
				i += 2
			}
			if c == '.' {
				name = append(name, '\\')
			}
		}
		if c >= 'A' && c <= 'Z' {
			c += 'a' - 'A'
		}
		name = append(name, c)
	}
	return string(name)
}

// errorLine matches the line that a parser's error ends with.
var errorLine = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`at line: (\d+):\d+$`) })

// explainZoneError adds advice, and counts in the lines that the parser has not been given.
func explainZoneError(err error, skipped int) error {
	if _, ok := errors.AsType[*dns.ParseError](err); !ok {
		return err
	}
	message := strings.TrimPrefix(err.Error(), "dns: ")
	if at := errorLine().FindStringSubmatchIndex(message); at != nil {
		line, _ := strconv.Atoi(message[at[2]:at[3]])
		message = message[:at[2]] + strconv.Itoa(line+skipped) + message[at[3]:]
	}
	switch {
	case strings.Contains(message, "$INCLUDE"):
		return fmt.Errorf("zone file: %s; give each included file as an input of its own", message)
	case strings.Contains(message, "bad owner name"):
		return fmt.Errorf("zone file: %s; if it has no $ORIGIN line, give its origin as --parent", message)
	}
	return fmt.Errorf("zone file: %s", message)
}
