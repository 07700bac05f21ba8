package server

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/browser"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// holding returns a service that has held a claim for each of some names.
func holding(t *testing.T, names ...string) http.Handler {
	config := configured(t, nil)
	config.FailOn = screen.Review
	index := config.Screening.Indexes[0]
	_, err := index.Add(t.Context(), registry.Protect(registry.Entries(index.Matcher(), "zorvanex")))
	testenv.Must(t, err)
	h := handler(t, config)
	for _, name := range names {
		_, body := call(t, h, `POST /v1/claim {"name":"`+name+`","owner":"0xab"}`, token)
		if !strings.Contains(body, `"held":true`) {
			t.Fatalf("%s: %s", name, body)
		}
	}
	return h
}

func TestReviewRoutes(t *testing.T) {
	h := holding(t, "wa11et", "vvallet", "zorvanex-pay")
	for _, tc := range []struct {
		request string
		status  int
		want    string
	}{
		{`GET /v1/reviews?limit=1`, 200, `{"cases":[{"name":"zorvanex-pay",`},
		{`GET /v1/reviews?brand=zorvanex.eth&since=1d`, 200, `"total":1}`},
		{`GET /v1/reviews?state=blocked,allowed`, 200, `{"cases":[],"total":0}`},
		{`GET /metrics`, 200, "ensscan_open_cases 3\n"},
		{`GET /metrics`, 200, `ensscan_claims_total{verdict="review",stored="false"} 3`},
		{`POST /v1/reviews/allow {"name":"wa11et","version":1,"author":"ana","note":"ok"}`, 200, `"stored":true`},
		{`POST /v1/reviews/block {"name":"wa11et","version":1}`, 409, `"by":"ana","note":"ok"`},
		{`POST /v1/reviews/block {"name":"wa11et"}`, 409, `case-changed`},
		{`GET /v1/check?name=wa11et`, 200, `"verdict":"allow","available":false,"decision":{"state":"allowed"`},
		{`POST /v1/reviews/block {"name":"wa11et","version":2}`, 200, `"replaced":{"state":"allowed"`},
		{`POST /v1/reviews/reopen {"name":"wa11et.eth"}`, 200, `"state":"open","version":4`},
		{`GET /v1/reviews/case?name=Vvallet`, 200, `"held_claim":{"input":"vvallet","owner":"0xab"`},
		{`GET /v1/reviews/case?id=` + strings.Repeat("0", 32), 404, `no-case`},
		{`POST /v1/reviews/allow {"name":"meadow"}`, 404, `no-case`},
		{`POST /v1/reviews/allow {"name_hex":"ff"}`, 422, `cannot-allow`},
		{`POST /v1/reviews/allow {"id":"x"}`, 400, `must be that of a case`},
		{`POST /v1/reviews/allow {"name":"a","version":0}`, 400, `version`},
		{`POST /v1/reviews/allow {}`, 400, `give one`},
		{`POST /v1/reviews/block {"name":"a","note":"` + strings.Repeat("a", 5000) + `"}`, 400, `note is longer`},
		{`GET /v1/reviews?after=00`, 400, `next`},
		{`GET /v1/reviews?state=shut`, 400, `unknown state`},
		{`POST /v1/claim {"name":"meadow","expiry":4000000000}`, 201, `"expiry":"2096-10-02T07:06:40Z"`},
		{`POST /v1/claim {"name":"orchard","expiry":"soon"}`, 400, `no date`},
		{`POST /v1/check {"name":"a1ice","known":["alice"]}`, 200, `"verdict":"review"`},
		{`POST /v1/check {"name":"wal1et","known":["wal1et"]}`, 200, `"verdict":"review"`},
		{`POST /v1/reviews/block {"name":""}`, 404, `no-case`},
		{`GET /v1/check?name=a1ice`, 200, `"verdict":"allow"`},
		{`GET /v1/check?name=wallet&known=x&known=wal1et`, 200, `"verdict":"review"`},
		{`POST /v1/check {"name":"a","known":[` + strings.Repeat(`"a",`, maxKnown) + `"b"]}`, 413, `known-too-large`},
		{`POST /v1/compare {"a":"\ud83d\ude80\u00e9l","b":"\ud83d\ude80\u00e91"}`, 200, `"start_utf16":3,"end_utf16":4`},
	} {
		if status, body := call(t, h, tc.request, token); status != tc.status || !strings.Contains(body, tc.want) {
			t.Errorf("%.70s: got %d %.400s, want %d with %s", tc.request, status, body, tc.status, tc.want)
		}
	}
	var names []string
	for after := ""; len(names) < 5; {
		_, body := call(t, h, "GET /v1/reviews?limit=1&after="+after, token)
		page := testenv.JSON[struct {
			Cases []struct{ Name string }
			Next  string
		}](t, []byte(body))[0]
		names, after = append(names, page.Cases[0].Name), page.Next
		if after == "" {
			break
		}
	}
	if got := strings.Join(names, " "); got != "zorvanex-pay wa11et vvallet" {
		t.Errorf("the pages have %s", got)
	}
}

