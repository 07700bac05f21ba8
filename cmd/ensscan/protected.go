package main

import (
	"fmt"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/registry"
)

// protectedEntries yields the names of --protect.
func (a *app) protectedEntries(m *confusables.Matcher) entrySeq {
	return func(yield func(registry.Entry, error) bool) {
		for _, path := range a.protected {
			isOfUse := !a.refusesEmpty
			for e, err := range registry.Protect(a.sideEntries(m, protectedList, []string{path})) {
				isOfUse = isOfUse || err == nil && whyUseless((*name.Name)(readAs(m, protectedList, &e))) == ""
				if !yield(e, err) || err != nil {
					return
				}
			}
			if !isOfUse {
				yield(registry.Entry{}, fmt.Errorf("%s: there is no name to protect in it", path))
				return
			}
		}
	}
}

// readReserved returns the words of --reserved.
func (a *app) readReserved(m *confusables.Matcher) ([]string, error) {
	var all []string
	for _, path := range a.reserved {
		words, err := reservedWords(m, a.sideEntries(m, protectedList, []string{path}))
		if err != nil {
			return nil, err
		}
		if len(words) == 0 && a.refusesEmpty {
			return nil, fmt.Errorf("%s: there is no word to reserve in it", path)
		}
		all = append(all, words...)
	}
	return all, nil
}

// reservedWords returns the words of a list, mapped. One may be written with the parent, as in "admin.eth".
func reservedWords(m *confusables.Matcher, entries entrySeq) ([]string, error) {
	options := m.Options()
	var words []string
	for e, err := range entries {
		if err != nil {
			return nil, err
		}
		word := strings.TrimSuffix(options.Profile.Map(e.Text), "."+options.Parent)
		if word == "" || strings.Contains(word, ".") {
			err := fmt.Errorf("%s cannot be reserved, as it is not one label", safe.Quote(e.Text))
			if e.File != "" {
				err = fmt.Errorf("%s: line %d: %w", e.File, e.Row, err)
			}
			return nil, err
		}
		words = append(words, word)
	}
	return words, nil
}
