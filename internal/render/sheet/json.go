package sheet

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"io"
	"iter"
	"slices"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/internal/util/pool"
)

var buffers pool.Of[bytes.Buffer]

// AppendJSON appends value on one line. Hidden characters are escaped, as are
// <, > and &, so it is safe in a terminal and inside a script element.
func AppendJSON[T any](dst []byte, value T) ([]byte, error) {
	buffer := buffers.Get()
	defer buffers.Put(buffer)
	buffer.Reset()
	if err := json.NewEncoder(buffer).Encode(value); err != nil {
		return dst, err
	}
	data := bytes.TrimSuffix(buffer.Bytes(), []byte("\n"))
	dst = slices.Grow(dst, len(data)+len(data)/16+1)
	copied := 0
	for i := 0; i < len(data); {
		if i+8 <= len(data) {
			if w := binary.LittleEndian.Uint64(
				data[i:],
			); (w|(w+0x0101010101010101))&0x8080808080808080 == 0 { // all below DEL
				i += 8
				continue
			}
		}
		if data[i] < 0x7F {
			i++
			continue
		}
		r, size := utf8.DecodeRune(data[i:])
		if safe.Hidden(r) {
			dst = append(dst, data[copied:i]...)
			for _, unit := range utf16.AppendRune(make([]uint16, 0, 2), r) {
				dst = hex.AppendEncode(append(dst, `\u`...), []byte{byte(unit >> 8), byte(unit)})
			}
			copied = i + size
		}
		i += size
	}
	return append(dst, data[copied:]...), nil
}

// WriteJSON writes one value and a line break.
func WriteJSON[T any](w io.Writer, value T) error {
	data, err := AppendJSON(nil, value)
	if err == nil {
		_, err = w.Write(append(data, '\n'))
	}
	return err
}

// WriteJSONList writes records one a line, bare or as an array. After an error the array is left open, so that it cannot pass for whole.
func WriteJSONList[T any](w io.Writer, records iter.Seq2[T, error], bare bool) error {
	return WriteJSONViews(w, records, func(record T) T { return record }, bare)
}

// WriteJSONViews is WriteJSONList for the view of each item. Views are made and encoded on every core.
func WriteJSONViews[T, V any](w io.Writer, items iter.Seq2[T, error], view func(T) V, bare bool) error {
	before, between, after := "[\n", ",\n", "[]\n"
	if bare {
		before, between, after = "", "\n", ""
	}
	for data, err := range ordered.Map(items, 256, func(item T) ([]byte, error) { return AppendJSON(nil, view(item)) }) {
		if err != nil {
			if before == between {
				_, _ = io.WriteString(w, "\n") // the first error is the one to report
			}
			return err
		}
		if _, err := io.WriteString(w, before); err != nil {
			return err
		}
		if _, err := w.Write(data); err != nil {
			return err
		}
		before, after = between, "\n]\n"
		if bare {
			after = "\n"
		}
	}
	_, err := io.WriteString(w, after)
	return err
}
