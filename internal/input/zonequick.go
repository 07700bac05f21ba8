package input

import "bytes"

// Nearly every line of a registry's zone is a plain delegation, such as "a.com. 900 IN NS ns.b.net.". Those are read
// here, several times faster than the parser reads them. A test holds the two ways equal.

// skipDelegation takes the next line, if it is a plain delegation and the parser is between two records. It returns the
// owner's whole name, which is valid until the next call.
func (z *zoneText) skipDelegation() (owner []byte, ok bool) {
	if len(z.ready) > 0 || z.err != nil || z.isInLine || z.open > 0 || z.needsParser {
		return nil, false
	}
	buffered, _ := z.source.Peek(z.source.Buffered())
	end := bytes.IndexByte(buffered, z.newline)
	if end < 0 {
		return nil, false
	}
	owner, target, ok := splitDelegation(bytes.TrimSuffix(buffered[:end], []byte{'\r'}))
	if !ok || !z.isPlainName(owner) || !z.isPlainName(target) {
		return nil, false
	}
	z.skippedOwner = append(z.skippedOwner[:0], owner...)
	if owner[len(owner)-1] != '.' {
		z.skippedOwner = append(append(z.skippedOwner, '.'), z.origin...)
	}
	_, _ = z.source.Discard(end + 1) // it is in the buffer
	z.read += end + 1
	z.lines++
	z.skipped++
	return z.skippedOwner, true
}

// splitDelegation takes a line of an owner, perhaps a time to live, perhaps IN, then NS and a target.
func splitDelegation(line []byte) (owner, target []byte, ok bool) {
	const maxDigits = 9 // more may overflow
	owner, line = cutWord(line)
	word, line := cutWord(line)
	if len(word) > 0 && len(word) <= maxDigits && isDigits(word) {
		word, line = cutWord(line)
	}
	if isWord(word, "in") {
		word, line = cutWord(line)
	}
	target, line = cutWord(line)
	return owner, target, isWord(word, "ns") && len(line) == 0
}

// cutWord returns what comes before the first blank, and what comes after that run of blanks.
func cutWord(line []byte) (word, rest []byte) {
	end := 0
	for end < len(line) && !isBlank(line[end]) {
		end++
	}
	next := end
	for next < len(line) && isBlank(line[next]) {
		next++
	}
	return line[:end], line[next:]
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func isDigits(word []byte) bool {
	for _, c := range word {
		if c < '0' || c > '9' {
			return false
		}
	}
	return true
}

// isWord compares with two small letters, in either case.
func isWord(word []byte, letters string) bool {
	return len(word) == 2 && word[0]|0x20 == letters[0] && word[1]|0x20 == letters[1]
}

// isPlainName reports a valid name of letters, digits and hyphens that is absolute, or has a known origin.
func (z *zoneText) isPlainName(name []byte) bool {
	const maxLabel, maxName = 63, 250
	label := 0
	for _, c := range name {
		switch {
		case c|0x20 >= 'a' && c|0x20 <= 'z', c >= '0' && c <= '9', c == '-':
			label++
		case c == '.' && label > 0 && label <= maxLabel:
			label = 0
		default:
			return false
		}
	}
	hasOrigin := label == 0 || z.origin != ""
	return len(name) > 0 && hasOrigin && label <= maxLabel && len(name)+len(z.origin) <= maxName
}

// setOrigin keeps an origin that is a plain absolute name, and forgets any other.
func (z *zoneText) setOrigin(origin []byte) {
	z.origin = ""
	if z.isPlainName(origin) {
		z.origin = string(origin)
	}
}

// follow keeps up with a line that starts a record or a directive, and that the parser is about to read. If the line
// has no owner, and the last owner is one that the parser has not seen, it returns that.
func (z *zoneText) follow(line []byte) (missingOwner []byte) {
	line = bytes.TrimRight(line, "\r\n")
	first, rest := cutWord(bytes.TrimPrefix(line, []byte("()"))) // which the parser passes over
	switch {
	case len(first) == 0 && (len(rest) == 0 || rest[0] == ';'), len(first) > 0 && first[0] == ';':
	case len(first) == 0:
		missingOwner, z.skippedOwner = z.skippedOwner, z.skippedOwner[:0]
	case bytes.EqualFold(first, []byte("$ORIGIN")):
		origin, _ := cutWord(rest)
		z.setOrigin(origin)
	case bytes.EqualFold(first, []byte("$GENERATE")):
		z.needsParser = true
	case !bytes.EqualFold(first, []byte("$TTL")):
		z.skippedOwner = z.skippedOwner[:0]
	}
	return missingOwner
}
