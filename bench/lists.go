package main

import (
	"bufio"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"time"

	"github.com/ensscan/ensscan/internal/testenv/chaintest"
)

// beside runs the corpus's audit, and its check against itself, beside the release.
func beside() {
	path, _ := plainText(corpus(), 1)
	programs := binaries()
	header("work", "program", "time", "memory")
	report, results := filepath.Join(work, "audit.json"), filepath.Join(work, "check.jsonl")
	for name, args := range map[string][]string{
		"audit":    {"audit", path, "-o", report},
		"check -i": {"check", "-i", path, "--registry", path, "--fail-on", "never", "-o", results},
	} {
		for _, ensscan := range programs {
			_, memory := peak(ensscan, args...)
			wall := median(3, ensscan, args...).wall
			fmt.Printf("| %s | %s | %.2f s | %.0f MB |\n", name, filepath.Base(ensscan), wall.Seconds(), memory/1e6)
		}
	}
}

// zone scans a registry's zone, with two name servers for each delegation and glue for one in ten.
func zone() {
	ensscan := build("ensscan", "./cmd/ensscan")
	parser := must(filepath.Abs(filepath.Join(work, "zoneparser")))
	run("go", "build", "-o", parser, "./peers/zone")
	header("records", "ensscan check", "the parser alone")
	for _, records := range []int{1e6, 1e7} {
		path := filepath.Join(work, "com.zone")
		file := must(os.Create(path))
		w := bufio.NewWriter(file)
		fmt.Fprintln(w, "com.\t900\tin\tsoa\tns.example.net. admin.example.net. 1 1800 900 604800 86400")
		for i := range records * 10 / 21 {
			fmt.Fprintf(w, "name%d.com.\t172800\tin\tns\tns1.example.net.\n", i)
			fmt.Fprintf(w, "name%d.com.\t172800\tin\tns\tns2.example.net.\n", i)
			if i%10 == 0 {
				fmt.Fprintf(w, "ns.name%d.com.\t172800\tin\ta\t192.0.2.1\n", i)
			}
		}
		check(w.Flush())
		check(file.Close())
		ours, memory := peak(ensscan, "check", "-i", path, "--profile", "uts46", "--min-verdict", "review")
		theirs, theirMemory := peak(parser, path)
		const row = "| %d | %.1f s, %.0f MB | %.1f s, %.0f MB |\n"
		fmt.Printf(row, records, ours.wall.Seconds(), memory/1e6, theirs.wall.Seconds(), theirMemory/1e6)
		check(os.Remove(path))
	}
}

// chain replays the corpus as registrations of three logs each, from a loopback node with a provider's limits.
func chain() {
	const (
		// mainnetHead is about the block of December 2026.
		mainnetHead = 26_700_000
		perBlock    = 2
	)
	ensscan := build("ensscan", "./cmd/ensscan")
	header("chain", "logs", "time", "logs a second", "memory", "requests for logs, and for blocks")
	replay := &chaintest.Node{MaxBlocks: 10_000, MaxLogs: 10_000}
	for i, label := range corpus() {
		replay.Register(chaintest.FirstBlock+uint64(i/perBlock), label, chaintest.Number(uint64(i+1)), 4e9)
	}
	empty := &chaintest.Node{MaxBlocks: 10_000, Head: mainnetHead}
	for name, node := range map[string]*chaintest.Node{"the corpus": replay, "mainnet's blocks, empty": empty} {
		server := httptest.NewServer(node)
		dir := must(os.MkdirTemp(work, "db"))
		u, memory := peak(ensscan, "sync", "--rpc", server.URL, "--db", filepath.Join(dir, "ens.db"))
		server.Close()
		check(os.RemoveAll(dir))
		wall, rate := u.wall.Round(time.Second/10), float64(len(node.Logs))/u.wall.Seconds()
		const row = "| %s | %d | %v | %.0f | %.0f MB | %d, %d |\n"
		fmt.Printf(row, name, len(node.Logs), wall, rate, memory/1e6, node.LogCalls.Load(), node.BlockCalls.Load())
	}
}
