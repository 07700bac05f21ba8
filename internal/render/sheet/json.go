package sheet

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"slices"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/internal/util/pool"
)

var buffers pool.Of[bytes.Buffer]

// AppendJSON appends value on one line. Hidden characters are escaped, as are
// <, > and &, so it is safe in a terminal and inside a script element.
func AppendJSON[T any](dst []byte, value T) ([]byte, error) {
	if record, ok := any(&value).(Appender); ok {
		o := Object{dst}
		record.AppendJSON(&o)
		return o.data[:len(o.data)-1], nil
	}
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
			w := binary.LittleEndian.Uint64(data[i:])
			if (w|(w+0x0101010101010101))&0x8080808080808080 == 0 { // all below DEL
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
			dst = appendEscape(append(dst, data[copied:i]...), r)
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

// WriteJSONList writes records one a line, bare or as an array.
// After an error the array is left open, so that it cannot pass for whole.
func WriteJSONList[T any](w io.Writer, records iter.Seq2[T, error], bare bool) error {
	return WriteJSONViews(w, records, func(record T) T { return record }, bare)
}

// WriteJSONViews is WriteJSONList for the view of each item. Views are made and encoded on every core.
func WriteJSONViews[T, V any](w io.Writer, items iter.Seq2[T, error], view func(T) V, bare bool) error {
	// A bare record is whole with its line break. In an array, the comma before the next ends its line.
	before, after := ",\n", ""
	if bare {
		before, after = "", "\n"
	}
	encode := func(dst [][]byte, chunk []T) (_ [][]byte, err error) {
		data := slices.Grow(dst, 1)[:1][0][:0] // the buffer of an earlier chunk
		for _, item := range chunk {
			if cap(data)-len(data) < len(data)/4 { // append would grow a large buffer in many small steps
				data = slices.Grow(data, len(data))
			}
			data, err = AppendJSON(append(data, before...), view(item))
			if err != nil {
				return nil, err
			}
			data = append(data, after...)
		}
		return append(dst, data), nil
	}
	started := false
	for data, err := range ordered.MapChunks(items, 64, encode) {
		switch {
		case errors.Is(err, ordered.ErrPause):
			err = flush(w)
		case err == nil && len(data) > 0:
			if !started && !bare {
				data[0] = '['
			}
			started = true
			_, err = w.Write(data)
		case err != nil && started && !bare:
			_, _ = io.WriteString(w, "\n") // the first error is the one to report
		}
		if err != nil {
			return err
		}
	}
	if bare {
		return nil
	}
	end := "[]\n"
	if started {
		end = "\n]\n"
	}
	_, err := io.WriteString(w, end)
	return err
}
