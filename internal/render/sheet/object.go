package sheet

import (
	"encoding/hex"
	"maps"
	"slices"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// Appender is a record that writes its own JSON, byte for byte as its tags would, but several times as fast.
// A struct that embeds one has to be one itself.
type Appender interface{ AppendJSON(o *Object) }

// Object is JSON being written. Each member and element leaves a comma, which End takes back.
type Object struct{ data []byte }

// Begin opens an object or an array, under a key unless that is empty.
func (o *Object) Begin(key string, bracket byte) {
	o.key(key)
	o.data = append(o.data, bracket)
}

// End closes an object or an array.
func (o *Object) End(bracket byte) {
	if last := len(o.data) - 1; o.data[last] == ',' {
		o.data = o.data[:last]
	}
	o.data = append(o.data, bracket, ',')
}

func (o *Object) key(key string) {
	if key != "" {
		o.data = append(append(append(o.data, '"'), key...), '"', ':')
	}
}

// Int writes a number.
func (o *Object) Int(key string, n int) {
	o.key(key)
	o.data = append(strconv.AppendInt(o.data, int64(n), 10), ',')
}

// Score writes a number that needs no exponent.
func (o *Object) Score(key string, n float64) {
	o.key(key)
	o.data = append(strconv.AppendFloat(o.data, n, 'f', -1, 64), ',')
}

// Bool writes true or false.
func (o *Object) Bool(key string, b bool) {
	o.key(key)
	o.data = append(strconv.AppendBool(o.data, b), ',')
}

// Flag writes true, and leaves out false.
func (o *Object) Flag(key string, b bool) {
	if b {
		o.Bool(key, b)
	}
}

// OptionalInt leaves out zero.
func (o *Object) OptionalInt(key string, n int) {
	if n != 0 {
		o.Int(key, n)
	}
}

// Optional leaves out an empty string.
func (o *Object) Optional(key, s string) {
	if s != "" {
		o.String(key, s)
	}
}

// OptionalMap writes an object whose keys may be any text, and leaves out an empty one.
func (o *Object) OptionalMap(key string, members map[string]string) {
	if len(members) == 0 {
		return
	}
	o.Begin(key, '{')
	for _, name := range slices.Sorted(maps.Keys(members)) {
		o.String("", name)
		o.data[len(o.data)-1] = ':'
		o.String("", members[name])
	}
	o.End('}')
}

// asItIs marks the bytes that a string needs no escape for.
var asItIs = func() (table [256]bool) {
	for c := byte(' '); c <= '~'; c++ {
		table[c] = c != '"' && c != '\\' && c != '<' && c != '>' && c != '&'
	}
	return table
}()

// shortEscapes holds the letter of each escape of two characters.
var shortEscapes = [utf8.RuneSelf]byte{'"': '"', '\\': '\\', '\b': 'b', '\f': 'f', '\n': 'n', '\r': 'r', '\t': 't'}

// String writes text, escaped as by [AppendJSON].
func (o *Object) String(key, s string) {
	o.key(key)
	data := append(o.data, '"') //nolint:gocritic // a local copy stays in registers
	copied := 0
	for i := 0; i < len(s); {
		if asItIs[s[i]] {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		if size == 1 || safe.Hidden(r) {
			data = appendEscape(append(data, s[copied:i]...), r)
			copied = i + size
		}
		i += size
	}
	o.data = append(append(data, s[copied:]...), '"', ',')
}

func appendEscape(dst []byte, r rune) []byte {
	if r < utf8.RuneSelf && shortEscapes[r] != 0 {
		return append(dst, '\\', shortEscapes[r])
	}
	for _, unit := range utf16.AppendRune(make([]uint16, 0, 2), r) {
		dst = hex.AppendEncode(append(dst, `\u`...), []byte{byte(unit >> 8), byte(unit)})
	}
	return dst
}
