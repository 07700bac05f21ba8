package input

import (
	"errors"
	"iter"
)

// Pairs yields each two-name array in a JSON file: the elements of an array, or one a line.
func (r *Reader) Pairs(path string) iter.Seq2[[2]string, error] {
	return func(yield func([2]string, error) bool) {
		f := &file{Reader: r, name: path}
		err := f.withContent(path, func(c *content) error {
			if err := c.decode(r.Encoding); err != nil {
				return err
			}
			s := &scanner{r: c.Reader}
			return s.values(func(byte) error { return s.pairs(yield) })
		})
		if err != nil && !errors.Is(err, errStopped) {
			yield([2]string{}, err)
		}
	}
}

// pairs reads one array, which is a pair or holds pairs.
func (s *scanner) pairs(yield func([2]string, error) bool) error {
	const shape = `expected an array of pairs, as in [["wallet", "wa11et"]]`
	if c, _ := s.peek(); c != '[' {
		return s.errorf(shape)
	}
	var names []string
	err := s.array(func() error {
		switch c, err := s.next(); {
		case err != nil:
			return err
		case c != '"' && len(names) == 0 && s.depth == 1:
			return s.pairs(yield)
		case c != '"' || len(names) == 2:
			return s.errorf(shape)
		}
		name, err := s.text()
		names = append(names, name)
		return err
	})
	switch {
	case err != nil || len(names) == 0 && s.depth == 0:
		return err
	case len(names) != 2:
		return s.errorf(shape)
	case !yield([2]string(names), nil):
		return errStopped
	}
	return nil
}
