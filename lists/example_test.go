package lists_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/lists"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// Scan a certificate log for imitations of a brand. Use [lists.File] for files.
func Example_brandScan() {
	brands := strings.NewReader("https://www.zorvanex.com/\n")
	feed := strings.NewReader(`{"issuer": {"name": "R3"}, "dns_names": ["*.z0rvanex.com", "meadow.org"]}`)

	ctx := context.Background()
	m, err := confusables.NewMatcher(confusables.Options{Profile: normalize.UTS46})
	if err != nil {
		log.Fatal(err)
	}
	index := registry.New(m)
	_, err = index.Add(ctx, lists.Read(brands, lists.Options{Matcher: m, Protected: true}))
	if err != nil {
		log.Fatal(err)
	}
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
	if err != nil {
		log.Fatal(err)
	}
	for result, err := range s.Scan(ctx, lists.Read(feed, lists.Options{Matcher: m}), screen.Review) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Text, result.Verdict, result.Matches[0].Text)
	}
	// Output: z0rvanex.com block zorvanex.com
}
