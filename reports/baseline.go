package reports

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/ensscan/ensscan/audit"
	"github.com/ensscan/ensscan/screen"
)

// ReadBaseline reads an audit that was written as JSON. One that was itself made
// against a baseline is refused, as everything it left out would come back as new.
func ReadBaseline(r io.Reader) (*audit.Baseline, error) {
	type name struct {
		Name     string
		NameHex  string `json:"name_hex"`
		Findings []struct{ Code screen.Code }
	}
	var report struct {
		Summary *struct{ Known int }
		Groups  []struct {
			Anchor    string
			AnchorHex string `json:"anchor_hex"`
			Members   []name
		}
		Flagged []name
	}
	const want = "not a report from audit --format json"
	if err := json.NewDecoder(r).Decode(&report); err != nil {
		return nil, fmt.Errorf("%s: %w", want, err)
	}
	if report.Summary == nil || report.Groups == nil {
		return nil, errors.New(want)
	}
	if report.Summary.Known > 0 {
		return nil, errors.New("this report holds only what was new since another; a baseline has to be a full audit")
	}
	exact := func(text, inHex string) string {
		if raw, err := hex.DecodeString(inHex); err == nil && len(raw) > 0 {
			return string(raw)
		}
		return text
	}
	baseline := new(audit.Baseline)
	for _, g := range report.Groups {
		for _, m := range g.Members {
			baseline.AddPair(exact(g.Anchor, g.AnchorHex), exact(m.Name, m.NameHex))
		}
	}
	for _, n := range report.Flagged {
		for _, f := range n.Findings {
			baseline.AddFinding(exact(n.Name, n.NameHex), f.Code)
		}
	}
	return baseline, nil
}
