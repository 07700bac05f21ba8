package main

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
)

// surface is what programs can rely on: commands, flags, routes, JSON keys and finding codes, a line for each.
type surface struct {
	t       *testing.T
	program string
	dir     string
	lines   map[string]bool
}

// The files in testdata/released list the surface of each release. To add one, run this test with
// ENSSCAN_RELEASED set to the path of that release's binary, named for its commit.
func TestReleasedSurfaceIsKept(t *testing.T) {
	released := os.Getenv("ENSSCAN_RELEASED")
	s := &surface{t, cmp.Or(released, "ensscan"), t.TempDir(), map[string]bool{}}
	s.addCommand()
	s.addOutputs()
	s.addRoutes()
	if released != "" {
		list := strings.Join(slices.Sorted(maps.Keys(s.lines)), "\n") + "\n"
		path := filepath.Join("testdata", "released", filepath.Base(released)+".txt")
		testenv.Must(t, os.WriteFile(path, []byte(list), 0o600))
	}
	files, err := filepath.Glob("testdata/released/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatalf("no release is listed: %v", err)
	}
	for _, file := range files {
		list, err := os.ReadFile(file)
		testenv.Must(t, err)
		for line := range strings.Lines(string(list)) {
			if !s.lines[strings.TrimSpace(line)] {
				t.Errorf("%s has lost: %s", file, line)
			}
		}
	}
}

func (s *surface) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(s.t.Context(), s.program, args...)
	cmd.Dir = s.dir
	return cmd
}

func (s *surface) run(args ...string) []byte {
	var stderr strings.Builder
	cmd := s.command(args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if status := exitStatus(err); status != exitDone && status != exitFailed {
		s.t.Fatalf("%q: %v\n%s", args, err, &stderr)
	}
	return out
}

// addCommand adds the flags in a command's help, and those of the commands under it.
func (s *surface) addCommand(path ...string) {
	help := string(s.run(append(path, "--help")...))
	for _, flag := range regexp.MustCompile(`(?m)^ +((?:-\w, )?--[\w-]+)`).FindAllStringSubmatch(help, -1) {
		for name := range strings.SplitSeq(flag[1], ", ") {
			s.lines[strings.Join(slices.Concat([]string{"flag"}, path, []string{name}), " ")] = true
		}
	}
	_, list, _ := strings.Cut(help, "Available Commands:\n")
	list, _, _ = strings.Cut(list, "\n\n")
	for line := range strings.Lines(list) {
		s.addCommand(append(slices.Clone(path), strings.Fields(line)[0])...)
	}
}

// addKeys adds the path and type of each key in a JSON value, and the value of each "code".
func (s *surface) addKeys(path string, value json.RawMessage) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	switch {
	case strings.HasSuffix(path, ".levels"), strings.HasSuffix(path, ".causes"):
		s.lines[path+" tally"] = true // its keys are whichever values occurred
	case json.Unmarshal(value, &object) == nil:
		for key, member := range object {
			s.addKeys(path+"."+key, member)
		}
	case json.Unmarshal(value, &list) == nil:
		for _, element := range list {
			s.addKeys(path+"[]", element)
		}
	case strings.HasSuffix(path, ".code"):
		s.lines[path+" "+string(value)] = true
	case value[0] == '"':
		s.lines[path+" string"] = true
	case value[0] == 't' || value[0] == 'f':
		s.lines[path+" boolean"] = true
	default:
		s.lines[path+" number"] = true
	}
}

// surfaceNames bring out every finding and every optional key.
var surfaceNames = []string{
	"wallet",
	"wa11et",
	"Wallet",
	"wa11et\xff",
	"wallet\xff",
	"w\u0430llet",
	"wallet\u200b",
	"xn--wllet-xqa",
	"c0inbase.com",
	"coinbse",
	"\u0661\u06f4",
	"\u0633.1.eth",
	"i\u0307",
	"\u0441\u043e\u0440\u0443",
	"0x" + strings.Repeat("ab", 20),
	"[" + strings.Repeat("ab", 32) + "]",
	"b\u00fccher",
	"xn--bcher-kva",
	"a_b",
	strings.Repeat("ol", 70),
	strings.Repeat("01", 70),
}

