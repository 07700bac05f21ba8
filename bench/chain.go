package main

import (
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"time"

	"github.com/ensscan/ensscan/internal/testenv/chaintest"
)

// chain replays the corpus as registrations of three logs each, from a loopback node with a provider's limits.
func chain() {
	const (
		// mainnetHead is about the block of December 2026.
		mainnetHead = 26_700_000
		perBlock    = 2
	)
	ensscan := build("ensscan", "./cmd/ensscan")
	header("chain", "logs", "time", "logs a second", "memory", "requests for logs, and for blocks")
	replay := &chaintest.Node{MaxBlocks: 10_000, MaxLogs: 10_000, Batches: true}
	for i, label := range corpus() {
		replay.Register(chaintest.FirstBlock+uint64(i/perBlock), label, chaintest.Number(uint64(i+1)), 4e9)
	}
	empty := &chaintest.Node{MaxBlocks: 10_000, Head: mainnetHead, Batches: true}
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
