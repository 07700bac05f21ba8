package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

func index() {
	labels, ensscan := corpus(), build("ensscan", "./cmd/ensscan")
	header("index", "names", "load", "check process", "most checks a second", "steady rate", "p50, p99 at that rate")
	for _, copies := range []int{1, 10} {
		path, names := plainText(labels, copies)
		dir := must(os.MkdirTemp(work, "db"))
		fmt.Printf("| SQLite | %d ", names)
		measureIndex(ensscan, filepath.Join(dir, "names.db"), path, labels)
		check(os.RemoveAll(dir))
		if *postgresURL == "" {
			continue
		}
		fmt.Printf("| PostgreSQL | %d ", names)
		measureIndex(ensscan, *postgresURL, path, labels)
		dropTables()
	}
}

func measureIndex(ensscan, db, path string, labels []string) {
	syscall.Sync() // an earlier load is not still being written
	load := run(ensscan, "index", "add", path, "--db", db)
	if db == *postgresURL { // as autovacuum would, some time after a load
		run("psql", db, "-c", "VACUUM ANALYZE")
	}
	syscall.Sync()
	process := median(51, ensscan, "check", "wa11et", "--db", db, "--fail-on", "never")
	base, stop := serve(ensscan, db)
	drive(base, labels, 0, 2*time.Second) // warms the caches
	most := len(drive(base, labels, 0, 5*time.Second)) / 5
	rate := min(5000, max(most/2000, 1)*1000) // more would only measure a queue
	latencies := drive(base, labels, rate, 10*time.Second)
	stop()
	p50, p99 := milliseconds(latencies[len(latencies)/2]), milliseconds(latencies[len(latencies)*99/100])
	const row = "| %.1f s | %.1f ms | %d | %d | %.2f ms, %.2f ms |\n"
	fmt.Printf(row, load.wall.Seconds(), milliseconds(process.wall), most, rate, p50, p99)
}

// serve starts the service on a free loopback port, with its request log going to a file.
func serve(ensscan, db string) (base string, stop func()) {
	path := filepath.Join(work, "serve.log")
	cmd, logFile := exec.Command(ensscan, "serve", "--db", db, "--listen", "127.0.0.1:0"), must(os.Create(path))
	cmd.Stderr = logFile
	check(cmd.Start())
	var listening struct{ URL string }
	for range 200 {
		time.Sleep(50 * time.Millisecond)
		if line, _, _ := bytes.Cut(must(os.ReadFile(path)), []byte("\n")); json.Unmarshal(line, &listening) == nil {
			break
		}
	}
	return listening.URL, func() {
		check(cmd.Process.Signal(os.Interrupt))
		check(cmd.Wait())
		check(logFile.Close())
	}
}

// sent counts requests across runs, so that each run asks about other names.
var sent atomic.Int64

// drive checks names of the corpus for a while, flat out or at a fixed rate, and returns the sorted
// latencies. At a fixed rate each counts from when its request was due, so a stall hides nothing.
func drive(base string, labels []string, rate int, duration time.Duration) []time.Duration {
	const connections = 16
	runtime.GC()
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // this process's pauses are not the service's
	var latencies [connections][]time.Duration
	var clients sync.WaitGroup
	var next atomic.Int64
	start := time.Now()
	for i := range latencies {
		clients.Go(func() {
			conn := must(net.Dial("tcp", strings.TrimPrefix(base, "http://")))
			defer conn.Close()
			replies := bufio.NewReader(conn)
			for {
				due := time.Now()
				if rate > 0 {
					due = start.Add(time.Duration(next.Add(1)) * time.Second / time.Duration(rate))
				}
				if due.Sub(start) > duration {
					return
				}
				time.Sleep(time.Until(due))
				name := labels[sent.Add(1)%int64(len(labels))]
				body := must(json.Marshal(map[string]string{"name": name}))
				const request = "POST /v1/check HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s"
				must(fmt.Fprintf(conn, request, len(body), body))
				reply, err := http.ReadResponse(replies, nil)
				check(err)
				must(io.Copy(io.Discard, reply.Body))
				check(reply.Body.Close())
				if reply.StatusCode != http.StatusOK {
					log.Fatalf("checking %+.40q: %s", name, reply.Status)
				}
				latencies[i] = append(latencies[i], time.Since(due))
			}
		})
	}
	clients.Wait()
	all := slices.Concat(latencies[:]...)
	slices.Sort(all)
	return all
}
