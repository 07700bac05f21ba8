package audit

import (
	"context"
	"maps"
	"slices"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/registry"
)

// userSets holds what stands before the @ of the links to each registration.
type userSets map[string]map[string]bool

func (a *auditor) noteUsers(e *registry.Entry) {
	for _, user := range match.UsersOf(e) {
		registration := a.parser.Parse(e.Spelling).Registration()
		if a.input.users[registration] == nil {
			a.input.users[registration] = map[string]bool{}
		}
		a.input.users[registration][user] = true
	}
}

// searchUsers examines every name again if any link had a user, as that may have come after its host was examined.
func (a *auditor) searchUsers(ctx context.Context) error {
	if len(a.input.users) == 0 || len(a.protected.Listings()) == 0 {
		return nil
	}
	a.users = make(map[string][]string, len(a.input.users))
	for registration, users := range a.input.users {
		a.users[registration] = slices.Sorted(maps.Keys(users))
	}
	return a.examineAgain(ctx)
}
