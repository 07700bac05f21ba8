package input

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// scanner reads JSON a token at a time. encoding/json would not do: it replaces
// invalid UTF-8 and lone surrogates, which changes names, and has no bound on a string.
type scanner struct {
	r      *bufio.Reader
	line   int
	offset int64
	depth  int
	buffer []byte
}

func (s *scanner) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d, byte %d: %w", s.line+1, s.offset, fmt.Errorf(format, args...))
}

var errCutShort = errors.New("the JSON is cut short")

func (s *scanner) fail(err error) error {
	if errors.Is(err, io.EOF) {
		return s.errorf("%w", errCutShort)
	}
	return s.errorf("%w", err)
}

// peek skips white space and returns the next byte. At the end of the file it returns io.EOF itself.
func (s *scanner) peek() (byte, error) {
	for {
		c, err := s.r.ReadByte()
		if err != nil {
			return 0, err
		}
		if c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return c, s.r.UnreadByte()
		}
		s.offset++
		if c == '\n' {
			s.line++
		}
	}
}

// next is peek where the file cannot end.
func (s *scanner) next() (byte, error) {
	c, err := s.peek()
	if err != nil {
		return 0, s.fail(err)
	}
	return c, nil
}

func (s *scanner) advance(n int) {
	_, _ = s.r.Discard(n) // they were peeked at
	s.offset += int64(n)
}

func (s *scanner) expect(want byte) error {
	c, err := s.next()
	if err == nil && c != want {
		return s.errorf("malformed JSON: found %+q, expected %q", rune(c), want)
	}
	s.advance(1)
	return err
}

// each calls item for each element of the array or object that opens here.
func (s *scanner) each(opener, closer byte, item func() error) error {
	s.depth++
	if s.depth > MaxDepth {
		return s.errorf("the JSON is nested more than %d deep", MaxDepth)
	}
	err := s.expect(opener)
	for first := true; err == nil; first = false {
		var c byte
		c, err = s.next()
		if c == closer {
			s.depth--
			return s.expect(closer)
		}
		if !first && err == nil {
			err = s.expect(',')
		}
		if err == nil {
			err = item()
		}
	}
	return err
}

func (s *scanner) array(element func() error) error { return s.each('[', ']', element) }

func (s *scanner) object(member func(key string) error) error {
	return s.each('{', '}', func() error {
		key, err := s.text()
		if err == nil {
			err = s.expect(':')
		}
		if err != nil {
			return err
		}
		return member(key)
	})
}

// scalar reads a string, or a number or boolean as it is written. It returns false for null.
func (s *scanner) scalar() (value string, present bool, err error) {
	if c, err := s.next(); err != nil || c == '"' {
		value, textErr := s.text()
		return value, true, cmp.Or(err, textErr)
	}
	// It looks no further ahead than it has to, as a slow pipe would make that wait.
	data, _ := s.r.Peek(1)
	n := 0
	for n < min(len(data), 128) && !strings.ContainsRune(",:[]{}\" \t\r\n", rune(data[n])) {
		n++
		data, _ = s.r.Peek(n + 1)
	}
	value = string(data[:n])
	if n == len(data) && s.depth > 0 {
		_, err := s.r.Peek(n + 1)
		return "", false, s.fail(cmp.Or(err, io.EOF))
	}
	if n == 128 || !json.Valid(data[:n]) {
		return "", false, s.errorf("malformed JSON at %+q", data[:min(max(n, 1), 20)])
	}
	s.advance(n)
	if value == "null" {
		return "", false, nil
	}
	return value, true, nil
}

func (s *scanner) text() (string, error) {
	if err := s.expect('"'); err != nil {
		return "", err
	}
	for s.buffer = s.buffer[:0]; len(s.buffer) <= MaxName; {
		data, err := s.r.Peek(max(s.r.Buffered(), 1))
		if err != nil {
			return "", s.fail(err)
		}
		n := 0
		for n < len(data) && data[n] != '"' && data[n] != '\\' && data[n] != '\n' {
			n++
		}
		s.buffer = append(s.buffer, data[:n]...)
		if n == len(data) {
			s.advance(n)
			continue
		}
		stop := data[n]
		s.advance(n)
		switch stop {
		case '"':
			s.advance(1)
			return string(s.buffer), nil
		case '\n':
			return "", s.errorf("a JSON string is not closed on its line")
		}
		if err := s.escape(); err != nil {
			return "", err
		}
	}
	return "", s.errorf("%w", errNameTooLong)
}

func (s *scanner) escape() error {
	const longest = len(`\uD83D\uDE80`)
	data, err := s.r.Peek(min(s.r.Buffered(), longest))
	if len(data) < longest && bytes.IndexByte(data, '\n') < 0 {
		data, err = s.r.Peek(longest)
	}
	if len(data) < 2 {
		return s.fail(err)
	}
	if i := strings.IndexByte(`"\/bfnrt`, data[1]); i >= 0 {
		s.buffer = append(s.buffer, "\"\\/\b\f\n\r\t"[i])
		s.advance(2)
		return nil
	}
	unit := func(data []byte) (rune, bool) {
		if len(data) < 6 || data[0] != '\\' || data[1] != 'u' {
			return 0, false
		}
		n, err := strconv.ParseUint(string(data[2:6]), 16, 16)
		return rune(n), err == nil
	}
	r, ok := unit(data)
	if data[1] == 'u' && len(data) < 6 && err != nil {
		return s.fail(err)
	}
	if !ok {
		return s.errorf("malformed JSON escape %+q", data[:min(len(data), 6)])
	}
	size := 6
	if low, ok := unit(data[6:]); ok && utf16.DecodeRune(r, low) != utf8.RuneError {
		r, size = utf16.DecodeRune(r, low), 12
	}
	if utf16.IsSurrogate(r) { // alone, it is kept as the three bytes that are not UTF-8
		s.buffer = append(s.buffer, 0xED, byte(r>>6&0x3F|0x80), byte(r&0x3F|0x80))
	} else {
		s.buffer = utf8.AppendRune(s.buffer, r)
	}
	s.advance(size)
	return nil
}

// skip passes over a value.
func (s *scanner) skip() error {
	c, err := s.next()
	switch {
	case err != nil:
	case c == '[':
		err = s.array(s.skip)
	case c == '{':
		err = s.object(func(string) error { return s.skip() })
	default:
		_, _, err = s.scalar()
	}
	if c == '"' && errors.Is(err, errNameTooLong) {
		return s.skipText()
	}
	return err
}

// maxSkipped is the longest string that is passed over, such as an attachment in a feed.
const maxSkipped = 64 << 20

// skipText passes over the rest of a string that was too long to hold.
func (s *scanner) skipText() error {
	for start, isEscaped := s.offset, false; s.offset-start < maxSkipped; s.offset++ {
		c, err := s.r.ReadByte()
		switch {
		case err != nil:
			return s.fail(err)
		case c == '"' && !isEscaped:
			s.offset++
			return nil
		}
		isEscaped = c == '\\' && !isEscaped
	}
	return s.errorf("a JSON string is longer than %d MiB", maxSkipped>>20)
}

// values calls value for each value at the top of the file.
func (s *scanner) values(value func(first byte) error) error {
	for {
		c, err := s.peek()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return s.fail(err)
		}
		if err := value(c); err != nil {
			return err
		}
	}
}
