package input

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/ensscan/ensscan/internal/testenv"
)

func caseFile(t testing.TB, name string) string { return sampleIn(t, "files", name) }

func sampleIn(t testing.TB, folder, name string) string {
	data, err := os.ReadFile(filepath.Join(testenv.Root(t), "testdata", "cases", folder, name))
	testenv.Must(t, err)
	return string(data)
}

type expectation struct{ Names []string }

func expectations(t testing.TB) map[string]expectation {
	return testenv.JSON[map[string]expectation](t, []byte(caseFile(t, "expected.json")))[0]
}

func caseFiles(t testing.TB) []string { return slices.Sorted(maps.Keys(expectations(t))) }

func TestCaseFilesHoweverTheyAreSaved(t *testing.T) {
	for name, expected := range expectations(t) {
		content, want := caseFile(t, name), strings.Join(expected.Names, "|")
		options := Options{Protected: name == "brands.txt"}
		if options.Protected {
			want = "zorvanex|brelmont.com|kivo|quillpay|Bright Harbor Bank"
		}
		saved := map[string]string{
			"as it is": content,
			"CRLF":     strings.ReplaceAll(content, "\n", "\r\n"),
			"CR":       strings.ReplaceAll(content, "\n", "\r"),
			"BOM":      "\uFEFF" + content,
			"no end":   strings.TrimSuffix(content, "\n"),
			"gzip":     gzipped(t, content),
			"UTF-16":   encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), content),
			"UTF-16BE": encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), content),
		}
		if strings.HasSuffix(name, ".csv") || options.Protected {
			saved["semicolons"] = strings.ReplaceAll(content, ",", ";")
			saved["tabs"] = strings.ReplaceAll(content, ",", "\t")
		}
		if name == "hosts" || name == "registry.zone" {
			saved["tabs"] = strings.ReplaceAll(content, " ", "\t")
		}
		for how, content := range saved {
			if got := names(t, options, content); got != want {
				t.Errorf("%s, %s: got %q, want %q", name, how, got, want)
			}
		}
	}
}

const zoneHead = "$ORIGIN corp.example.\n@ IN SOA ns admin 1 2 3 4 5\n  NS ns\n"

func TestKindsOfList(t *testing.T) {
	for _, tc := range []struct{ content, want string }{
		{zoneHead + " MX 1 mail\nwww A 192.0.2.1\nWWW AAAA ::1\n*.dev CNAME www\n_sip._tcp SRV 1 1 1 www\n",
			"corp.example|www.corp.example|dev.corp.example"},
		{zoneHead + "ns A 192.0.2.1\na NS x.\nb NS x.\na NS y.\nb\\195\\169 NS x.\n",
			"a.corp.example|b.corp.example|b\u00e9.corp.example"},
		{"com. 9 in ns a.net.\ncom. 9 in soa a.net. b.net. 1 2 3 4 5\nb.com. 9 in ns a.net.\n", "b.com"},
		{zoneHead + "$GENERATE 1-2 h$ A 192.0.2.$\n", "h1.corp.example|h2.corp.example"},
		{"::1 ip6-localhost\n0.0.0.0 0.0.0.0\n0.0.0.0\ta.com#x\n", "a.com"},
		{"! c\n||a.com^$third-party\n@@||ok.com^\nb.com##.ad\n||*.c.com/x\n|https://d.com/|\n/ads/\n",
			"a.com|c.com|d.com"},
		{"# feed\na.com\nb.com  # new\n#old.com\nhttps://c.com/a,b\n", "a.com|b.com|c.com"},
		{"https://a.com/x,y\nhttps://b.com/x,y\n", "a.com|b.com"},
		{"# my names\nwallet\nmarket # ours\n", "wallet|market"},
		{"id,url\n1,https://a.com/\n2,hxxps://b[.]com\n", "a.com|b.com"},
		{`["https://a.com/x", "b.com", "me@c.com"]`, "a.com|b.com|c.com"},
		{`[{"url":"https://a.com/x"}]`, "a.com"},
		{"# top sites\n1,a.com\n2,b.com\n", "a.com|b.com"},
		{"GlobalRank,Domain,TLD\n1,a.com,com\n2,b,.co.uk\n", "a.com|b.co.uk"},
		{`[{"name":"a","tld":"com"}]`, "a.com"},
		// A few odd labels change nothing.
		{"#1\nwallet\n# two\na@b.com\nhttps://a.com/\n*.x\n||y^\nmarket\nshop\nbank\n",
			"#1|wallet|# two|a@b.com|https://a.com/|*.x|||y^|market|shop|bank"},
		{"a.eth\n#1.eth\nb@c.eth\nd/e.eth\n", "a.eth|#1.eth|b@c.eth|d/e.eth"},
		{"a.com\nb.com\nx?paypa1.com\n", "a.com|b.com|x?paypa1.com"},
		{`["a.com", "b.com", ".c.com"]`, "a.com|b.com|c.com"},
		{"link\nsite\nnot a name\n", "link|site|not a name"},
		{`{"data":{"domains":[{"name":null,"labelName":"pay","parent":{"name":"a.eth"}}]}}`, "pay.a.eth"},
		{`[{"label":"a","registrar":{"name":"Acme"},"owner":{"id":"1","domains":[{"name":"z"}]}}]`, "a"},
		{`{"data":{"account":{"id":"1","registrations":[{"domain":{"name":"a.eth"}}],` +
			`"wrappedDomains":[{"name":"b.eth"}]}}}`, "a.eth|b.eth"},
	} {
		if got := names(t, Options{}, tc.content); got != tc.want {
			t.Errorf("%q: got %q, want %q", tc.content, got, tc.want)
		}
	}
}

