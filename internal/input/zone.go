package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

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
	source  io.Reader
	newline byte
	// read counts the bytes so far, and readBefore those up to the last record.
	read, readBefore int

	apex string
	// seen holds each name passed on or kept.
	seen *nameSet
	// hosts wait for the end of the zone, and are dropped at its first delegation.
	hosts     []zoneName
	delegates bool
}

type zoneName struct {
	name   string
	record int
}

// Read bounds the size of one record, and gives the parser the line ends that it knows.
func (z *zone) Read(buffer []byte) (int, error) {
	if z.read-z.readBefore > maxRow {
		return 0, fmt.Errorf("a record is larger than %d MiB", maxRow>>20)
	}
	n, err := z.source.Read(buffer)
	z.read += n
	if z.newline == '\r' {
		copy(buffer, bytes.ReplaceAll(buffer[:n], []byte("\r"), []byte("\n")))
	}
	return n, err
}

func (f *file) zoneParser(source io.Reader) *dns.ZoneParser {
	parser := dns.NewZoneParser(source, f.Origin, "")
	parser.SetIncludeAllowed(false)
	parser.SetDefaultTTL(0)
	return parser
}

// parseZone passes on a zone's delegations, or its hosts if it has none. A row is a record's position.
func (f *file) parseZone(c *content, sample []byte) error {
	z := &zone{file: f, source: c.Reader, newline: newlineOf(sample), seen: newNameSet()}
	z.apex = f.apexOf(bytes.ReplaceAll(sample, []byte{z.newline}, []byte("\n")))
	parser := f.zoneParser(z)
	records, last := 0, ""
	for record, ok := parser.Next(); ok; record, ok = parser.Next() {
		records++
		z.readBefore = z.read
		if records > z.read+maxGenerated {
			return fmt.Errorf("record %d: $GENERATE makes more than %d records", records, maxGenerated)
		}
		header := record.Header()
		if header.Rrtype == dns.TypeNS && header.Name == last {
			continue
		}
		if header.Rrtype == dns.TypeNS {
			last = header.Name
		}
		if err := z.add(header, records); err != nil {
			return err
		}
	}
	if err := parser.Err(); err != nil {
		return explainZoneError(err)
	}
	for _, host := range z.hosts {
		if err := f.emit(host.record, fields{name: host.name}); err != nil {
			return err
		}
	}
	if z.delegates {
		f.say("a zone of %d records: read its %d delegations, and no glue or other host", records, f.names)
	} else {
		f.say("a zone of %d records, with no delegation: read its %d hosts", records, f.names)
	}
	return nil
}

// apexOf returns the owner of the SOA record in the start of a zone, or else its first origin.
func (f *file) apexOf(sample []byte) string {
	const maxRecords = 1000
	parser := f.zoneParser(bytes.NewReader(sample))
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
	return ownerName(f.Origin)
}

func (z *zone) add(header *dns.RR_Header, record int) error {
	switch header.Rrtype {
	case dns.TypeNS:
		name := ownerName(header.Name)
		if name == z.apex {
			return nil
		}
		if !z.delegates {
			z.delegates, z.hosts = true, nil
			z.seen = newNameSet()
		}
		if z.seen.add(name) {
			return z.emit(record, fields{name: name})
		}
	case dns.TypeA, dns.TypeAAAA, dns.TypeCNAME, dns.TypeDNAME, dns.TypeMX, dns.TypeHTTPS:
		if z.delegates {
			return nil
		}
		name := strings.TrimPrefix(ownerName(header.Name), "*.")
		isService := strings.HasPrefix(name, "_") || strings.Contains(name, "._")
		if !isService && z.seen.add(name) {
			z.hosts = append(z.hosts, zoneName{name, record})
		}
	}
	return nil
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

func explainZoneError(err error) error {
	if _, ok := errors.AsType[*dns.ParseError](err); !ok {
		return err
	}
	message := strings.TrimPrefix(err.Error(), "dns: ")
	switch {
	case strings.Contains(message, "$INCLUDE"):
		return fmt.Errorf("zone file: %s; give each included file as an input of its own", message)
	case strings.Contains(message, "bad owner name"):
		return fmt.Errorf("zone file: %s; if it has no $ORIGIN line, give its origin as --parent", message)
	}
	return fmt.Errorf("zone file: %s", message)
}
