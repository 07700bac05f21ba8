package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/miekg/dns"
)

// standInType replaces a type that the parser does not know, such as a provider's own ALIAS, at which it would stop.
// It is obsolete, and takes any words as its data.
const (
	standInType = dns.TypeSPF
	standInText = "SPF"
)

// zoneText is a zone file as the parser can take it: with its line ends, with types that it knows, and with a bound on
// the size of one record.
type zoneText struct {
	source  *bufio.Reader
	newline byte
	// read counts the bytes so far, and readBefore those up to the last record.
	read, readBefore int
	unknown          tally

	// ready is what is left of the last line, and err what follows it.
	ready, buffer []byte
	err           error
	lines         int
	// isInLine is true inside a line that is longer than the buffer, and open counts the open parentheses.
	isInLine bool
	open     int

	// These are for the lines that are read without the parser. Origin ends in a dot, or is empty if it is not known.
	origin       string
	skipped      int
	skippedOwner []byte
	// needsParser is true for a policy zone, and after $GENERATE, whose records the parser gives without reading on.
	needsParser bool
}

func newZoneText(source io.Reader, newline byte) *zoneText {
	return &zoneText{source: bufio.NewReaderSize(source, 64<<10), newline: newline}
}

// ReadByte is what the parser calls.
func (z *zoneText) ReadByte() (byte, error) {
	for len(z.ready) == 0 {
		if z.err != nil {
			return 0, z.err
		}
		z.nextLine()
	}
	c := z.ready[0]
	z.ready = z.ready[1:]
	return c, nil
}

func (z *zoneText) Read(buffer []byte) (int, error) {
	c, err := z.ReadByte()
	if err != nil {
		return 0, err
	}
	buffer[0] = c
	return 1, nil
}

func (z *zoneText) nextLine() {
	line, err := z.source.ReadSlice(z.newline)
	startsRecord := !z.isInLine && z.open == 0
	z.read, z.isInLine = z.read+len(line), errors.Is(err, bufio.ErrBufferFull)
	switch {
	case z.read-z.readBefore > maxRow:
		z.err = fmt.Errorf("a record is larger than %d MiB", maxRow>>20)
	case err == nil:
		line[len(line)-1] = '\n'
		z.lines++
	case !z.isInLine:
		z.err = err
	}
	z.ready = line
	if start, end := unknownType(line); startsRecord && start < end {
		z.buffer = append(append(append(z.buffer[:0], line[:start]...), standInText...), line[end:]...)
		z.ready = z.buffer
		if z.unknown.count++; z.unknown.count == 1 {
			z.unknown.first = z.lines
		}
	}
	if startsRecord {
		if owner := z.follow(line); len(owner) > 0 {
			z.ready = slices.Concat(owner, z.ready)
		}
	}
	z.countParentheses(line)
}

func (z *zoneText) countParentheses(line []byte) {
	if z.open == 0 && bytes.IndexByte(line, '(') < 0 {
		return
	}
	isQuoted := false
	for i := 0; i < len(line) && (isQuoted || line[i] != ';'); i++ {
		switch c := line[i]; {
		case c == '\\':
			i++
		case c == '"':
			isQuoted = !isQuoted
		case c == '(' && !isQuoted:
			z.open++
		case c == ')' && !isQuoted:
			z.open = max(z.open-1, 0)
		}
	}
}

// unknownType returns the place of a record's type, if that is a word in capitals which the parser does not know.
// Any other word there is a mistake, which the parser is left to report.
func unknownType(line []byte) (start, end int) {
	isSpace := func(i int) bool { return line[i] <= ' ' }
	if len(line) == 0 || line[0] == '$' || line[0] == ';' {
		return 0, 0
	}
	for hasClass := false; end < len(line); {
		for end < len(line) && !isSpace(end) { // the owner, and then the last word
			end++
		}
		start = end
		for start < len(line) && isSpace(start) {
			start++
		}
		end = start
		for end < len(line) && !isSpace(end) {
			end++
		}
		switch word := line[start:end]; {
		case len(word) == 0 || string(word) == "NS" || string(word) == "ns" || word[0] == ';':
			return 0, 0
		case word[0] >= '0' && word[0] <= '9':
		case bytes.EqualFold(word, []byte("IN")):
			hasClass = true
		case isUnknownType(word, hasClass):
			return start, end
		default:
			return 0, 0
		}
	}
	return 0, 0
}

func isUnknownType(word []byte, mayBeSmall bool) bool {
	const minLength = 3
	if mayBeSmall {
		word = bytes.ToUpper(word)
	}
	_, isKnown := dns.StringToType[string(word)]
	_, isClass := dns.StringToClass[string(word)]
	isNumbered := bytes.HasPrefix(word, []byte("TYPE")) || bytes.HasPrefix(word, []byte("CLASS"))
	isWord := len(word) >= minLength && len(bytes.Trim(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_")) == 0
	return isWord && !isKnown && !isClass && !isNumbered
}
