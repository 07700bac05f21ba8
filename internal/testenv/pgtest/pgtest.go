// Package pgtest gives tests PostgreSQL.
package pgtest

import (
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/ensscan/ensscan/internal/testenv"
)

// URL returns the address of a new empty database on the server at $ENSSCAN_TEST_POSTGRES.
func URL(t testing.TB) string {
	t.Helper()
	address := os.Getenv("ENSSCAN_TEST_POSTGRES")
	if address == "" {
		const advice = "set ENSSCAN_TEST_POSTGRES to the URL of a scratch server, as a user who can create databases"
		testenv.Missing(t, "needs PostgreSQL: "+advice)
	}
	// Advisory locks span a database, so tests that shared one would wait for each other.
	database := "test_" + strings.ToLower(rand.Text())
	Exec(t, address, "CREATE DATABASE "+database)
	t.Cleanup(func() { Exec(t, address, "DROP DATABASE "+database+" WITH (FORCE)") })
	u, err := url.Parse(address)
	testenv.Must(t, err)
	u.Path = "/" + database
	return u.String()
}

// Exec runs a statement.
func Exec(t testing.TB, address, statement string) {
	t.Helper()
	ctx := context.WithoutCancel(t.Context()) // it also runs in clean-ups
	conn, err := pgx.Connect(ctx, address)
	testenv.Must(t, err)
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statement)
	testenv.Must(t, err)
}

// Server is a PostgreSQL of the test's own, which it may stop and start.
type Server struct {
	URL            string
	t              testing.TB
	bin, dir, port string
	running        bool
}

// NewServer starts a server on a free loopback port.
func NewServer(t testing.TB) *Server {
	t.Helper()
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if path, err := exec.LookPath("initdb"); err == nil {
		found = append(found, path)
	}
	if len(found) == 0 || os.Getenv("ENSSCAN_TEST_POSTGRES") == "" {
		testenv.Missing(t, "needs PostgreSQL's initdb and pg_ctl, and ENSSCAN_TEST_POSTGRES set")
	}
	port := freePort(t)
	// t.TempDir is closed to other users, and under root the server runs as one.
	dir, err := os.MkdirTemp("", "ensscan-pg")
	testenv.Must(t, err)
	testenv.Must(t, os.Chmod(dir, 0o777))
	s := &Server{
		URL:  "postgres://ensscan:s3cret@127.0.0.1:" + port + "/postgres",
		t:    t,
		bin:  filepath.Dir(found[len(found)-1]),
		dir:  dir,
		port: port,
	}
	t.Cleanup(func() {
		if s.running {
			s.Kill()
		}
		testenv.Must(t, os.RemoveAll(dir))
	})
	s.run("initdb", "-U", "ensscan", "-A", "trust", "--no-sync")
	s.Start()
	return s
}

// Start starts the server and waits for it.
func (s *Server) Start() {
	options := fmt.Sprintf("-h 127.0.0.1 -p %s -k %s", s.port, s.dir)
	s.run("pg_ctl", "start", "-w", "-l", filepath.Join(s.dir, "log"), "-o", options)
	s.running = true
}

// Kill stops the server without a clean shutdown.
func (s *Server) Kill() {
	s.run("pg_ctl", "stop", "-w", "-m", "immediate")
	s.running = false
}

func (s *Server) run(program string, args ...string) {
	args = append([]string{filepath.Join(s.bin, program), "-D", filepath.Join(s.dir, "data")}, args...)
	if os.Geteuid() == 0 { // PostgreSQL refuses to run as root
		args = append([]string{"runuser", "-u", "postgres", "--"}, args...)
	}
	cmd := exec.CommandContext(context.WithoutCancel(s.t.Context()), args[0], args[1:]...)
	cmd.Dir = s.dir
	if out, err := cmd.CombinedOutput(); err != nil {
		s.t.Fatalf("%s: %v\n%s", program, err, out)
	}
}

// Pooled starts pgbouncer in transaction mode before a database, and returns the address to use in its place.
func Pooled(t testing.TB, address string) string {
	t.Helper()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/pgbouncer")
	}
	if err != nil {
		testenv.Missing(t, "needs pgbouncer")
	}
	u, err := url.Parse(address)
	testenv.Must(t, err)
	port := freePort(t)
	const format = `[databases]
* = host=%s port=%s user=%s
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %s
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 2
`
	settings := fmt.Appendf(nil, format, u.Hostname(), u.Port(), u.User.Username(), port)
	config := filepath.Join(t.TempDir(), "pgbouncer.ini")
	testenv.Must(t, os.WriteFile(config, settings, 0o644))
	args := []string{"-q", config}
	if os.Geteuid() == 0 { // it refuses to run as root
		args = append(args, "-u", "nobody")
	}
	cmd := exec.CommandContext(context.WithoutCancel(t.Context()), program, args...)
	testenv.Must(t, cmd.Start())
	t.Cleanup(func() {
		testenv.Must(t, cmd.Process.Kill())
		_ = cmd.Wait() // it was killed
	})
	u.Host = "127.0.0.1:" + port
	for range 500 {
		if conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", u.Host); err == nil {
			testenv.Must(t, conn.Close())
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	return u.String()
}

func freePort(t testing.TB) string {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	testenv.Must(t, err)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	testenv.Must(t, listener.Close())
	return port
}
