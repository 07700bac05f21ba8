package store

import (
	"encoding/hex"
	"encoding/json"
	"unicode/utf8"
)

// Raw is text that may be any bytes. In JSON it is a string if it is UTF-8, and otherwise as in {"hex":"ff"}.
type Raw string

type rawInHex struct {
	Hex string `json:"hex"`
}

// MarshalJSON implements [json.Marshaler].
func (r Raw) MarshalJSON() ([]byte, error) {
	if utf8.ValidString(string(r)) {
		return json.Marshal(string(r))
	}
	return json.Marshal(rawInHex{hex.EncodeToString([]byte(r))})
}

// UnmarshalJSON implements [json.Unmarshaler].
func (r *Raw) UnmarshalJSON(data []byte) error {
	if data[0] != '{' {
		return json.Unmarshal(data, (*string)(r))
	}
	var object rawInHex
	if err := json.Unmarshal(data, &object); err != nil {
		return err
	}
	decoded, err := hex.DecodeString(object.Hex)
	*r = Raw(decoded)
	return err
}
