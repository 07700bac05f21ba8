package input

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

func feedFile(t testing.TB, name string) string { return sampleIn(t, "feeds", name) }

func feedExpectations(t testing.TB) map[string]expectation {
	return testenv.JSON[map[string]expectation](t, []byte(feedFile(t, "expected.json")))[0]
}

// distinct returns some names in order, once each and without a final dot.
func distinct(names []string) string {
	set := map[string]bool{}
	for _, name := range names {
		set[strings.ToLower(strings.TrimSuffix(name, "."))] = true
	}
	return strings.Join(slices.Sorted(maps.Keys(set)), "|")
}

func TestFeedsHoweverTheyAreSaved(t *testing.T) {
	for name, expected := range feedExpectations(t) {
		content, want, isProtected := feedFile(t, name), distinct(expected.Names), name == "dnl.csv"
		if isProtected {
			want = "bright-harbor|zorvanex"
		}
		saved := map[string]string{"as it is": content, "gzip": gzipped(t, content), "zip": zipped(t, "a", content)}
		if name != "daily.zip" {
			saved["CRLF"] = strings.ReplaceAll(strings.ReplaceAll(content, "\r", ""), "\n", "\r\n")
			saved["BOM"] = "\uFEFF" + content
			saved["no end"] = strings.TrimSpace(content)
			saved["UTF-16"] = encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), content)
		}
		for how, content := range saved {
			for _, isDNS := range []bool{false, true} {
				options := Options{Protected: isProtected, WholeNames: isDNS && !isProtected, Suspects: how != "gzip"}
				got := names(t, options, content)
				if distinct(strings.Split(got, "|")) != want {
					t.Errorf("%s, %s: got %q, want %q", name, how, got, want)
				}
			}
		}
	}
}

// zipped takes the name and the content of each member in turn.
func zipped(t testing.TB, members ...string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		w, err := archive.Create(member[0])
		testenv.Must(t, err)
		_, err = io.WriteString(w, member[1])
		testenv.Must(t, err)
	}
	testenv.Must(t, archive.Close())
	return out.String()
}

// unseenFeeds are in formats that no reader knows by name.
var unseenFeeds = map[string]string{
	`{"results":[{"task":{"url":"https://a.com/x"},"page":{"domain":"b.com","title":"Log in"}}]}`:    "a.com|b.com",
	`{"hits":{"hits":[{"_index":"x","_source":{"name":"Some event","q":{"fqdn":"a.com"}}}]}}`:        "a.com",
	`{"objects":[{"type":"indicator","name":"Bad site","pattern":"[domain-name:value = 'a.com']"}]}`: "a.com",
	`{"data":[{"ioc":"a.com:443","ioc_type":"domain"},{"ioc":"x.zip","ioc_type":"filename"}]}`:       "a.com",
	"{\"t\":\"ping\"}\n{\"t\":\"hit\",\"odd\":[\"a.com\",\"b.com\"]}\n":                              "a.com|b.com",
	"id,type,value\n1,domain,a.com\n2,filename,invoice.zip\n3,url,http://b.com/x\n":                  "a.com|b.com",
	"serial,issuer,san\n1,R3,\"DNS:a.com, DNS:b.com\"\n2,R3,DNS:c.com\n":                             "a.com|b.com|c.com",
	"when,who,what\n2024-01-01,192.0.2.1,a.com\n2024-01-02,192.0.2.2,b.com\n":                        "a.com|b.com",
	"# id,dateadded,url,status\n\"1\",\"2024-01-01\",\"http://a.com/x\",\"online\"\n":                "a.com",
	"Jan 1 dnsmasq[1]: query[A] a.com from 192.0.2.7\nJan 1 dnsmasq[1]: query[A] b.com from ::1\n":   "a.com|b.com",

	"# feed\n# more\n1,https://a.com/x,online\n": "a.com",
	"origin\nhttps://a.com\n":                    "a.com",
	"https://a.com,1000\nhttps://b.com,1000\n":   "a.com|b.com",
	"address=\"/a.com/0.0.0.0\"\n":               "a.com",

	zoneHead + "www ALIAS x.net.\nshop A 192.0.2.1\n": "www.corp.example|shop.corp.example",

	"https://a.com\\.b.com/\n": "a.com|a.com.b.com",

	"type,value\ndomain,a.com\nurl,https://b.com/\nsha256,ab\n": "a.com|b.com",
	"address=/a.com/0.0.0.0\naddress=/b.com/0.0.0.0\nc.com\n":   "a.com|b.com|c.com",

	`[{"pattern":"[domain-name:value='a.com' OR file:name = 'x.zip' OR url:value IN ('http://b.com/')]"}]`: "a.com|b.com",
	`{"Attribute":[{"type":"domain","value":"a.com"},{"type":"email-src","value":"x@b.com"}]}`:             "a.com|b.com",
	`{"extensions":{"alt":{"dns_names":["a.com"]}},"cn":"b.com"}`:                                          "a.com|b.com",
	`[{"san":"DNS:a.com, DNS:b.com, IP Address:192.0.2.1"},{"san":"c.com\nHarbor Inc"}]`:                   "a.com|b.com|c.com",
	"https://c.org/\nhttps://a.com,x@b.net/?u=https://c.org\n":                                             "c.org|b.net|a.com|b.net",

	// What holds ENS labels stays exact, beside any links.
	"visit a.com now\nhello world\nvitalik\n":                                                            "visit a.com now|hello world|vitalik",
	"label,website\na b,https://a.com\nc/d,https://b.com\n":                                              "a b|c/d",
	`[{"name":"a b","avatar":"https://x.com/1"},{"name":"c.d","avatar":"https://x.com/2"},{"name":"e"}]`: "a b|c.d|e",
	"name,url\nwallet,https://a.com/\nmarket,https://b.com/\n":                                           "wallet|market",
}

