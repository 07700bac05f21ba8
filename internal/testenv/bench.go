package testenv

import "testing"

// EachName times work on the corpus's labels in turn, so that an operation is one name.
func EachName(b *testing.B, work func(name string)) {
	names := Corpus(b)
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		work(names[i%len(names)])
	}
}
