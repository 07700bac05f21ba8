package main

import (
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/punycode"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

func filled(unit string, size int) string { return strings.Repeat(unit, size/len(unit)) }

// checking screens a name under every profile, against a registry that holds a near copy of it.
func checking(name func(size int) string) func(int) func() {
	return func(size int) func() {
		text := name(size)
		return func() {
			for _, profile := range normalize.Profiles() {
				m := must(confusables.NewMatcher(confusables.Options{Profile: profile}))
				index := registry.New(m)
				must(index.Add(context.Background(), registry.Entries(m, "\u200b"+text)))
				s := must(screen.New(screen.Options{Indexes: []*registry.Index{index}}))
				sink += len(must(s.Check(context.Background(), text)).Matches)
			}
		}
	}
}

func comparing(a, b string) func(int) func() {
	return func(size int) func() {
		x, y := strings.Repeat(a, size/len(b)), filled(b, size)
		return func() { sink += len(confusables.Compare(x, y).Spans) }
	}
}

// spellings returns n spellings of one word in i, l and 1.
func spellings(n int) []string {
	names := make([]string, n)
	for i := range names {
		word := []byte("w___________t")
		for at, rest := 1, i; at < len(word)-1; at, rest = at+1, rest/3 {
			word[at] = "li1"[rest%3]
		}
		names[i] = string(word)
	}
	return names
}

func worst() {
	const mebibyte = 1 << 20
	ctx, m := context.Background(), new(confusables.Matcher)
	marks := func(n int) string { return "a" + filled("\u0301\u0323\u0334", n) }
	emoji := func(n int) string { return filled("\U0001F468\U0001F3FB\u200d\U0001F4BB\u2764\ufe0f", n) }
	brackets := func(n int) string {
		return filled(strings.Repeat("(", 60)+"\u05d0a1"+strings.Repeat(")", 60)+"\u2067[\u0627]\u2069", n)
	}
	encoded := func(n int) string { return "xn--" + punycode.Encode(filled("\u0436\u0434\u0431\u0430a", 2*n)) }
	labels := func(n int) string { return filled("\u0430.\u05d0.1.", n) + "eth" }
	twin := func(n int) string { return filled("\u0430\u0440\u0435\u04cf", n) }
	header("case", "a tenth", "full size", "ratio")
	for _, c := range []struct {
		title   string
		size    int
		prepare func(size int) func()
	}{
		{"1 MiB of marks", mebibyte, checking(marks)},
		{"1 MiB of emoji", mebibyte, checking(emoji)},
		{"1 MiB of brackets and right-to-left text", mebibyte, checking(brackets)},
		{"1 MiB of Punycode", mebibyte, checking(encoded)},
		{"1 MiB of labels", mebibyte, checking(labels)},
		{"1 MiB with a whole-script twin", mebibyte, checking(twin)},
		{"two 1 MiB names, unlike everywhere", mebibyte, comparing("ab", "xy")},
		{"two 1 MiB names, alike and different everywhere", mebibyte, comparing("mlo", "rn1\u043e")},
		{"audit of 100,000 names under one key", 100_000, func(n int) func() {
			names := spellings(n)
			return func() {
				report := must(audit.Run(ctx, registry.Entries(m, names...), audit.Options{}))
				sink += report.Summary.Members
			}
		}},
		{"pairs of the same", 100_000, func(n int) func() {
			names := spellings(n)
			return func() { sink += must(audit.Pairs(ctx, registry.Entries(m, names...), audit.Options{})).Len() }
		}},
		{"one check against the same", 100_000, func(n int) func() {
			index := registry.New(m)
			must(index.Add(ctx, registry.Entries(m, spellings(n)...)))
			s := must(screen.New(screen.Options{Indexes: []*registry.Index{index}}))
			return func() { sink += must(s.Check(ctx, "wII1IIlIIIIIt")).MoreMatches }
		}},
	} {
		var best [2]float64
		for i, size := range []int{c.size / 10, c.size} {
			work := c.prepare(size)
			best[i] = math.Inf(1)
			for range 3 {
				start := time.Now()
				work()
				best[i] = min(best[i], milliseconds(time.Since(start)))
			}
		}
		fmt.Printf("| %s | %.0f ms | %.0f ms | %.1f |\n", c.title, best[0], best[1], best[1]/best[0])
	}
}
