package input

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"
)

// xmlPart decodes one file of the zip. It fails once maxRow bytes go by without a
// call to renew, which bounds the decoder's buffers and its depth.
type xmlPart struct {
	*xml.Decoder
	source io.Reader
	budget int
	depth  int
}

func (p *xmlPart) renew() { p.budget = maxRow }

func (p *xmlPart) Read(buffer []byte) (int, error) {
	if p.budget <= 0 {
		return 0, errNameTooLong
	}
	n, err := p.source.Read(buffer)
	p.budget -= n
	return n, err
}

func (p *xmlPart) token() (xml.Token, error) {
	token, err := p.Token()
	switch token.(type) {
	case xml.StartElement:
		p.depth++
		if p.depth > MaxDepth {
			return nil, fmt.Errorf("the XML is nested more than %d deep", MaxDepth)
		}
	case xml.EndElement:
		p.depth--
	}
	return token, err
}

// find goes on to the next element with the name. It returns nil when the element at the given depth ends, or the file.
func (p *xmlPart) find(name string, depth int) (*xml.StartElement, error) {
	for p.depth >= depth {
		token, err := p.token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			return &start, nil
		}
		if depth == 0 {
			p.renew()
		}
	}
	return nil, nil
}

// escaped matches how a workbook writes a character that XML cannot hold.
var escaped = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`) })

// value returns the text of the cell or string that has just started, without formulas or phonetic guides.
func (p *xmlPart) value() (string, error) {
	var out []byte
	inText, guide := false, false
	for depth := p.depth; p.depth >= depth; {
		token, err := p.token()
		switch t := token.(type) {
		case nil:
			return "", err
		case xml.StartElement:
			inText, guide = t.Name.Local == "t" || t.Name.Local == "v", guide || t.Name.Local == "rPh"
		case xml.EndElement:
			inText, guide = false, guide && t.Name.Local != "rPh"
		case xml.CharData:
			if inText && !guide {
				out = append(out, t...)
			}
		}
	}
	return unescape(string(out)), nil
}

// unescape decodes runs of escapes as UTF-16, so that _xD83D__xDE80_ is one character.
func unescape(s string) string {
	const escapeLength = len("_x0000_")
	if !strings.Contains(s, "_x") {
		return s
	}
	return escaped().ReplaceAllStringFunc(s, func(run string) string {
		var units []uint16
		for ; run != ""; run = run[escapeLength:] {
			unit, _ := strconv.ParseUint(run[2:6], 16, 16) // they are hex digits
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}
