package asked

import (
	"fmt"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/registry"
)

// Claim returns the entry of a claim, dated now. The expiry may be empty.
func Claim(m *confusables.Matcher, name, owner, expiry string) (registry.Entry, error) {
	e := registry.Entry{Spelling: m.Spell(name), Owner: owner, Date: time.Now()}
	if expiry == "" {
		return e, nil
	}
	var ok bool
	e.Expiry, ok = input.Time(expiry)
	switch {
	case !ok:
		return e, fmt.Errorf("the expiry %+.40q is no date; write it as 2030-01-31, or in Unix seconds", expiry)
	case !e.Expiry.After(e.Date):
		return e, fmt.Errorf("the expiry %+.40q has already passed", expiry)
	}
	return e, nil
}
