package server

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/browser"
	"github.com/ensscan/ensscan/internal/testenv/pgtest"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/registry/postgres"
)

const token = "t0ken-s3cret"

func configured(t *testing.T, index *registry.Index) Config {
	if index == nil {
		index = registry.New(new(confusables.Matcher))
	}
	_, err := index.Add(t.Context(), registry.Entries(index.Matcher(), "wallet"))
	testenv.Must(t, err)
	config := Defaults()
	config.Token, config.Screening.Indexes = token, []*registry.Index{index}
	return config
}

func handler(t *testing.T, config Config) http.Handler {
	s, err := newService(config)
	testenv.Must(t, err)
	return s.mux
}

// call makes a request written as "METHOD path body".
func call(t *testing.T, h http.Handler, request, bearer string) (int, string) {
	parts := strings.SplitN(request+" ", " ", 3)
	r := httptest.NewRequestWithContext(t.Context(), parts[0], parts[1], strings.NewReader(parts[2]))
	w := httptest.NewRecorder()
	r.Header.Set("Authorization", "Bearer "+bearer)
	h.ServeHTTP(w, r)
	return w.Code, w.Body.String()
}

func TestSensitivityIsAParameter(t *testing.T) {
	config := configured(t, nil)
	index := config.Screening.Indexes[0]
	_, err := index.Add(t.Context(), registry.Protect(registry.Entries(index.Matcher(), "kov")))
	testenv.Must(t, err)
	h := handler(t, config)
	for request, want := range map[string]string{
		`GET /v1/check?name=kovbloom`:                                `"verdict":"allow"`,
		`GET /v1/check?name=kovbloom&sensitivity=high`:               `"verdict":"review"`,
		`POST /v1/check {"names":["kov-paket"],"sensitivity":"low"}`: `"verdict":"allow"`,
		`POST /v1/claim {"name":"kovgreen","sensitivity":"high"}`:    `"verdict":"review"`,
		`GET /v1/check?name=a&sensitivity=`:                          `must be low, normal or high`,
	} {
		if _, body := call(t, h, request, token); !strings.Contains(body, want) {
			t.Errorf("%s: got %s", request, body)
		}
	}
}

func TestRoutes(t *testing.T) {
	var log bytes.Buffer
	config := configured(t, nil)
	config.MaxBody, config.MaxBatch, config.Log = 2000, 2, slog.New(slog.NewJSONHandler(&log, nil))
	h := handler(t, config)
	for _, tc := range []struct {
		request string
		status  int
		want    string
	}{
		{`GET /v1/check?name=wa11et`, 200, `"verdict":"review"`},
		{`POST /v1/check {"name":"x\ud83d"}`, 200, `"input_hex":"78eda0bd"`},
		{`POST /v1/check {"name":"a","name":"b"}`, 400, `is repeated`},
		{`POST /v1/check {"name":"a"} {}`, 400, `more after`},
		{`GET /metrics`, 200, "# TYPE ensscan_request_duration_seconds histogram\n"},
		{`POST /v1/check {"name_hex":"ff"}`, 200, `"input_hex":"ff","status":"invalid"`},
		{`POST /v1/check {"names":["a","w\u0430llet"]}`, 200, `"available":true,"findings":[],"matches":[]},{`},
		{`POST /v1/compare {"a":"market","b":"rnarket"}`, 200, `"reason":"rn for m"`},
		{`GET /v1/normalize?name=Eth&hash=true`, 200, `"labelhash":"0x4f5b8127`},
		{`GET /v1/inspect?name=a`, 200, `"name":"LATIN SMALL LETTER A"`},
		{`GET /v1/scripts?name=circle&allow=recommended`, 200, `"common_scripts":["Common","Cyrillic","Latin"]`},
		{`GET /v1/variants?name=wal1et&limit=1`, 200, `"name":"wa11et"`},
		{`POST /v1/claim {"name":"Market"}`, 201, `"stored":true`},
		{`POST /v1/claim {"name":"market"}`, 409, `"stored":false`},
		{`POST /v1/remove {"name":"market.eth"}`, 200, `"removed":true`},
		{`POST /v1/remove {"name":"market.eth"}`, 200, `"removed":false`},
		{`GET /healthz`, 200, `ok`},
		{`GET /readyz`, 200, `ready`},
		{`GET /metrics`, 200, `ensscan_requests_total{route="/v1/claim",status="409"} 1`},
		{`GET /v1/check`, 400, `give one`},
		{`GET /v1/check?name=a&name=b`, 400, `repeated`},
		{`POST /v1/check {"name":"a","profile":"uts46"}`, 400, `unknown parameter`},
		{`POST /v1/check {"name":1}`, 400, `wrong type`},
		{`POST /v1/check {"name":"a"}{}`, 400, `one JSON object`},
		{`POST /v1/check {"names":[null]}`, 400, `null`},
		{"POST /v1/check {\"name\":\"\xff\"}", 400, `name_hex`},
		{`POST /v1/check {"names":["a","b","c"]}`, 413, `batch-too-large`},
		{`POST /v1/check {"name":"` + strings.Repeat("a", 2000) + `"}`, 413, `body-too-large`},
		{`GET /v1/inspect?name=` + strings.Repeat("a", 2000), 413, `name-too-large`},
		{`GET /v1/variants?name=a&limit=0`, 400, `limit`},
		{`GET /v1/claim?name=a`, 405, `POST`},
		{`GET /v2`, 404, `not-found`},
	} {
		if status, body := call(t, h, tc.request, token); status != tc.status || !strings.Contains(body, tc.want) {
			t.Errorf("%.60s: got %d %.300s, want %d with %s", tc.request, status, body, tc.status, tc.want)
		}
	}
	config.Token = ""
	for _, route := range []string{"claim", "remove"} {
		wrong, _ := call(t, h, `POST /v1/`+route+` {"name":"a"}`, token+"x")
		off, _ := call(t, handler(t, config), `POST /v1/`+route+` {"name":"a"}`, "")
		if wrong != http.StatusUnauthorized || off != http.StatusForbidden {
			t.Errorf("%s: %d with a wrong token, and %d with writes off", route, wrong, off)
		}
	}
	lines := testenv.JSON[struct{ Route string }](t, log.Bytes())
	if len(lines) != 36 || lines[0].Route != "/v1/check" || strings.Contains(log.String(), token) {
		t.Errorf("the log:\n%s", &log)
	}
}

