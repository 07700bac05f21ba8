package skeleton_test

import (
	"fmt"

	"github.com/ensscan/ensscan/skeleton"
)

func ExampleOf() {
	fmt.Println(skeleton.Of("market"), skeleton.Of("w\u0430ll\u200bet") == skeleton.Of("wa11et"))
	// Output: rnarket true
}
