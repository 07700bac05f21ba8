package audit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/registry"
)

func Example() {
	names := registry.Entries(nil, "wa11et", "ballet", "wallet", "vvallet")
	report, err := audit.Run(context.Background(), names, audit.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, group := range report.Groups {
		for _, member := range group.Members {
			fmt.Println(member.Text, "is", member.Comparison.Level, "to", group.Anchor.Text)
		}
	}
	// Output:
	// wa11et is confusable to wallet
	// vvallet is similar to wallet
}

// Entries can be built by hand, with what is known of each name.
func ExampleRun_owners() {
	owners := map[string]string{"wallet": "0xa", "wa11et": "0xa", "market": "0xb", "rnarket": "0xc"}
	entries := func(yield func(registry.Entry, error) bool) {
		for name, owner := range owners {
			if !yield(registry.Entry{Spelling: confusables.Spelling{Text: name}, Owner: owner}, nil) {
				return
			}
		}
	}
	report, err := audit.Run(context.Background(), entries, audit.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, group := range report.Groups {
		fmt.Println(group.Anchor.Text, group.Members[0].Text, "defensive:", group.Defensive)
	}
	// Output:
	// market rnarket defensive: false
	// wallet wa11et defensive: true
}
