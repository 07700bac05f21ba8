package audit_test

import (
	"runtime"
	"strconv"
	"testing"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/registry"
)

func TestRepeatsCostOnlyACount(t *testing.T) {
	const rows, mostBytes = 1_000_000, 30 << 20
	for _, distinct := range []int{1, 5000} {
		names := make([]registry.Entry, distinct)
		for i := range names {
			names[i] = registry.Entry{Spelling: ens.Spell("Wa11et" + strconv.Itoa(i)), Owner: "0xa", File: "names.txt"}
		}
		entries := func(yield func(registry.Entry, error) bool) {
			for i := range rows {
				e := names[i%distinct]
				e.Row = i + 1
				if !yield(e, nil) {
					return
				}
			}
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		s := run(t, entries, audit.Options{}).Summary
		runtime.ReadMemStats(&after)
		cost := after.TotalAlloc - before.TotalAlloc
		isCostly := cost > mostBytes && !testenv.Race // the race detector empties pools at random
		if s.Names != distinct || s.Entries != rows || s.Duplicates != rows-distinct || isCostly {
			t.Errorf("%d names took %d MB: %+v", distinct, cost>>20, s)
		}
	}
}