func TestZoneFaults(t *testing.T) {
	for content, want := range map[string]string{
		zoneHead + "$INCLUDE other.zone\n":                           "$INCLUDE",
		zoneHead + strings.Repeat("$GENERATE 1-60000 h$ NS x.\n", 6): "$GENERATE makes more",
		zoneHead + "a NS (x.\n":                                      "zone file: ",
		"$TTL 1\nharbor NS ns.net.\n":                                "--parent",
	} {
		if got := names(t, Options{}, content); !strings.Contains(got, want) || !strings.HasPrefix(got, "error") {
			t.Errorf("%.80q: got %.200q, want an error with %q", content, got, want)
		}
	}
}

func TestProtectedLists(t *testing.T) {
	for content, want := range map[string]string{
		"Acme, Inc.\na.com b.com\n- kivo\nwww.com\n WWW.c.co.uk \n": "Acme|a.com|b.com|kivo|www.com|c.co.uk",
		"kivo, quillpay\nacme, zorvanex\n":                          "kivo|quillpay|acme|zorvanex",
		"1,www.a.com\n2,b.com\n":                                    "a.com|b.com",
		"brand,owner\nhttps://www.a.com/,me\n":                      "a.com",
	} {
		if got := names(t, Options{Protected: true}, content); got != want {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}

func TestOwnersAndDatesOfExports(t *testing.T) {
	for content, want := range map[string]string{
		caseFile(t, "wrapped.json"):                                                 "0x1111 2020|0x2222 2023",
		caseFile(t, "placeholders.csv"):                                             " 1| 1| 1| 1| 1| 1",
		caseFile(t, "query.csv"):                                                    "0x11 2019|0x22 2021",
		"name,owner,UnixTimestamp\na,<nil>,1600000000\n":                            " 2020",
		"name,DateTime (UTC),owner\na,2020-01-02 03:04:05,\u674e\n":                 "\u674e 2020",
		"name,updated_at,minted_at\na,2024-01-01,2020-01-02\n":                      " 2020",
		`[{"name":"a","registrant":null,"wrappedOwner":null,"owner":{"id":"0x3"}}]`: "0x3 1",
	} {
		records, _, err := read(t, Options{}, strings.NewReader(content))
		testenv.Must(t, err)
		var got []string
		for _, r := range records {
			got = append(got, fmt.Sprintf("%.6s %d", r.Owner, r.Date.Year()))
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%.60q: got %q, want %q", content, got, want)
		}
	}
}

func FuzzCell(f *testing.F) {
	f.Add(`"0x"#,##0.00%;(0)`)
	f.Fuzz(func(t *testing.T, s string) {
		if c := numberCell("1234.5", s); c.number != "1234.5" {
			t.Fatalf("the format %q lost the value: %+v", s, c)
		}
	})
}
