package name

import (
	"strings"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/normalize"
)

func TestOnlyTheLabelsOfAHostMayHoldSigns(t *testing.T) {
	p, err := NewParser(Options{Profile: normalize.UTS46, Parent: "meadow.org"})
	testenv.Must(t, err)
	for text, want := range map[string]string{
		"_dmarc.meadow.org":              "_dmarc.meadow.org",
		"R2---SN.Meadow.co.uk.":          "r2---sn.meadow.co.uk",
		"-b\u00fc_.xn--bcher-kva.de":     "-b\u00fc_.b\u00fccher.de",
		"_sip\u3002meadow.org":           "_sip.meadow.org",
		"my_shop.github.io":              "my_shop.github.io",
		"my_shop.org":                    "",
		"my_shop.co.uk":                  "",
		"_dmarc.-meadow.org":             "",
		"my_shop":                        "",
		"_a..meadow.org":                 "",
		"a_ b.meadow.org":                "",
		"a.com,www_.meadow.org":          "",
		"xn--_.meadow.org":               "",
		"_a\u202e.meadow.org":            "",
		strings.Repeat("_", 64) + ".a.b": "",
	} {
		if got := p.ParseText(text).Normalized(); got != want {
			t.Errorf("%+q: got %+q, want %+q", text, got, want)
		}
	}
}