func TestOnlyRoutesWithoutATokenAreOpenToOtherOrigins(t *testing.T) {
	config := configured(t, nil)
	config.Origins = []string{"https://App.example:443/"}
	h := handler(t, config)
	allowed := func(method, path, origin string) (int, string) {
		r, w := httptest.NewRequestWithContext(t.Context(), method, path, nil), httptest.NewRecorder()
		r.Header.Set("Origin", origin)
		h.ServeHTTP(w, r)
		return w.Code, w.Header().Get("Access-Control-Allow-Origin")
	}
	for _, r := range new(service).routes() {
		status, _ := allowed(r.methods[0], r.path, "")
		needsToken := strings.HasPrefix(r.path, "/v1/review") || r.path == "/v1/claim" || r.path == "/v1/remove"
		_, listed := allowed(http.MethodOptions, r.path, "https://app.example")
		_, other := allowed(r.methods[0], r.path, "https://app.example.net")
		isOpen := strings.HasPrefix(r.path, "/v1/") && !needsToken
		if (status == http.StatusUnauthorized) != needsToken || (listed != "") != isOpen || other != "" {
			t.Errorf("%s: status %d, and open to %q and %q", r.path, status, listed, other)
		}
	}
	for _, origin := range []string{"app.example", "https://app.example/path", "https://*.example", "null"} {
		config.Origins = []string{origin}
		if _, err := newService(config); err == nil {
			t.Errorf("%s is taken for an origin", origin)
		}
	}
}

func TestTheDocumentedFetchRunsAcrossOrigins(t *testing.T) {
	doc, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "service.md"))
	testenv.Must(t, err)
	example := regexp.MustCompile("(?s)```js\n(.*?)```").FindSubmatch(doc)[1]
	var address string
	app := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		script := strings.ReplaceAll(string(example), "http://localhost:8080", address)
		const page = `<meta charset=utf-8><script type=module>console.log = (...v) => window.out = v.join(" ");%s</script>`
		fmt.Fprintf(w, "<!doctype html>"+page, script)
	}))
	defer app.Close()
	config := configured(t, nil)
	config.Origins = []string{app.URL}
	service := httptest.NewServer(handler(t, config))
	defer service.Close()
	address = service.URL
	tab := browser.Open(t, app.URL)
	tab.Expect("window.out", "block \U0001f680alice.eth 1")
	tab.Eval(`fetch("` + address + `/metrics").then(() => window.read = true, () => window.read = false)`)
	tab.Expect("window.read", "false")
}

func TestTheReviewPageInChromium(t *testing.T) {
	const long = "my-very-long-zorvanex-airdrop-claim"
	names := []string{"wa11et", "vvallet", "w\u00e1llet", "zorvanex-login", "zorvnex", long}
	for i := range 60 {
		names = append(names, fmt.Sprintf("n%d.wa1let.eth", i))
	}
	h := holding(t, names...)
	const hostile = `<img src=x onerror=window.ran=1>`
	call(t, h, `POST /v1/reviews/block {"name":"`+hostile+`","note":"`+hostile+`","author":"`+hostile+`"}`, token)
	site := httptest.NewServer(h)
	defer site.Close()
	tab := browser.Open(t, site.URL+"/review")
	text := func(selector string) string { return `document.querySelector("` + selector + `")?.textContent` }
	const stateOf = `(c) => [...c.querySelectorAll(".standing .badge")].pop().textContent`
	const states = `[...document.querySelectorAll(".case")].slice(0, 4).map(` + stateOf + `)`
	tab.Type("author", "ana")
	tab.Type("token", "wrong\r")
	tab.Expect(text("#problem"), "this route needs the bearer token")
	tab.Type("token", token+"\r")
	tab.Expect(text("#count"), "66 open cases.")
	tab.Expect(text(".current .own")+` + " " + `+text(".current .known"), long+" like zorvanex")

	tab.Press("n")
	tab.Expect("document.activeElement.id", "note")
	tab.Eval(`document.activeElement.value = ""`) // the driver types a key even if the page has taken it
	tab.Press("a partner\rb")
	tab.Expect(states, "blocked,to review,to review,to review")
	tab.Expect(text(".case .why")+`.endsWith("blocked by ana \u00b7 a partner")`, "true")
	tab.Press("xjxb")
	tab.Expect(states, "blocked,blocked,blocked,to review")
	tab.Press("u")
	tab.Expect(states, "blocked,to review,to review,to review")
	tab.Expect(text("#count"), "65 open cases.")

	// Somebody else gets there first.
	call(t, h, `POST /v1/reviews/block {"name":"`+tab.Eval(text(".current .own"))+`","author":"bo"}`, token)
	tab.Press("a")
	tab.Expect(text(".current .notice"), "It has changed since you saw it, and is shown as it is now.")
	tab.Press("ja")
	tab.Expect(text("#said"), "You allowed 1. 1 claim stored.")
	tab.Expect(states, "blocked,blocked,allowed,to review")
	tab.Press("\r")
	tab.Expect(`document.querySelectorAll(".current .faces").length`, "1")
	tab.FitsWidth("review", 1280)
	tab.FitsWidth("review", 390)
	tab.Press(strings.Repeat("j", 70))
	tab.Expect(`document.querySelectorAll(".case").length`, "66")

	tab.Type("brand", "kivo\r")
	tab.Expect(text("#count"), "0 open cases.")
	tab.Eval(`document.getElementById("brand").value = ""`)
	tab.Type("state", "b")
	tab.Expect(text("#count"), "3 blocked cases.")
	tab.Expect(`[window.ran, document.images.length, document.body.textContent.split("<img").length > 3]`, ",0,true")
}
