package confusables_test

import (
	"fmt"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/scripts"
)

func ExampleCompare() {
	c := confusables.Compare("market", "rn\u0430rket")
	fmt.Println(c.Level, c.Class)
	for _, span := range c.Spans {
		fmt.Println(span.Reason())
	}
	// Output:
	// confusable mixed-script
	// rn for m
	// а for a (U+0430 CYRILLIC SMALL LETTER A)
}

func ExampleMatcher_Variants() {
	for _, v := range new(confusables.Matcher).Variants("wall", 2) {
		fmt.Println(v.Name, v.Comparison.Level)
	}
	// Output:
	// wa1l confusable
	// wal1 confusable
}

func ExampleBasicMap() {
	m := confusables.BasicMap("scope", scripts.AllowedCharacters()).Filter()
	fmt.Println(m.Scripts())
	for s := range m.Strings(scripts.Cyrillic) {
		fmt.Printf("%+q\n", s)
		break
	}
	// Output:
	// Cyrl Latn Zyyy
	// "\u0455\u0441\u043e\u0440\u0435"
}
