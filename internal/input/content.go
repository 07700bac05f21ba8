package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// sampleSize is how much of a file its format, encoding and layout are judged from.
const sampleSize = 64 << 10

// content is a file's bytes, through whatever unpacks and decodes them.
type content struct {
	*bufio.Reader
	// whole is the file itself if it can be read at any offset and is not compressed.
	whole *io.SectionReader
	// declared is true if the encoding was given or marked, and is not a guess.
	declared bool
	closers  []func()
	// layers is how many times it was compressed.
	layers int
	// live is the pipe that the bytes come straight from, if it is to be answered line by line.
	// cutShort is set once its sample has been ended early, as settles allowed.
	live     *pipe
	settles  func(start []byte) bool
	cutShort bool
}

func (c *content) wrap(r io.Reader) {
	c.Reader = bufio.NewReaderSize(&stickyReader{r: r}, sampleSize)
	c.live = nil
}

func (c *content) close() {
	for _, closer := range c.closers {
		closer()
	}
}

// sample returns the start of the content, and whether that is all of it. An error shows up again when it is read.
func (c *content) sample() ([]byte, bool) {
	if c.live != nil {
		return c.sampleLive()
	}
	data, err := c.Peek(sampleSize)
	return data, errors.Is(err, io.EOF)
}

// stickyReader repeats an error, so that one met while peeking is not lost.
type stickyReader struct {
	r   io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
		if errors.Is(s.err, io.ErrUnexpectedEOF) {
			s.err = errors.New("the file is cut short")
		}
	}
	return n, s.err
}

type countingReader struct {
	r      io.Reader
	read   int64
	report func(int64)
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.read += int64(n)
	c.report(c.read)
	return n, err
}

// maxLayers is how many times a file may have been compressed.
const maxLayers = 3

var errTooManyLayers = fmt.Errorf("the file is compressed more than %d times over", maxLayers)

func unpack(source io.Reader, size int64, progress func(int64), settles func([]byte) bool) (*content, error) {
	c := new(content)
	if at, ok := source.(io.ReaderAt); ok && size > 0 {
		c.whole = io.NewSectionReader(at, 0, size)
	}
	c.wrap(&countingReader{r: source, report: progress})
	c.live, _ = source.(*pipe)
	c.settles = settles
	for ; ; c.layers++ {
		magic, _ := c.sample()
		gzipped := bytes.HasPrefix(magic, []byte("\x1F\x8B"))
		if !gzipped && !isZstandard(magic) {
			return c, nil
		}
		c.whole = nil
		if c.layers == maxLayers {
			c.close()
			return nil, errTooManyLayers
		}
		if gzipped {
			z, err := gzip.NewReader(c.Reader)
			if err != nil {
				c.close()
				return nil, fmt.Errorf("byte 0: damaged gzip data: %w", err)
			}
			c.wrap(z)
			continue
		}
		z, err := zstd.NewReader(c.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20))
		if err != nil {
			c.close()
			return nil, err
		}
		c.closers = append(c.closers, z.Close)
		c.wrap(z)
	}
}

// isZstandard reports the magic number of a Zstandard frame, or of a skippable one.
func isZstandard(magic []byte) bool {
	skippable := len(magic) >= 4 && magic[0]&0xF0 == 0x50 && string(magic[1:4]) == "\x2A\x4D\x18"
	return skippable || bytes.HasPrefix(magic, []byte("\x28\xB5\x2F\xFD"))
}

// foreignKind names a kind of file that cannot be a list of names.
func foreignKind(sample []byte) string {
	for _, kind := range [...][2]string{
		{"\xD0\xCF\x11\xE0", "an old or encrypted Office file"},
		{"%PDF-", "a PDF"},
		{"SQLite format 3\x00", "a SQLite database (give an index with --db)"},
		{"\xFD7zXZ\x00", "xz data"},
		{"7z\xBC\xAF", "a 7z archive"},
		{"Rar!\x1A", "a RAR archive"},
		{"\x89PNG", "an image"},
		{"\xFF\xD8\xFF", "an image"},
		{"\x7FELF", "a program"},
		{"PAR1\x15", "a Parquet file"},
		{"{\\rtf", "an RTF document"},
		{"<?xml ", "XML"},
		{"<!DOCTYPE html", "a web page"},
		{"<!doctype html", "a web page"},
		{"<!DOCTYPE HTML", "a web page"},
		{"<html", "a web page"},
		{"<HTML", "a web page"},
	} {
		if bytes.HasPrefix(sample, []byte(kind[0])) {
			return kind[1]
		}
	}
	switch {
	case len(sample) > 262 && string(sample[257:262]) == "ustar" && sample[99] == 0:
		return "a tar archive"
	case len(sample) > 10 && string(sample[:3]) == "BZh" && string(sample[4:10]) == "1AY&SY":
		return "bzip2 data"
	}
	return ""
}