func TestFeedsAreReadByWhatTheyHold(t *testing.T) {
	for content, want := range unseenFeeds {
		if got := names(t, Options{}, content); got != want {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}

func TestEveryHostOfASuspectIsRead(t *testing.T) {
	for content, want := range map[string]string{
		"time,host,url\n1,a.com,https://b.com/\n":                           "a.com|b.com",
		"url,final_url\nhttps://a.com/,https://b.com/\n":                    "a.com|b.com",
		"domain,lookalike\na.com,b.com\n":                                   "a.com|b.com",
		"domain,ns1,Name Server 2,Registrar URL\na.com,x.com,y.com,z.com\n": "a.com",
		"payload:\n  - DOMAIN-SUFFIX,a.com\n  - DOMAIN,b.com\n":             "a.com|b.com",
		`{"host":"a.com","dest":"b.com","page_link":"http://x.com/1"}`:      "a.com|b.com",
		`{"id":"a.com","type":"domain","certificate":{"CN":"b.com"}}`:       "a.com|b.com",
		`[{"name":"a.com"},{"name":"b.com"},{"name":"no host"}]`:            "a.com|b.com|no host",

		"domain,url\n" + strings.Repeat("a.com,\n", 2*headRows) + ",https://b.com/\n":              "a.com|b.com",
		strings.Repeat(`{"host":"a.com"}`+"\n", sampleSize/8) + `{"host":"a.com","san":["b.com"]}`: "a.com|b.com",
	} {
		got := names(t, Options{Suspects: true, WholeNames: true}, content)
		if got = distinct(strings.Split(got, "|")); got != want {
			t.Errorf("%.100q: got %q, want %q", content, got, want)
		}
	}
	records, stats, err := read(t, Options{WholeNames: true}, strings.NewReader("domain,lookalike\na.com,b.com\n"))
	if err != nil || len(records) != 1 || !strings.Contains(fmt.Sprint(stats.Notes), `also hosts in "lookalike"`) {
		t.Errorf("as a registry: %v, %v, %v", records, stats.Notes, err)
	}
	const nfts = `{"nfts":[{"title":"a.eth","tokenUri":"https://x.com/1"}]}`
	if got := names(t, Options{}, nfts); !strings.Contains(got, "cannot tell") {
		t.Errorf("an ENS name beside a link: %s", got)
	}
}

func TestEachSuggestedPathWorksAsAColumn(t *testing.T) {
	for _, content := range []string{
		`{"rows":[{"x":{"left":["a.com"]},"right":"b.com"}]}`,
		"left,right\na.com,b.com\na.com,b.com\n",
	} {
		message := names(t, Options{}, content)
		suggested := regexp.MustCompile(`"([^"]+)" \(as in "([^"]+)"\)`).FindAllStringSubmatch(message, -1)
		if len(suggested) != 2 {
			t.Fatalf("%q: got %s", content, message)
		}
		for _, s := range suggested {
			if got := names(t, Options{Columns: nameColumn(s[1])}, content); distinct(strings.Split(got, "|")) != s[2] {
				t.Errorf("%q with the column %s: got %q, want %q", content, s[1], got, s[2])
			}
		}
	}
}

func TestZipFiles(t *testing.T) {
	whole := zipped(t, "README.txt", "Our daily list.", "a.txt", "a.com\n", "b.csv", "domain\nb.com\n")
	nested := whole
	for range maxLayers + 1 {
		nested = zipped(t, "more.zip", nested)
	}
	for content, want := range map[string]string{
		whole:                               "a.com|b.com",
		whole[:len(whole)-30]:               "cut short",
		zipped(t, "a.json", `["a.com", "b`): `"a.json": line 1`,
		zipped(t, "a.txt", strings.Repeat("a", 2*maxRow)): "longer than",
		nested: errTooManyLayers.Error(),
	} {
		if got := names(t, Options{}, content); !strings.Contains(got, want) {
			t.Errorf("got %.200q, want %q", got, want)
		}
	}
}

func TestOnlyTheNameColumnOfATableIsProtected(t *testing.T) {
	for content, want := range map[string]string{
		"Trademark,Class,Owner\nzorvanex,9,Acme\nkivo,35,Acme\n": "zorvanex|kivo",
		"id,brand\n1,zorvanex\n2,kivo\n":                         "zorvanex|kivo",
	} {
		if got := names(t, Options{Protected: true}, content); got != want {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
	ofTheInput := Options{Protected: true, Optional: true, Columns: nameColumn("query")}
	if got := names(t, ofTheInput, "zorvanex.com\nkivo\n"); got != "zorvanex.com|kivo" {
		t.Errorf("with the input's column: got %q", got)
	}
}

func TestExpiryHeadersOfRegistrars(t *testing.T) {
	for _, header := range []string{"Domain expiration date", "Expiration Date", "Expires On", "Registry Expiry Date"} {
		records, _, err := read(t, Options{}, strings.NewReader("Domain name,"+header+"\na.com,2031-01-02\n"))
		if err != nil || records[0].Expiry.Year() != 2031 || !records[0].Date.IsZero() {
			t.Errorf("%s: got %+v, %v", header, records, err)
		}
	}
}

func TestKeep(t *testing.T) {
	for content, want := range map[string]string{
		"domain,Issuer\na.com,=R3\n":                   "[{issuer =R3}]",
		`{"dns_names":["a.com"],"issuer":["R3","E1"]}`: "[{issuer R3, E1}]",
		`[{"name":"a","issuer":"R3"}]`:                 "[{issuer R3}]",
		`{"issuer":"R3","certs":[{"san":"a.com"}]}`:    "[{issuer R3}]",
		`{"san":"a.com","by":[{"issuer":"R3"}]}`:       "[{issuer R3}]",
		"domain,other\na.com,R3\n":                     "issuer",
		"a.com\nb.com\n":                               "issuer",
	} {
		records, _, err := read(t, Options{Keep: []string{"issuer"}}, strings.NewReader(content))
		switch isError := want == "issuer"; {
		case isError != (err != nil), isError && !strings.Contains(err.Error(), want):
			t.Errorf("%q: got %v", content, err)
		case !isError && fmt.Sprint(*records[0].Kept) != want:
			t.Errorf("%q: got %v, want %s", content, *records[0].Kept, want)
		}
	}
}

// The writer sends a line only once the reader has given the one before, so a reader that waits for more hangs.
func TestAStreamIsReadALineAtATime(t *testing.T) {
	for start, line := range map[string]string{
		`{"message_type":"heartbeat"}` + "\n":    `{"data":{"leaf_cert":{"all_domains":["n%d.com"]}}}`,
		"":                                       "https://n%d.com/",
		"domain,issuer\n":                        "n%d.com,R3",
		"#separator \\x09\n#fields\tts\tquery\n": "1.5\tn%d.com",
	} {
		source, sink := io.Pipe()
		send := func(text string) { go func() { _, _ = io.WriteString(sink, text) }() }
		send(start + fmt.Sprintf(line+"\n", 0))
		reader, count := Reader{Options: Options{Stdin: source, Live: true, WholeNames: true}}, 0
		for record, err := range reader.Records(Stdin) {
			if errors.Is(err, ordered.ErrPause) {
				continue
			}
			if err != nil || record.Name != fmt.Sprintf("n%d.com", count) {
				t.Fatalf("%q: got %q, %v", line, record.Name, err)
			}
			if count++; count == 3 {
				break
			}
			send(fmt.Sprintf(line+"\n", count))
		}
		testenv.Must(t, sink.Close())
	}
}

func TestAStreamTakesConstantMemory(t *testing.T) {
	const lines = 60_000
	source, sink := io.Pipe()
	go func() {
		for i := range lines {
			_, _ = fmt.Fprintf(sink, `{"data":{"key%d":"x%d.org","all_domains":["n%d.com"]}}`+"\n", i, i, i)
		}
		_ = sink.Close()
	}()
	var heap []uint64
	reader := Reader{Options: Options{Stdin: source}}
	for record, err := range reader.Records(Stdin) {
		testenv.Must(t, err)
		if record.Row == lines/6 || record.Row == lines {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			heap = append(heap, stats.HeapAlloc)
		}
	}
	if len(heap) != 2 || heap[1] > heap[0]+200_000 {
		t.Errorf("the heap was %v", heap)
	}
}

func FuzzFeeds(f *testing.F) {
	for _, name := range slices.Sorted(maps.Keys(feedExpectations(f))) {
		f.Add(feedFile(f, name), uint8(0))
		f.Add(feedFile(f, name), uint8(0x40))
	}
	for _, content := range slices.Sorted(maps.Keys(unseenFeeds)) {
		f.Add(content, uint8(0))
	}
	f.Fuzz(checkAnyContent)
}
