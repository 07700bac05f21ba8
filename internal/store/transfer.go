package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// Extra is one thing that an index holds beside its names. Its JSON is a stored format.
type Extra struct {
	Settings *Settings   `json:"settings,omitempty"`
	Pair     *storedPair `json:"pair,omitempty"`
	Reserved *Raw        `json:"reserved,omitempty"`
	Case     *Case       `json:"case,omitempty"`
	Sync     *Synced     `json:"sync,omitempty"`
}

// Settings are those that an index was created with.
type Settings struct {
	Profile string `json:"profile"`
	Parent  string `json:"parent"`
}

// Synced is a sync's cursor, and the number of names in the export. With fewer, the cursor would be a lie.
type Synced struct {
	Cursor string `json:"cursor"`
	Names  int    `json:"names"`
}

// Line is a line of an export. Its extras have nothing to do with its name. They ride on the names' lines, because
// programs take every line for a name. A line has none only if there are too few names to carry them all.
type Line struct {
	Record *Record
	Extras []Extra
}

const extrasPerLine = 100

// HasExtras is false for an index of nothing but names.
func (x *Index) HasExtras(ctx context.Context) (bool, error) {
	cursor, err := x.Cursor(ctx)
	reserved, reservedErr := x.Reserved(ctx)
	cases, casesErr := x.CountCases(ctx, States[:], Filter{}, 1)
	count := len(cursor) + len(x.Matcher().Options().Pairs) + len(reserved) + cases
	return count > 0, errors.Join(err, reservedErr, casesErr)
}

// extras yields all of them but the cursor, the settings first.
func (x *Index) extras(ctx context.Context) iter.Seq2[Extra, error] {
	options := x.Matcher().Options()
	few := []Extra{{Settings: &Settings{options.Profile.String(), options.Parent}}}
	for _, pair := range options.Pairs {
		few = append(few, Extra{Pair: new(storedPair(pair))})
	}
	reserved, err := x.Reserved(ctx)
	if err != nil {
		return func(yield func(Extra, error) bool) { yield(Extra{}, err) }
	}
	for _, word := range reserved {
		few = append(few, Extra{Reserved: new(Raw(word))})
	}
	cases := ordered.Each(x.AllCases(ctx, false), func(c *Case) Extra { return Extra{Case: c} })
	return ordered.Concat(ordered.Of(few...), cases)
}

// Export yields all that an index holds. Two that hold the same give the same lines.
func (x *Index) Export(ctx context.Context) iter.Seq2[Line, error] {
	return func(yield func(Line, error) bool) {
		// The cursor is read first and written last, so that it is never ahead of the names.
		cursor, err := x.Cursor(ctx)
		if err != nil {
			yield(Line{}, err)
			return
		}
		var last *Line
		names := 0
		for line, err := range x.lines(ctx) {
			if err != nil {
				yield(Line{}, err)
				return
			}
			if last != nil && !yield(*last, nil) {
				return
			}
			last = &line
			if line.Record != nil {
				names++
			}
		}
		if cursor != "" {
			last.Extras = append(last.Extras, Extra{Sync: &Synced{cursor, names}})
		}
		yield(*last, nil)
	}
}

// lines yields at least one, as there are always the settings.
func (x *Index) lines(ctx context.Context) iter.Seq2[Line, error] {
	return func(yield func(Line, error) bool) {
		next, stop := iter.Pull2(x.extras(ctx))
		defer stop()
		take := func() (extras []Extra, err error) {
			for len(extras) < extrasPerLine {
				extra, err, ok := next()
				if !ok || err != nil {
					return extras, err
				}
				extras = append(extras, extra)
			}
			return extras, nil
		}
		for r, readErr := range x.All(ctx, Selection{InOrder: true}) {
			extras, err := take()
			if err = cmp.Or(readErr, err); !yield(Line{&r, extras}, err) || err != nil {
				return
			}
		}
		for {
			extras, err := take()
			if len(extras) == 0 && err == nil || !yield(Line{Extras: extras}, err) || err != nil {
				return
			}
		}
	}
}

// Import takes the extras of an export into an index.
type Import struct {
	Index *Index
	// Cases and Reserved count what has been read.
	Cases, Reserved int

	cases    []*Case
	reserved []string
	pairs    []confusables.Pair
	synced   *Synced
}

// Add takes one, as JSON.
func (im *Import) Add(ctx context.Context, extra []byte) error {
	var e Extra
	err := json.Unmarshal(extra, &e)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok { // its message is about Go's types
		return fmt.Errorf("the export is damaged: it has an unexpected %s in index_extras %+q", wrong.Value, wrong.Field)
	}
	if err != nil {
		return fmt.Errorf("the export is damaged: %w", err)
	}
	switch profile := im.Index.Matcher().Options().Profile.String(); {
	case e.Settings != nil && e.Settings.Profile != profile:
		return fmt.Errorf("the export is of an index of %+.20q names, and this one holds %s", e.Settings.Profile, profile)
	case e.Settings != nil:
	case e.Pair != nil:
		im.pairs = append(im.pairs, confusables.Pair(*e.Pair))
	case e.Reserved != nil:
		im.reserved = append(im.reserved, string(*e.Reserved))
		im.Reserved++
	case e.Case != nil:
		return im.addCase(ctx, e.Case)
	case e.Sync != nil:
		im.synced = e.Sync
	default:
		return errors.New("the export holds something that this release does not know; a newer one may have written it")
	}
	return nil
}

func (im *Import) addCase(ctx context.Context, c *Case) error {
	if err := c.Check(); err != nil {
		return err
	}
	im.cases = append(im.cases, c)
	im.Cases++
	if len(im.cases) < 10*casePage {
		return nil
	}
	return im.storeCases(ctx)
}

func (im *Import) storeCases(ctx context.Context) error {
	cases := im.cases
	im.cases = nil
	if len(cases) == 0 {
		return nil
	}
	return im.Index.AddCases(ctx, cases)
}

// Finish stores the rest, once the given number of names have been. It returns why it left out a cursor, if it did.
func (im *Import) Finish(ctx context.Context, names int) (note string, err error) {
	if err := im.storeCases(ctx); err != nil {
		return "", err
	}
	if len(im.reserved) > 0 {
		if _, err := im.Index.Reserve(ctx, im.reserved); err != nil {
			return "", err
		}
	}
	switch {
	case im.synced == nil:
		return "", nil
	case names < im.synced.Names:
		return "the export lacks some of its names, so its sync cursor was left out", nil
	}
	err = im.Index.Update(ctx, []int64{CursorLock}, func(tx Tx) error {
		own, err := tx.Cursor(ctx)
		if own != "" && own != im.synced.Cursor {
			note = "the index has been synced itself, and keeps its own cursor"
		}
		if err != nil || own != "" {
			return err
		}
		return tx.SetCursor(ctx, im.synced.Cursor)
	})
	return note, err
}

// Pairs returns the index's custom pairs with those of the export, or nil if it has all of them.
func (im *Import) Pairs() []confusables.Pair {
	own := im.Index.Matcher().Options().Pairs
	all := slices.Clone(own)
	for _, pair := range im.pairs {
		if !slices.Contains(own, pair) {
			all = append(all, pair)
		}
	}
	if len(all) == len(own) {
		return nil
	}
	return all
}
