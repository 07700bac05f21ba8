package scripts_test

import (
	"fmt"

	"github.com/ensscan/ensscan/scripts"
)

func Example() {
	for _, text := range []string{"wallet", "w\u0430llet", "nft東京"} {
		fmt.Println(scripts.Resolved(text), scripts.RestrictionLevel(text, nil))
	}
	// Output:
	// Latn ascii-only
	// none minimally-restrictive
	// none highly-restrictive
}
