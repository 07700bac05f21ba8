package server

import (
	"bytes"
	"cmp"
	"encoding/hex"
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

	"github.com/ensscan/ensscan/cmd/ensscan/internal/asked"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/screen"
)

// request holds the parameters of every route, from a JSON body or from the query.
type request struct {
	Name        *string
	NameHex     *string
	Names       []*string
	A           *string
	B           *string
	Owner       string
	Limit       *int
	Typos       bool
	Allow       view.Allow
	Sensitivity *string
	Known       []*string
	Expiry      string
	view.NormalizeOptions

	Cases        asked.Cases
	After        string
	ID           *string
	Version      *int64
	Author, Note string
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
			message := fmt.Sprintf("unknown parameter %+.40q; this route takes %s", key, strings.Join(takes, ", "))
			return nil, badRequest(message)
		}
	}
	if in.NameHex != nil {
		raw, err := hex.DecodeString(*in.NameHex)
		if err != nil || in.Name != nil {
			return nil, badRequest("name_hex must be hex digits, and replaces name")
		}
		in.Name = new(string(raw))
	}
	switch {
	case slices.Contains(takes, "id"):
		if (in.Name == nil) == (in.ID == nil) {
			return nil, badRequest(`give one "name", or the "id" of a case`)
		}
	case slices.Contains(takes, "name") && (in.Name == nil) == (in.Names == nil):
		return nil, badRequest(`give one "name", or for a batch check "names"`)
	}
	return &in, nil
}

// sensitivity returns the one that was asked for, or zero.
func (in *request) sensitivity() (s screen.Sensitivity, err error) {
	if in.Sensitivity != nil && s.UnmarshalText([]byte(*in.Sensitivity)) != nil {
		return 0, badRequest(`"sensitivity" must be low, normal or high`)
	}
	return s, nil
}

func (x *exchange) parseBody(in *request) ([]string, error) {
	body, err := io.ReadAll(http.MaxBytesReader(x.w, x.r.Body, x.MaxBody))
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case tooLarge:
		message := fmt.Sprintf("the body is larger than %d bytes", x.MaxBody)
		return nil, &problem{http.StatusRequestEntityTooLarge, "body-too-large", message}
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
	members, err := input.Object(body)
	if err != nil {
		return nil, badRequest("the body must be one JSON object: " + err.Error())
	}
	var given []string
	for _, m := range members {
		given = append(given, m.Key)
		if m.Kind != input.Null && !in.setMember(m) {
			return nil, badRequest(fmt.Sprintf("%+.40q has the wrong type", m.Key))
		}
	}
	return given, nil
}

// setMember reports whether a member has the type that its key takes.
func (in *request) setMember(m input.Member) (ok bool) {
	switch m.Key {
	case "names":
		in.Names, ok = stringsOf(m.Value)
		return ok
	case "known":
		in.Known, ok = stringsOf(m.Value)
		return ok
	case "name", "name_hex", "a", "b", "owner", "allow", "sensitivity", "id", "author", "note":
		return m.Kind == input.String && in.set(m.Key, m.Text) == nil
	case "expiry":
		return m.Kind <= input.Literal && in.set(m.Key, m.Text) == nil
	case "limit", "version":
		return m.Kind == input.Literal && in.set(m.Key, m.Text) == nil
	case "beautify", "fragment", "typos", "hash", "ascii":
		return m.Kind == input.Literal && (m.Text == "true" || m.Text == "false") && in.set(m.Key, m.Text) == nil
	}
	return true // parse refuses the key
}

// stringsOf returns a list of strings and nulls, and reports whether the value is one.
func stringsOf(v input.Value) ([]*string, bool) {
	list := make([]*string, len(v.Items))
	for i := range v.Items {
		switch v.Items[i].Kind {
		case input.String:
			list[i] = &v.Items[i].Text
		case input.Null:
		default:
			return nil, false
		}
	}
	return list, v.Kind == input.List
}

func (in *request) set(key, value string) (err error) {
	switch key {
	case "known":
		in.Known = append(in.Known, &value)
	case "expiry":
		in.Expiry = value
	case "state":
		in.Cases.State = value
	case "brand":
		in.Cases.Brand = value
	case "since":
		in.Cases.Since = value
	case "until":
		in.Cases.Until = value
	case "after":
		in.After = value
	case "id":
		in.ID = &value
	case "author":
		in.Author = value
	case "note":
		in.Note = value
	case "version":
		in.Version = new(int64)
		*in.Version, err = strconv.ParseInt(value, 10, 64)
	case "name":
		in.Name = &value
	case "name_hex":
		in.NameHex = &value
	case "a":
		in.A = &value
	case "b":
		in.B = &value
	case "owner":
		in.Owner = value
	case "sensitivity":
		in.Sensitivity = &value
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
	return err
}

func parseQuery(query string, in *request) ([]string, error) {
	values, err := url.ParseQuery(query)
	if err != nil {
		return nil, badRequest("the query is malformed")
	}
	given := slices.Sorted(maps.Keys(values))
	for _, key := range given {
		for i, value := range values[key] {
			if in.set(key, value) != nil || i > 0 && key != "known" {
				return nil, badRequest(fmt.Sprintf("%+.40q is repeated, or has the wrong type", key))
			}
		}
	}
	return given, nil
}

func (in *request) limit(most int) (int, error) {
	limit := *cmp.Or(in.Limit, new(50))
	if limit < 1 || limit > most {
		return 0, badRequest(fmt.Sprintf(`"limit" must be from 1 to %d`, most))
	}
	return limit, nil
}
