package main

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	tibben "github.com/mtibben/confusables"
	"golang.org/x/net/idna"

	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/normalize"
	"github.com/ensscan/ensscan/skeleton"
)

// sink keeps results alive.
var sink int

// perName returns the best of several passes, in nanoseconds a name, with the collector on the same core.
func perName(names []string, f func(string) int) float64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	best := math.Inf(1)
	for range 7 {
		start := time.Now()
		for _, name := range names {
			sink += f(name)
		}
		best = min(best, float64(time.Since(start))/float64(len(names)))
	}
	return best
}

// packed copies names end to end in their order, as the other peers' input is.
func packed(names []string) []string {
	all, out := strings.Join(names, ""), make([]string, len(names))
	for i, name := range names {
		out[i], all = all[:len(name)], all[len(name):]
	}
	return out
}

func installJS() {
	if _, err := os.Stat("node_modules"); err != nil {
		run("npm", "install")
	}
}

// icuTimer returns a function that gives the nanoseconds a name of ICU's skeleton, and of its check, in the best pass.
func icuTimer(names []string) func(passes int) []float64 {
	icu := filepath.Join(work, "icu")
	run("cc", "-O2", "-o", icu, "peers/icu.c", "-licui18n", "-licuuc")
	var records []byte
	for _, name := range names {
		records = binary.LittleEndian.AppendUint32(records, uint32(len(name)))
		records = append(records, name...)
	}
	path := save("names.bin", records)
	return func(passes int) []float64 { return numbers(run(icu, path, strconv.Itoa(passes)).output) }
}

// besideICU runs a command and ICU in turn, so that both meet the same load on the machine.
// It returns the median run of the command, and the median nanoseconds a name of ICU's skeleton and check together.
func besideICU(rounds int, names []string, name string, args ...string) (usage, float64) {
	timeICU := icuTimer(names)
	runs, icu := make([]usage, rounds), make([]float64, rounds)
	for i := range rounds {
		runs[i] = run(name, args...)
		each := timeICU(1)
		icu[i] = each[0] + each[1]
	}
	slices.Sort(icu)
	return medianOf(runs), icu[rounds/2]
}

func peers() {
	installJS()
	all := corpus()
	sets := [][]string{
		all,
		slices.DeleteFunc(slices.Clone(all), func(s string) bool { return !text.IsASCII(s) }),
		slices.DeleteFunc(slices.Clone(all), text.IsASCII),
	}
	rows := []string{
		"ensscan normalize",
		"x/net/idna Lookup.ToUnicode",
		"ens-normalize.js",
		"ensscan skeleton",
		"ICU skeleton",
		"mtibben/confusables",
		"ICU check",
	}
	ns := make([][]float64, len(sets))
	var buffer []byte
	for i, names := range sets {
		names = packed(names)
		c := icuTimer(names)(5)
		ns[i] = []float64{
			perName(names, func(s string) int { out, _ := normalize.ENSIP15.Normalize(s); return len(out) }),
			perName(names, func(s string) int { out, _ := idna.Lookup.ToUnicode(s); return len(out) }),
			numbers(run("node", "peers/ens.mjs", "time", save("names.json", must(json.Marshal(names))), "3").output)[0],
			perName(names, func(s string) int { buffer = skeleton.Append(buffer[:0], s); return len(buffer) }),
			c[0],
			perName(names, func(s string) int { return len(tibben.Skeleton(s)) }),
			c[1],
		}
	}
	header("ns a label (times ours)", "all", "ASCII", "non-ASCII")
	for row, title := range rows {
		fmt.Printf("| %s |", title)
		for _, column := range ns {
			fmt.Printf(" %.0f", column[row])
			if row%3 != 0 {
				fmt.Printf(" (%.1f×)", column[row]/column[row/3*3])
			}
			fmt.Print(" |")
		}
		fmt.Println()
	}
	processes(all)
}

// plainText writes copies of the labels, one a line. Each further copy is under
// a parent of its own, so the names are distinct and the mix is the same.
func plainText(labels []string, copies int) (path string, names int) {
	const letters = "abefghjkpqstuxyz" // none passes for another
	var out []byte
	for n := range copies {
		for _, label := range labels {
			if strings.ContainsAny(label, "\r\n") || strings.Trim(label, " \t") == "" {
				continue
			}
			out = append(out, label...)
			if n > 0 {
				out = append(out, '.', 't', letters[n/16], letters[n%16])
			}
			out, names = append(out, '\n'), names+1
		}
	}
	return save("labels.txt", out), names
}

func processes(labels []string) {
	ensscan := build("ensscan", "./cmd/ensscan")
	path, _ := plainText(labels, 1)
	args := []string{"audit", path, "-o", filepath.Join(work, "audit.json")}
	audit, icuEach := besideICU(21, labels, ensscan, args...)
	icu := time.Duration(icuEach * float64(len(labels)))
	_, memory := peak(ensscan, args...)
	empty := emptyProgram("empty")
	libraries := []string{
		"github.com/spf13/cobra",
		"github.com/olekukonko/tablewriter",
		"modernc.org/sqlite",
		"github.com/jackc/pgx/v5/pgxpool",
	}
	linked, everyLibrary := emptyProgram("linked", libraries...), emptyProgram("every", importedLibraries()...)
	header("process", "ensscan", "beside")
	const auditRow = "| audit, text to JSON | %.0f ms, %.0f MB | ICU skeleton and check: %.0f ms; ours is %.2f of that |\n"
	fmt.Printf(auditRow, milliseconds(audit.wall), memory/1e6, milliseconds(icu), float64(audit.wall)/float64(icu))
	args = []string{"check", "-i", path, "--registry", path, "--fail-on", "never", "--format", "jsonl", "-o", os.DevNull}
	_, memory = peak(ensscan, args...)
	fmt.Printf("| check -i against itself | %.1f s, %.0f MB | |\n", median(3, ensscan, args...).wall.Seconds(), memory/1e6)
	runTime := func(program string, args ...string) float64 { return milliseconds(median(201, program, args...).wall) }
	const checkRow = "| check NAME | %.1f ms | " +
		"an empty Go program: %.1f ms, %.1f ms with cobra, tablewriter and the drivers, %.1f ms with every library |\n"
	fmt.Printf(checkRow, runTime(ensscan, "check", "wallet"), runTime(empty), runTime(linked), runTime(everyLibrary))
}

// importedLibraries lists the packages of others that the command's own packages import.
func importedLibraries() []string {
	const format = `{{if and .Module .Module.Main}}{{join .Imports " "}}{{end}}`
	paths := strings.Fields(run("go", "list", "-C", "..", "-deps", "-f", format, "./cmd/ensscan").output)
	slices.Sort(paths)
	isOurs := func(path string) bool { return strings.HasPrefix(path, "github.com/ensscan/") }
	return slices.DeleteFunc(slices.Compact(paths), isOurs)
}

// emptyProgram builds a program that only starts the packages it imports.
func emptyProgram(name string, imports ...string) string {
	source := "package main\n"
	for _, path := range imports {
		source += fmt.Sprintf("import _ %q\n", path)
	}
	return build(name, must(filepath.Abs(save(name+".go", []byte(source+"func main() {}\n")))))
}