const surfacePolicy = `low_score = 0.6
[verdicts]
lookalike = "block"
[exempt]
names = ["vvallet"]
pairs = [["mail", "mall"]]`

func (s *surface) addOutputs() {
	names := "name,owner,date,labelhash\netc,a,,0x" + strings.Repeat("4f", 32) + "\n"
	for _, name := range surfaceNames {
		names += name + ",0xa,2021-01-01,\n"
	}
	files := map[string]string{"names.csv": names, "brands.txt": "coinbase\n", "policy.toml": surfacePolicy}
	for name, content := range files {
		testenv.Must(s.t, os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o600))
	}
	for _, line := range []string{
		"check -i names.csv --registry names.csv --protect brands.txt --policy policy.toml",
		"check a.b --labels",
		"audit names.csv --protect brands.txt --against idna2008",
		"pairs names.csv --protect brands.txt",
		"compare wa11et\xff wallet\xff",
		"normalize -i names.csv --beautify --hash --ascii",
		"inspect -i names.csv",
		"skeleton -i names.csv",
		"scripts mom",
		"variants wallet --registry names.csv",
		"index add names.csv --db names.db",
		"index claim market --db names.db --owner a",
		"index stats --db names.db",
		"index remove market --db names.db",
		"version",
	} {
		args := strings.Fields(line)
		for _, format := range []string{"json", "jsonl"} {
			for _, value := range testenv.JSON[json.RawMessage](s.t, s.run(append(args, "--format", format)...)) {
				s.addKeys("key "+args[0]+" "+format+" ", value)
			}
		}
	}
}

func (s *surface) addRoutes() {
	cmd := s.command("serve", "--db", "names.db", "--listen", "127.0.0.1:0", "--log-level", "info")
	cmd.Env = append(os.Environ(), tokenVariable+"=token")
	base := startService(s.t, cmd)
	for _, request := range []string{
		`GET /v1/check?name=wa11et`, `POST /v1/check {"names":["wa11et"]}`, `POST /v1/check {"name_hex":"ff"}`,
		`GET /v1/compare?a=m&b=rn`, `POST /v1/compare {"a":"m","b":"rn"}`,
		`GET /v1/normalize?name=A&beautify=1&hash=1&ascii=1`, `POST /v1/normalize {"name":"a_b","fragment":true}`,
		`GET /v1/inspect?name=a`, `POST /v1/inspect {"name":"a"}`,
		`GET /v1/scripts?name=a&allow=recommended`, `POST /v1/scripts {"name":"a"}`,
		`GET /v1/variants?name=wal1et&limit=2`, `POST /v1/variants {"name":"wal1et"}`,
		`POST /v1/claim {"name":"market","owner":"a"}`, `POST /v1/remove {"name":"market"}`,
		`GET /v1/check`, `GET /healthz`, `GET /readyz`, `GET /metrics`, `GET /v1/openapi.json`, `GET /`,
	} {
		status, reply := send(s.t, base, request)
		s.lines["route "+request+" "+http.StatusText(status)] = true
		if json.Valid(reply) && !strings.Contains(request, "openapi") {
			s.addKeys("key "+request+" ", reply)
		}
	}
}

// startService starts a serve command, and returns its address.
func startService(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	log, err := cmd.StderrPipe()
	testenv.Must(t, err)
	testenv.Must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the end of the test's context has killed it
	for lines := bufio.NewScanner(log); lines.Scan(); {
		var listening struct{ URL string }
		if json.Unmarshal(lines.Bytes(), &listening) == nil && listening.URL != "" {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return listening.URL
		}
	}
	t.Fatal("the service did not start")
	return ""
}

// send makes a request written as "METHOD path body", with the bearer token "token".
func send(t *testing.T, base, request string) (int, []byte) {
	t.Helper()
	parts := strings.SplitN(request+" ", " ", 3)
	r, err := http.NewRequestWithContext(t.Context(), parts[0], base+parts[1], bytes.NewBufferString(parts[2]))
	testenv.Must(t, err)
	r.Header.Set("Authorization", "Bearer token")
	reply, err := http.DefaultClient.Do(r)
	testenv.Must(t, err)
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	testenv.Must(t, err)
	return reply.StatusCode, body
}
