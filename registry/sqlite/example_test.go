package sqlite_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/registry/sqlite"
	"github.com/ensscan/ensscan/screen"
)

// Keep the registered names in a file, and let a new one in only if it imitates none of them.
func Example() {
	folder, err := os.MkdirTemp("", "names")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	if err := claim(filepath.Join(folder, "names.db"), "wallet", "wa11et", "market"); err != nil {
		fmt.Println(err)
	}
	// Output:
	// wallet allow true
	// wa11et review false
	// market allow true
}

func claim(path string, names ...string) error {
	ctx := context.Background()
	index, err := sqlite.Open(ctx, path, registry.Options{Create: true})
	if err != nil {
		return err
	}
	defer index.Close()
	s, err := screen.New(screen.Options{Indexes: []*registry.Index{index}})
	if err != nil {
		return err
	}
	for _, name := range names {
		entry := registry.Entry{Spelling: s.Matcher().Spell(name)}
		result, stored, err := s.Claim(ctx, entry, screen.Review)
		if err != nil {
			return err
		}
		fmt.Println(name, result.Verdict, stored)
	}
	return nil
}
