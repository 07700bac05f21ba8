package screen_test

import (
	"context"
	"errors"
	"sync"
	"testing"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// interrupted is an index in memory that lets a test act just after a look-up.
type interrupted struct {
	store.Backend
	afterLookup func()
}

func (d *interrupted) Lookup(ctx context.Context, fingerprint string, probe store.Probe) (store.Found, error) {
	defer d.afterLookup()
	return d.Backend.Lookup(ctx, fingerprint, probe)
}

func (*interrupted) Init(_ context.Context, fresh *store.Meta) (store.Meta, error) {
	return *fresh, nil
}

func (*interrupted) Writable() bool { return true }

func (*interrupted) Rebuild(context.Context, store.Meta, func(store.Tx, []store.Record) error) error {
	return errors.ErrUnsupported
}

func TestAClaimSeesANameThatWasProtectedOnItsWay(t *testing.T) {
	db := &interrupted{store.NewMemory(nil).Backend(), func() {}}
	index, err := registry.Open(t.Context(), db, registry.Options{Create: true})
	testenv.Must(t, err)
	m := index.Matcher()
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
	testenv.Must(t, err)
	check(t, s, "one")
	check(t, s, "two") // it now holds the protected names, which are none

	// The claim has read the revision, and not yet stored anything, when the name is protected.
	db.afterLookup = sync.OnceFunc(func() {
		_, err := index.Add(t.Context(), registry.Protect(registry.Entries(m, "zorvanex")))
		testenv.Must(t, err)
	})
	claimed := registry.Entry{Spelling: m.Spell("zorvanex-login")}
	r, stored, err := s.Claim(t.Context(), claimed, screen.Review)
	if stored || err != nil || !r.Has(screen.ContainsProtected) {
		t.Errorf("stored %v with %v, %v", stored, r.Findings, err)
	}
}
