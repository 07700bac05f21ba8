package link

import (
	"encoding/json"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/normalize"
)

func TestRead(t *testing.T) {
	for text, want := range map[string][]Reading{
		"https://a.com@b.net/":       {{"b.net", "a.com"}},
		"https://a.com:1@x@b.net:80": {{"b.net", "a.com:1@x"}},
		"https://a.com%2Fx@b.net":    {{"b.net", "a.com/x"}},
		"a.com@b.net/login":          {{"b.net", "a.com"}},
		"a.com@b.net":                {{"b.net", ""}},
		`https://a.com\@b.net/`:      {{"a.com", ""}},
		`https://a.com\.b.net/`:      {{"a.com", ""}, {"a.com.b.net", ""}},
		`https://a.com\.@b.net/`:     {{"a.com", ""}, {"b.net", "a.com."}},
		"https://a\u3002com\\.b.net": {{"a\u3002com", ""}, {"a\u3002com.b.net", ""}},
		`https://a\.com/`:            {{"a.com", ""}},
		"https://a.com#@b.net":       {{"a.com", ""}},
		"https://a.com?x=@b.net":     {{"a.com", ""}},
		`HTTP:\\a.com`:               {{"a.com", ""}},
		"https:a.com":                {{"a.com", ""}},
		"ht\ttps://a\n.com/":         {{"a.com", ""}},
		"https://%61.com/":           {{"a.com", ""}},
		"hxxps[://]a[.]com[/]x":      {{"a.com", ""}},
		"mailto:me@a.com?subject=x":  {{"a.com", ""}},
		"a.com:8080/x":               {{"a.com", ""}},
		"*.a.com":                    {{"a.com", ""}},
		"https://a.com\u2044b.net/":  {{"a.com\u2044b.net", ""}},
		"a.com":                      nil,
		"#1":                         nil,
	} {
		if got := Read(text); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestProtected(t *testing.T) {
	for entry, want := range map[string]string{
		"https://www.a.com/x": "a.com", "WWW.a.co.uk": "a.co.uk", "www.com": "www.com", "AC/DC": "AC/DC",
	} {
		if got := Protected(entry); got != want {
			t.Errorf("%q: got %q, want %q", entry, got, want)
		}
	}
}

// hostsByNode prints the host of each link on its input, or "" where the link is none. It looks nothing up.
const hostsByNode = `const links = JSON.parse(require("fs").readFileSync(0, "utf8"));
console.log(JSON.stringify(links.map((link) => { try { return new URL(link).hostname } catch { return "" } })))`

func generatedLinks(count int) []string {
	starts := []string{"https://", "HTTP://", "https:", "https:/", `https:\\`, " https://", "wss:///", "f\ttp://"}
	pieces := []string{
		"a.com", "b.net", "c", ".", "@", "@", ":", ":80", "/", `\`, `\.`, "?", "#", "%2e", "%2F", "%40", "%61", "%",
		"\t", "\n", " ", "\u3002", "\u00fc", "B.ORG", "-", "_", "[.]", "(.)", "[at]", "*", ";", "&", "//",
	}
	random := rand.New(rand.NewPCG(1, 2))
	links := make([]string, count)
	for i := range links {
		links[i] = starts[random.IntN(len(starts))]
		for range 1 + random.IntN(7) {
			links[i] += pieces[random.IntN(len(pieces))]
		}
	}
	return links
}

// plainHost leaves out how a host is spelled, and any wildcard.
func plainHost(host string) string { return strings.TrimLeft(normalize.UTS46.Map(host), "*.") }

func TestTheHostOfNodesURLIsAmongTheReadings(t *testing.T) {
	if _, err := exec.LookPath("node"); err != nil {
		testenv.Missing(t, "Node.js is not installed")
	}
	links := generatedLinks(50_000)
	input, err := json.Marshal(links)
	testenv.Must(t, err)
	node := exec.CommandContext(t.Context(), "node", "-e", hostsByNode)
	node.Stdin = strings.NewReader(string(input))
	output, err := node.Output()
	testenv.Must(t, err)
	compared := 0
	for i, host := range testenv.JSON[[]string](t, output)[0] {
		want := plainHost(host)
		// Nobody holds a name of one label, or one with "(.)" in it, so a defanged reading may replace those.
		if !strings.Contains(strings.Trim(want, "."), ".") || strings.ContainsAny(want, "()") {
			continue
		}
		compared++
		readings := Read(links[i])
		if len(readings) == 0 || plainHost(readings[0].Host) != want {
			t.Fatalf("%q: got %q, and Node gives %q", links[i], readings, host)
		}
	}
	if compared < 3000 {
		t.Errorf("only %d links had a host", compared)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(`hxxps[://]a:b@c[.]com\.d:80/x?y#z`)
	f.Fuzz(func(t *testing.T, s string) {
		for _, r := range Read(s) {
			if r.Host == "" || len(r.Host) > len(s) || User(s, r.Host) != r.User {
				t.Fatalf("%q has the reading %q", s, r)
			}
		}
	})
}