func TestOpenAPIListsEveryRoute(t *testing.T) {
	var document struct {
		Paths map[string]map[string]json.RawMessage
	}
	_, body := call(t, handler(t, configured(t, nil)), "GET /v1/openapi.json", "")
	testenv.Must(t, json.Unmarshal([]byte(body), &document))
	routes := new(service).routes()
	for _, r := range routes[:len(routes)-2] { // all but the pages
		for _, method := range r.methods {
			if method != http.MethodHead && document.Paths[r.path][strings.ToLower(method)] == nil {
				t.Errorf("%s %s is not described", method, r.path)
			}
		}
	}
	if len(document.Paths) != len(routes)-2 {
		t.Errorf("%d paths are described", len(document.Paths))
	}
}

func TestSlowBodyAndShutdown(t *testing.T) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	testenv.Must(t, err)
	config := configured(t, nil)
	config.Timeout = 2 * time.Second
	ctx, stop := context.WithCancel(t.Context())
	served := make(chan error)
	go func() { served <- Serve(ctx, listener, config) }()
	// begin returns once the handler is waiting for the body.
	begin := func() (net.Conn, func() int) {
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", listener.Addr().String())
		testenv.Must(t, err)
		t.Cleanup(func() { conn.Close() })
		replies := bufio.NewReader(conn)
		status := func() int {
			reply, err := http.ReadResponse(replies, nil)
			testenv.Must(t, err)
			defer reply.Body.Close()
			return reply.StatusCode
		}
		fmt.Fprint(conn, "POST /v1/check HTTP/1.1\r\nHost: x\r\nContent-Length: 12\r\nExpect: 100-continue\r\n\r\n")
		status()
		return conn, status
	}
	_, stalled := begin()
	conn, finished := begin()
	stop()
	_, err = io.WriteString(conn, `{"name":"a"}`)
	testenv.Must(t, err)
	if a, b := finished(), stalled(); a != http.StatusOK || b != http.StatusRequestTimeout {
		t.Errorf("the request under way got %d, and the stalled one %d", a, b)
	}
	testenv.Must(t, <-served)
}

