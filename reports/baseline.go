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
	if err := json.NewDecoder(r).Decode(&report); err != nil {
		return nil, notABaseline(err)
	}
	if report.Summary == nil || report.Groups == nil {
		return nil, fmt.Errorf("%s: its first object lacks the summary or the groups", wantedBaseline)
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

const wantedBaseline = "not a report from audit --format json"

// notABaseline says in the user's terms why a file could not be decoded.
func notABaseline(err error) error {
	wrong, isWrongType := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case isWrongType && wrong.Field == "" && wrong.Value == "array":
		return fmt.Errorf("%s: it is a list, such as check and pairs write", wantedBaseline)
	case isWrongType:
		return fmt.Errorf("%s: it has an unexpected %s at byte %d", wantedBaseline, wrong.Value, wrong.Offset)
	case errors.Is(err, io.EOF):
		return fmt.Errorf("%s: it is empty", wantedBaseline)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s: it is cut short", wantedBaseline)
	case errors.As(err, new(*json.SyntaxError)):
		return fmt.Errorf("%s: it is not JSON: %w", wantedBaseline, err)
	}
	return fmt.Errorf("%s: %w", wantedBaseline, err)
}
