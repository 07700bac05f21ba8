package normalize_test

import (
	"errors"
	"fmt"

	"github.com/ensscan/ensscan/normalize"
)

func Example() {
	name, err := normalize.ENSIP15.Normalize("Vitalik.ETH")
	fmt.Println(name, err)
	fmt.Println(normalize.Namehash(name))
	fmt.Println(normalize.Labelhash("eth"))
	// Output:
	// vitalik.eth <nil>
	// 0xee6c4522aab0003e8d14cd40a6af439055fd2577951148c14b6cea9a53475835
	// 0x4f5b812789fc606be1b3b16908db13fc7a9adf7ca72641f84d75b47069d3d7f0
}

func ExampleError() {
	_, err := normalize.ENSIP15.Normalize("w\u0430llet.eth")
	fmt.Println(errors.Is(err, normalize.ErrMixture), err)
	if e, ok := errors.AsType[*normalize.Error](err); ok {
		fmt.Println(e.Suggestion())
	}
	// Output:
	// true label 1, byte 1: U+0430 CYRILLIC SMALL LETTER A cannot be mixed with Latin text
	// wallet.eth true
}

func ExampleProfile_Tokens() {
	for token := range normalize.ENSIP15.Tokens("Ab\u00ad\u2764\ufe0f.!") {
		fmt.Printf("%d-%d %v %+q\n", token.Start, token.End, token.Kind, token.Output)
	}
	// Output:
	// 0-1 mapped "a"
	// 1-2 valid "b"
	// 2-4 ignored ""
	// 4-10 emoji "\u2764"
	// 10-11 stop "."
	// 11-12 disallowed "!"
}

func ExampleProfile_Labels() {
	for _, label := range normalize.ENSIP15.Labels("café.💩.𓃵.eth") {
		fmt.Println(label.Type)
	}
	// Output:
	// Latin
	// Emoji
	// Restricted[Egyp]
	// ASCII
}

func ExampleProfile_Contains() {
	fmt.Println(normalize.ENSIP15.Contains("Café.eth", "FE"))
	fmt.Println(normalize.ENSIP15.Fragment("A_--"))
	// Output:
	// true <nil>
	// a_-- <nil>
}

func ExampleProfile_ToASCII() {
	fmt.Println(normalize.UTS46.ToASCII("Bücher.de"))
	// Output: xn--bcher-kva.de <nil>
}
