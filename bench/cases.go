package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/registry/postgres"
	"github.com/ensscan/ensscan/registry/sqlite"
)

// A million cases, of a thousand brands, were first seen over a thousand days.
const (
	caseCount  = 1_000_000
	caseSpread = 1000
	day        = 24 * time.Hour
)

// cases measures the review desk of each store.
func cases() {
	ctx, options := context.Background(), registry.Options{Create: true, Profile: new(normalize.UTS46)}
	header("index", "a page", "of one brand", "of one day", "of a month", "a decision")
	measureCases("memory", registry.New(must(confusables.NewMatcher(confusables.Options{Profile: normalize.UTS46}))))
	dir := must(os.MkdirTemp(work, "db"))
	measureCases("SQLite", must(sqlite.Open(ctx, filepath.Join(dir, "cases.db"), options)))
	check(os.RemoveAll(dir))
	if *postgresURL != "" {
		measureCases("PostgreSQL", must(postgres.Open(ctx, *postgresURL, options)))
		dropTables()
	}
}

func caseName(i int) string { return fmt.Sprintf("n%d.com", i) }

// fillCases stores copies of a real case, under other names, brands, scores and dates.
func fillCases(s *screening.Screener, index *registry.Index) {
	ctx, m := context.Background(), s.Matcher()
	must(index.Add(ctx, registry.Protect(registry.Entries(m, "zorvanex.com"))))
	ignore := func([]screening.Result) error { return nil }
	check(s.WatchWhole(ctx, registry.Entries(m, "z0rvanex-login.com"), new(screening.Tally), ignore))
	model := must(s.Index().CaseOf(ctx, m.Spell("z0rvanex-login.com")))
	var batch []*store.Case
	for i := range caseCount {
		c := model.Clone()
		c.ID, c.Name = store.Raw(caseName(i)), store.Raw(caseName(i))
		c.First.At -= int64(i/caseSpread) * int64(day.Seconds())
		c.Reasons[0].Brand, c.Reasons[0].Score = store.Raw(fmt.Sprint("brand", i%caseSpread)), float64(i%97)/97
		if batch = append(batch, c); len(batch) == caseCount/10 {
			check(s.Index().AddCases(ctx, batch))
			batch = nil
		}
	}
}

func measureCases(title string, index *registry.Index) {
	defer index.Close()
	ctx, s := context.Background(), must(screening.New(screening.Options{Indexes: []*registry.Index{index}}))
	fillCases(s, index)
	fmt.Printf("| %s ", title)
	now, open := time.Now(), []store.State{store.CaseOpen}
	for _, filter := range []store.Filter{{}, {Brand: "brand7"}, {Since: now.Add(-day)}, {Since: now.Add(-30 * day)}} {
		var after store.Place
		printTimes(func(int) { // as the service does
			page := must(s.Index().Page(ctx, open, filter, after, 50))
			must(s.Index().CountCases(ctx, open, filter, 10_000))
			after = *page.Next
		})
	}
	printTimes(func(i int) {
		must(s.Decide(ctx, screening.Order{Name: s.Matcher().Spell(caseName(i)), State: store.CaseAllowed, Author: "a"}))
	})
	fmt.Println("|")
}

// printTimes prints the median and the worst of 15 runs.
func printTimes(action func(run int)) {
	times := make([]time.Duration, 15)
	for i := range times {
		start := time.Now()
		action(i)
		times[i] = time.Since(start)
	}
	slices.Sort(times)
	fmt.Printf("| %.1f ms (%.1f) ", milliseconds(times[len(times)/2]), milliseconds(times[len(times)-1]))
}

func dropTables() {
	const tables = "ensscan_meta, ensscan_names, ensscan_keys, ensscan_cases, ensscan_queue, ensscan_reserved"
	run("psql", *postgresURL, "-c", "DROP TABLE IF EXISTS "+tables, "-c", "CHECKPOINT")
}
