package screen_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

func Example() {
	ctx, m := context.Background(), new(confusables.Matcher)
	index := registry.New(m)
	if _, err := index.Add(ctx, registry.Entries(m, "wallet", "market")); err != nil {
		log.Fatal(err)
	}
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := s.Check(ctx, "rnarket.eth")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, result.Findings[0].Message)
	// Output: review looks like "market" (confusable): rn for m
}
