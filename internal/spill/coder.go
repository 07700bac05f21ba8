package spill

import (
	"encoding/binary"
	"math"
	"time"
)

// Coder writes values or reads them back, so that one function describes both for a type:
//
//	func codePoint(c *spill.Coder, p *point) {
//		spill.Number(c, &p.x)
//		spill.String(c, &p.label)
//	}
//
// The bytes are read only by the process that wrote them, and are no stored format.
type Coder struct {
	// Out is what has been written.
	Out []byte

	in        string
	isReading bool
}

// Reading returns a Coder that reads data. The strings that it gives are parts of that.
func Reading(data string) *Coder { return &Coder{in: data, isReading: true} }

// IsReading is false for a Coder that writes.
func (c *Coder) IsReading() bool { return c.isReading }

// AtEnd reports whether all has been read.
func (c *Coder) AtEnd() bool { return c.in == "" }

func (c *Coder) readNumber() (n uint64) {
	if c.in != "" && c.in[0] < 0x80 { // most are one byte
		n, c.in = uint64(c.in[0]), c.in[1:]
		return n
	}
	for i := range len(c.in) {
		n |= uint64(c.in[i]&0x7F) << (7 * i)
		if c.in[i] < 0x80 {
			c.in = c.in[i+1:]
			break
		}
	}
	return n
}

type integer interface {
	~int | ~int64 | ~uint8 | ~uint32 | ~uint64
}

// Number takes the least space if it is small and not negative.
func Number[T integer](c *Coder, n *T) {
	if c.isReading {
		*n = T(c.readNumber())
	} else {
		c.Out = binary.AppendUvarint(c.Out, uint64(*n))
	}
}

// String codes any bytes.
func String[T ~string](c *Coder, s *T) {
	if !c.isReading {
		c.Out = append(binary.AppendUvarint(c.Out, uint64(len(*s))), *s...)
		return
	}
	size := c.readNumber()
	size = min(size, uint64(len(c.in)))
	*s, c.in = T(c.in[:size]), c.in[size:]
}

// Flags codes up to 64 of them as one number.
func Flags(c *Coder, flags ...*bool) {
	var bits uint64
	for i, flag := range flags {
		if *flag {
			bits |= 1 << i
		}
	}
	Number(c, &bits)
	for i := 0; c.isReading && i < len(flags); i++ {
		*flags[i] = bits>>i&1 != 0
	}
}

// Float keeps every bit.
func Float(c *Coder, f *float64) {
	bits := math.Float64bits(*f)
	Number(c, &bits)
	if c.isReading {
		*f = math.Float64frombits(bits)
	}
}

// Time keeps the instant, and the offset of the zone.
func Time(c *Coder, t *time.Time) {
	isSet := !t.IsZero()
	Flags(c, &isSet)
	if !isSet {
		return
	}
	_, offset := t.Zone()
	seconds, nanoseconds, isLocal := t.Unix(), t.Nanosecond(), t.Location() == time.Local
	Number(c, &seconds)
	Number(c, &nanoseconds)
	Number(c, &offset)
	Flags(c, &isLocal)
	switch {
	case !c.isReading:
	case isLocal:
		*t = time.Unix(seconds, int64(nanoseconds))
	case offset == 0:
		*t = time.Unix(seconds, int64(nanoseconds)).UTC()
	default:
		*t = time.Unix(seconds, int64(nanoseconds)).In(time.FixedZone("", offset))
	}
}

// Slice reads an empty one back as nil.
func Slice[S ~[]T, T any](c *Coder, s *S, each func(*Coder, *T)) {
	count := len(*s)
	Number(c, &count)
	if c.isReading && count > 0 {
		*s = make(S, min(count, len(c.in)))
	}
	for i := range *s {
		each(c, &(*s)[i])
	}
}

// Pointer codes a value that may be missing.
func Pointer[T any](c *Coder, p **T, value func(*Coder, *T)) {
	isSet := *p != nil
	Flags(c, &isSet)
	if isSet && c.isReading {
		*p = new(T)
	}
	if isSet {
		value(c, *p)
	}
}
