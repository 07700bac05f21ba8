package main

import (
	"cmp"
	"errors"
	"math"
	"os"
	"runtime/debug"
	"strconv"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/machine"
)

type memoryFlags struct {
	memory  size
	tempDir string
}

func (a *app) addMemoryFlags(cmd *cobra.Command) {
	const usage = "use about this much memory, as in 500MB, and temporary files past it (default half of what there is)"
	cmd.Flags().Var(&a.memory, "memory", usage)
	cmd.Flags().StringVar(&a.tempDir, "temp-dir", "", "keep temporary files in `FOLDER` (default the system's)")
}

// size is a flag's number of bytes.
type size int64

func (s *size) Type() string { return "SIZE" }

func (s *size) String() string {
	if *s == 0 {
		return ""
	}
	return humanize.Bytes(uint64(*s))
}

func (s *size) Set(text string) error {
	bytes, err := humanize.ParseBytes(text)
	_, notBare := strconv.ParseFloat(text, 64)
	hasLostItsUnit := notBare == nil && bytes < 1e6 // 4096 is meant as megabytes
	if err != nil || bytes == 0 || hasLostItsUnit || bytes > math.MaxInt64 {
		return errors.New("it must be a size with its unit, such as 500MB or 4GiB")
	}
	*s = size(bytes)
	return nil
}

// limitMemory has the collector keep the process within --memory, and returns that.
func (a *app) limitMemory() int64 {
	const (
		// outside is what the collector does not count, such as the program's own pages.
		outside = 20 << 20
		// Below least it would do nothing but collect.
		least     = 40 << 20
		ifUnknown = 2 << 30
	)
	given := debug.SetMemoryLimit(-1) // by GOMEMLIMIT
	bytes := cmp.Or(int64(a.memory), min(cmp.Or(machine.Memory()/2, ifUnknown), given))
	debug.SetMemoryLimit(min(max(bytes-bytes/20-outside, least), given))
	if os.Getenv("GOGC") == "" { // within that limit, a larger heap is worth the time that it saves
		debug.SetGCPercent(200)
	}
	return bytes
}