// lookupEncoding finds an encoding by name. UTF-8, which needs no decoding, is nil.
func lookupEncoding(name string) (encoding.Encoding, error) {
	name = strings.ToLower(name)
	candidates := []string{
		name,
		strings.ReplaceAll(name, "_", "-"),
		strings.ReplaceAll(name, "-", ""),
		strings.Replace(name, "cp", "windows-", 1),
	}
	for _, candidate := range candidates {
		e, err := htmlindex.Get(candidate)
		if err != nil {
			e, err = ianaindex.IANA.Encoding(candidate)
		}
		switch {
		case e == unicode.UTF8:
			return nil, nil
		case err == nil && e != nil && e != encoding.Replacement:
			return e, nil
		}
	}
	const advice = "try windows-1252, windows-1251, shift_jis, gbk, macintosh or utf-16le"
	return nil, fmt.Errorf("unknown encoding %+q; %s", name, advice)
}

// decode turns the content into UTF-8. A byte-order mark outranks the named encoding.
func (c *content) decode(name string) error {
	sample, _ := c.sample()
	var e encoding.Encoding
	var width int
	c.declared = true
	has := func(mark string) bool { return bytes.HasPrefix(sample, []byte(mark)) }
	markedUTF16LE := has("\xFF\xFE") && (name != "" || len(sample) < 8 || bytes.IndexByte(sample, 0) >= 0)
	switch {
	case has("\xEF\xBB\xBF"):
	case has("\xFF\xFE\x00\x00"):
		e, width = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case has("\x00\x00\xFE\xFF"):
		e, width = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case markedUTF16LE || name == "" && looksUTF16(sample, 0):
		e, width = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case has("\xFE\xFF") || name == "" && looksUTF16(sample, 1):
		e, width = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	case name != "":
		var err error
		e, err = lookupEncoding(name)
		if err != nil {
			return err
		}
	default:
		c.declared = false
	}
	if e != nil {
		c.wrap(transform.NewReader(&wholeUnits{r: c.Reader, width: max(width, 1)}, e.NewDecoder()))
	}
	if start, _ := c.sample(); bytes.HasPrefix(start, []byte("\uFEFF")) {
		_, err := c.Discard(3)
		return err
	}
	return nil
}

// looksUTF16 reports text with no mark whose line breaks are all 16-bit units, and which has zeros
// where ASCII would put them. low is the index of a unit's low byte.
func looksUTF16(sample []byte, low int) bool {
	var ascii, breaks, strayBreaks, swapped int
	for i := 0; i+1 < len(sample); i += 2 {
		switch lo, hi := sample[i+low], sample[i+1-low]; {
		case hi == 0 && (lo == '\n' || lo == '\r'):
			breaks++
			ascii++
		case hi == 0 && lo >= ' ':
			ascii++
		case lo == 0 && hi != 0:
			swapped++
		case lo == '\n' || hi == '\n':
			strayBreaks++
		}
	}
	mostlyASCII := ascii*4 > len(sample) && breaks >= strayBreaks
	hasLines := breaks >= 2 && breaks > 2*strayBreaks
	return len(sample) >= 6 && ascii > swapped && (mostlyASCII || hasLines)
}

// wholeUnits fails if its reader ends inside a code unit, where a decoder would quietly put U+FFFD.
type wholeUnits struct {
	r           io.Reader
	width, read int
}

func (w *wholeUnits) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	w.read += n
	if errors.Is(err, io.EOF) && w.read%w.width != 0 {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}
