package server

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ensscan/ensscan/internal/render/view"
)

// request holds the parameters of every route, from a JSON body or from the query.
type request struct {
	Name    *string    `json:"name"`
	NameHex *string    `json:"name_hex"`
	Names   []*string  `json:"names"`
	A       *string    `json:"a"`
	B       *string    `json:"b"`
	Owner   string     `json:"owner"`
	Limit   *int       `json:"limit"`
	Typos   bool       `json:"typos"`
	Allow   view.Allow `json:"allow"`
	view.NormalizeOptions
}

// parse reads the request. A parameter that the route does not take is an
// error, since a client that sends one expects it to have an effect.
func (x *exchange) parse(takes ...string) (*request, error) {
	var in request
	var given []string
	var err error
	if x.r.Method == http.MethodPost {
		given, err = x.parseBody(&in)
	} else {
		given, err = parseQuery(x.r.URL.RawQuery, &in)
	}
	if err != nil {
		return nil, err
	}
	for _, key := range given {
		if !slices.Contains(takes, key) && (key != "name_hex" || !slices.Contains(takes, "name")) {
			return nil, badRequest(
				fmt.Sprintf("unknown parameter %+.40q; this route takes %s", key, strings.Join(takes, ", ")),
			)
		}
	}
	if in.NameHex != nil {
		raw, err := hex.DecodeString(*in.NameHex)
		if err != nil || in.Name != nil {
			return nil, badRequest("name_hex must be hex digits, and replaces name")
		}
		in.Name = new(string(raw))
	}
	if slices.Contains(takes, "name") && (in.Name == nil) == (in.Names == nil) {
		return nil, badRequest(`give one "name", or for a batch check "names"`)
	}
	return &in, nil
}

func (x *exchange) parseBody(in *request) ([]string, error) {
	body, err := io.ReadAll(http.MaxBytesReader(x.w, x.r.Body, x.MaxBody))
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case tooLarge:
		return nil, &problem{
			http.StatusRequestEntityTooLarge,
			"body-too-large",
			fmt.Sprintf("the body is larger than %d bytes", x.MaxBody),
		}
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, x.timedOut()
	case err != nil:
		return nil, badRequest("the body is cut short")
	case !utf8.Valid(body):
		return nil, badRequest("the body is not UTF-8; send such a name as name_hex")
	case x.r.URL.RawQuery != "":
		return nil, badRequest("a POST takes its parameters in the body, not in the query")
	}
	body = bytes.TrimPrefix(body, []byte("\uFEFF"))
	var members map[string]json.RawMessage
	if err := json.Unmarshal(body, &members); err != nil {
		return nil, badRequest("the body must be one JSON object")
	}
	if err := json.Unmarshal(body, in); err != nil {
		field := "a parameter"
		if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			field = strconv.Quote(e.Field)
		}
		return nil, badRequest(field + " has the wrong type")
	}
	return slices.Sorted(maps.Keys(members)), nil
}

func parseQuery(query string, in *request) ([]string, error) {
	values, err := url.ParseQuery(query)
	if err != nil {
		return nil, badRequest("the query is malformed")
	}
	given := slices.Sorted(maps.Keys(values))
	for _, key := range given {
		value := values[key][0]
		switch key {
		case "name":
			in.Name = &value
		case "name_hex":
			in.NameHex = &value
		case "a":
			in.A = &value
		case "b":
			in.B = &value
		case "allow":
			in.Allow = view.Allow(value)
		case "limit":
			in.Limit = new(int)
			*in.Limit, err = strconv.Atoi(value)
		case "beautify":
			in.Beautify, err = strconv.ParseBool(value)
		case "fragment":
			in.Fragment, err = strconv.ParseBool(value)
		case "typos":
			in.Typos, err = strconv.ParseBool(value)
		case "hash":
			in.Hash, err = strconv.ParseBool(value)
		case "ascii":
			in.ASCII, err = strconv.ParseBool(value)
		}
		if err != nil || len(values[key]) > 1 {
			return nil, badRequest(fmt.Sprintf("%+.40q is repeated, or has the wrong type", key))
		}
	}
	return given, nil
}
