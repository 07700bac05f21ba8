package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
)

// ValueKind is the type of a JSON value.
type ValueKind uint8

// The kinds of value.
const (
	Null ValueKind = iota
	String
	// Literal is a number, true or false.
	Literal
	List
	Nested
)

// Value is a JSON value. Text is exact, as in files: a lone surrogate stays apart from U+FFFD.
type Value struct {
	Kind  ValueKind
	Text  string
	Items []Value
}

// Member is one key of an object.
type Member struct {
	Key string
	Value
}

// Object reads a request's body, which is one JSON object. It refuses a repeated key, whose
// value other readers of the same request might choose differently.
func Object(data []byte) ([]Member, error) {
	const maxMembers = 64
	s := scanner{r: bufio.NewReaderSize(bytes.NewReader(data), min(max(len(data), 256), sampleSize))}
	var members []Member
	err := s.object(func(key string) error {
		if slices.ContainsFunc(members, func(m Member) bool { return m.Key == key }) {
			return s.errorf("the key %+.40q is repeated", key)
		}
		if len(members) == maxMembers {
			return s.errorf("there are more than %d keys", maxMembers)
		}
		value, err := s.value()
		members = append(members, Member{key, value})
		return err
	})
	if err != nil {
		return nil, err
	}
	if _, err := s.peek(); !errors.Is(err, io.EOF) {
		return nil, s.errorf("there is more after the object")
	}
	return members, nil
}

func (s *scanner) value() (Value, error) {
	first, err := s.next()
	switch {
	case err != nil:
		return Value{}, err
	case first == '{':
		return Value{Kind: Nested}, s.skip()
	case first == '[':
		list := Value{Kind: List}
		err := s.array(func() error {
			item, err := s.value()
			list.Items = append(list.Items, item)
			return err
		})
		return list, err
	}
	text, present, err := s.scalar()
	switch {
	case first == '"':
		return Value{Kind: String, Text: text}, err
	case present:
		return Value{Kind: Literal, Text: text}, err
	}
	return Value{}, err
}
