package spill_test

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

var words = spill.Kind[string]{
	Compare: cmp.Compare[string],
	Code:    spill.String[string],
	Weight:  func(word string) int { return 16 + len(word) },
}

func TestASorterGivesTheSameOrderAtAnyLimit(t *testing.T) {
	random := rand.New(rand.NewPCG(24, 2))
	items := []string{"", strings.Repeat("\xFF", 100_000)}
	for range 5000 {
		items = append(items, fmt.Sprint(random.IntN(3000)))
	}
	for _, limit := range []int64{1, 2000, 100_000, math.MaxInt64} {
		space := &spill.Space{Dir: t.TempDir()}
		sorter := spill.NewSorter(space, limit, words)
		var adding sync.WaitGroup
		for lot := range slices.Chunk(items, 50) {
			adding.Go(func() {
				if err := sorter.Add(lot...); err != nil {
					t.Error(err)
				}
			})
		}
		adding.Wait()
		for range 2 {
			got, err := ordered.Collect(sorter.All())
			if err != nil || sorter.Len() != len(items) || !slices.Equal(got, slices.Sorted(slices.Values(items))) {
				t.Errorf("at a limit of %d: %d items, %v", limit, len(got), err)
			}
		}
		space.Close()
		if left, _ := os.ReadDir(space.Dir); len(left) > 0 {
			t.Errorf("%v is left behind", left)
		}
	}
}

func TestOnlyWhatIsPastTheLimitNeedsTheDisk(t *testing.T) {
	space := &spill.Space{Dir: filepath.Join(t.TempDir(), "missing")}
	sorter, texts := spill.NewSorter(space, 100, words), space.NewTexts(5)
	testenv.Must(t, sorter.Add("a"))
	_, err := texts.Put([]byte("short"))
	testenv.Must(t, err)
	_, err = texts.Put([]byte("more"))
	for _, err := range []error{err, sorter.Add(strings.Repeat("b", 100))} {
		if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), space.Dir) {
			t.Errorf("got %v", err)
		}
	}
}

func TestAFailedReadIsNeverAShorterList(t *testing.T) {
	space := &spill.Space{Dir: t.TempDir()}
	sorter := spill.NewSorter(space, 1, words)
	testenv.Must(t, sorter.Add("a", "b"))
	space.Close()
	if _, err := ordered.Collect(sorter.All()); !errors.As(err, new(*spill.Error)) {
		t.Errorf("got %v", err)
	}
}

func TestTimesComeBackAsTheyWere(t *testing.T) {
	for _, want := range []time.Time{
		{},
		time.Unix(0, 0).UTC(),
		time.Date(1901, 2, 3, 4, 5, 6, 7, time.FixedZone("", -5*3600)),
		time.Date(9999, 1, 1, 0, 0, 0, 0, time.Local),
	} {
		var c spill.Coder
		spill.Time(&c, &want)
		var got time.Time
		spill.Time(spill.Reading(string(c.Out)), &got)
		if got.Format(time.RFC3339Nano) != want.Format(time.RFC3339Nano) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
