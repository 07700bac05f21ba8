package view

import (
	"fmt"
	"testing"
)

func TestWhereOnlyTheLabelIsSharedTheRestIsMarked(t *testing.T) {
	like := Likeness{ShownA: "tailspin", ShownB: "tailspin"}
	for name, want := range map[string]string{
		"TAILSPIN.net":           "[[8 11]] [[8 12]]",
		"mytailspin.tailspin.io": "[] [[0 11]]",
	} {
		a, b := like.names("tailspin.io", name)
		if got := fmt.Sprint(a.Marks, b.Marks); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}
