package match

import (
	"context"
	"strings"

	"github.com/ensscan/ensscan/internal/link"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// UsersOf returns what stands before the @ of the link that an entry was taken from, if anything does.
func UsersOf(e *store.Entry) []string {
	if user := link.User(e.Original, e.Text); user != "" {
		return []string{user}
	}
	return nil
}

// maxUser is the most bytes before the @ of a link that are searched. A link with more is too complex.
const maxUser = 4 << 10

// searchUsers returns the hits before the @ of a name's links, where a reader takes a brand for the host.
func (p *Protected) searchUsers(ctx context.Context, s Subject) (hits []Hit, complete bool) {
	if p == nil || p.patterns == nil {
		return nil, true
	}
	isSeparator := func(r rune) bool { return r <= ' ' || strings.ContainsRune(`/\?#:@`, r) }
	for _, user := range s.Users {
		if len(user) > maxUser {
			return nil, false
		}
		for piece := range strings.FieldsFuncSeq(user, isSeparator) {
			n := s.Name.Parser().ParseText(strings.Trim(piece, "."))
			found, complete := p.search(ctx, Subject{Name: n, Sensitivity: s.Sensitivity})
			if !complete {
				return nil, false
			}
			for _, hit := range found {
				hit.reason = "its link has " + safe.Quote(piece) + " before the @, where it passes for the host"
				hit.Place, hit.InUser = name.Place{}, true
				hits = append(hits, hit)
			}
		}
	}
	return hits, true
}