func TestDatabaseRestartUnderLoad(t *testing.T) {
	database := pgtest.NewServer(t)
	index, err := postgres.Open(t.Context(), database.URL, registry.Options{Create: true})
	testenv.Must(t, err)
	defer index.Close()
	var log bytes.Buffer
	config := configured(t, index)
	config.Log = slog.New(slog.NewJSONHandler(&log, &slog.HandlerOptions{Level: slog.LevelError}))
	h := handler(t, config)

	var stored, refused atomic.Int64
	var acknowledged [4][]string
	ctx, stop := context.WithTimeout(t.Context(), 2*time.Minute)
	var clients sync.WaitGroup
	defer clients.Wait()
	defer stop()
	for i := range acknowledged {
		clients.Go(func() {
			for n := 0; ctx.Err() == nil; n++ {
				name := fmt.Sprintf("n%dx%d", i, n)
				if status, _ := call(t, h, `POST /v1/claim {"name":"`+name+`"}`, token); status == http.StatusCreated {
					acknowledged[i] = append(acknowledged[i], name)
					stored.Add(1)
				}
				status, body := call(t, h, "GET /v1/check?name=wa11et", "")
				if status == http.StatusServiceUnavailable && !strings.Contains(body, "allow") {
					refused.Add(1)
					time.Sleep(10 * time.Millisecond)
				} else if !strings.Contains(body, `"verdict":"review"`) {
					t.Errorf("got %d %s", status, body)
				}
			}
		})
	}
	await := func(counter *atomic.Int64) {
		for target := counter.Load() + 20; counter.Load() < target; time.Sleep(5 * time.Millisecond) {
			testenv.Must(t, ctx.Err())
		}
	}
	await(&stored)
	database.Kill()
	await(&refused)
	ready, _ := call(t, h, "GET /readyz", "")
	healthy, _ := call(t, h, "GET /healthz", "")
	if ready != http.StatusServiceUnavailable || healthy != http.StatusOK {
		t.Errorf("while the database is down, readiness is %d and health %d", ready, healthy)
	}
	database.Start()
	await(&stored)
	stop()
	clients.Wait()
	for _, names := range acknowledged {
		for _, name := range names {
			if _, body := call(t, h, "GET /v1/check?name="+name, ""); !strings.Contains(body, `"registered"`) {
				t.Fatalf("%s was acknowledged, and lost: %s", name, body)
			}
		}
	}
	if log.Len() == 0 || strings.Contains(log.String(), "s3cret") {
		t.Errorf("the log: %.500s", &log)
	}
}

func TestPageInChromium(t *testing.T) {
	site := httptest.NewServer(handler(t, configured(t, nil)))
	defer site.Close()
	tab := browser.Open(t, site.URL)
	tab.Type("name", "wa11et\r")
	tab.Expect(`document.querySelector("#result .badge")?.textContent`, "review")
	tab.Expect(`[...document.querySelectorAll(".faces .sans mark")].map((m) => m.textContent).join("")`, "ll11")
	tab.Expect(`document.querySelector("#result table")?.textContent.includes("Latin")`, "true")
	tab.Type("name", "<img/src=x/onerror=window.ran=1>")
	tab.Expect(`document.querySelector("#result .badge")?.textContent`, "block")
	const effects = `[window.ran, document.images.length, document.querySelector("#result h3").textContent]`
	tab.Expect(effects, ",0,wa11et<img/src=x/onerror=window.ran=1>")
}

func TestRemovalTakesTheExactName(t *testing.T) {
	index := registry.New(nil)
	_, err := index.Add(t.Context(), registry.Entries(nil, "x\uFFFD"))
	testenv.Must(t, err)
	h := handler(t, configured(t, index))
	if _, body := call(t, h, `POST /v1/remove {"name":"x\ud83d"}`, token); !strings.Contains(body, `"removed":false`) {
		t.Errorf("got %s", body)
	}
}

func TestAClientThatHalfClosesIsAnswered(t *testing.T) {
	server := httptest.NewServer(handler(t, configured(t, nil)))
	defer server.Close()
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", server.Listener.Addr().String())
	testenv.Must(t, err)
	defer conn.Close()
	body := `{"names":[` + strings.Repeat(`"wa11et",`, 999) + `"a"]}`
	fmt.Fprintf(conn, "POST /v1/check HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s", len(body), body)
	testenv.Must(t, conn.(*net.TCPConn).CloseWrite())
	reply, err := io.ReadAll(conn)
	if err != nil || !bytes.HasPrefix(reply, []byte("HTTP/1.1 200")) {
		t.Errorf("%v: %.200s", err, reply)
	}
}

func TestALongNameIsAnsweredOrRefused(t *testing.T) {
	h := handler(t, configured(t, nil))
	long := strings.Repeat("goo1e.", 20_000) + "eth"
	status, body := call(t, h, `POST /v1/check {"name":"`+long+`"}`, "")
	if status != http.StatusOK || !strings.Contains(body, `"code":"too-complex","verdict":"block"`) {
		t.Errorf("a check: %d", status)
	}
	status, _ = call(t, h, `POST /v1/compare {"a":"x","b":"`+long+`"}`, "")
	if status != http.StatusRequestEntityTooLarge {
		t.Errorf("a comparison: %d", status)
	}
}

func TestALateAnswerIsNotLoggedAsASuccess(t *testing.T) {
	var log bytes.Buffer
	config := configured(t, nil)
	config.Timeout, config.Log = time.Nanosecond, slog.New(slog.NewJSONHandler(&log, nil))
	status, _ := call(t, handler(t, config), "GET /v1/compare?a=m&b=rn", "")
	if status != http.StatusRequestTimeout || !strings.Contains(log.String(), `"status":408`) {
		t.Errorf("got %d, and the log has %s", status, &log)
	}
}
