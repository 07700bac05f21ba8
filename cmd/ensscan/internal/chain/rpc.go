package chain

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

// maxReply bounds memory. A larger reply counts as a refusal, so that a shorter range is asked for.
const maxReply = 32 << 20

// Node is a JSON-RPC endpoint. No error of its own holds its URL.
type Node struct {
	address string
	// secrets are the parts of the URL, the longest first, which a provider's message may repeat.
	secrets  []string
	client   *http.Client
	requests atomic.Int64
	// firstDelay is the wait after a first failure, which then doubles.
	firstDelay time.Duration
}

// Dial checks a URL, and contacts nothing. timeout limits each request.
func Dial(address string, timeout time.Duration) (*Node, error) {
	u, err := url.Parse(strings.TrimSpace(address))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" {
		return nil, errors.New("the node's URL must start with http:// or https:// and name a host")
	}
	n := &Node{address: u.String(), secrets: []string{address, u.String()}, firstDelay: 200 * time.Millisecond}
	password, _ := u.User.Password()
	parts := slices.Concat(strings.Split(u.Path, "/"), strings.Split(u.EscapedPath(), "/"))
	parts = append(parts, u.User.Username(), password)
	parts = append(parts, strings.FieldsFunc(u.RawQuery, func(r rune) bool { return r == '&' || r == '=' })...)
	for _, values := range u.Query() {
		parts = append(parts, values...)
	}
	const shortestSecret = 4
	parts = slices.DeleteFunc(parts, func(part string) bool { return len(part) < shortestSecret })
	n.secrets = append(n.secrets, parts...)
	slices.SortFunc(n.secrets, func(a, b string) int { return len(b) - len(a) })
	n.client = &http.Client{
		Timeout: timeout,
		Transport: &http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			MaxIdleConnsPerHost: timeWorkers,
			ForceAttemptHTTP2:   true,
		},
		// Only the node that the user named is contacted.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return n, nil
}

// faultKind says what may help with a failed request.
type faultKind uint8

const (
	refused   faultKind = iota // the node understood, and said no: ask for less
	garbled                    // a time-out, a 5xx or a broken reply: wait, and ask for less
	throttled                  // a 429, or no connection: wait
	denied                     // nothing will
)

// fault is a failed request.
type fault struct {
	kind       faultKind
	message    string
	retryAfter time.Duration
	isNull     bool
}

func (f *fault) Error() string { return f.message }

func (n *Node) faultf(kind faultKind, format string, args ...any) *fault {
	const maxMessage = 300
	message := fmt.Sprintf(format, args...)
	for _, secret := range n.secrets {
		message = strings.ReplaceAll(message, secret, "xxxxx")
	}
	return &fault{kind: kind, message: message[:min(len(message), maxMessage)]}
}

// call makes one request. params is a JSON array. A result of null is a fault.
func call[T any](ctx context.Context, n *Node, method, params string) (result T, _ *fault) {
	id := n.requests.Add(1)
	body := fmt.Sprintf(`{"jsonrpc":"2.0","id":%d,"method":%q,"params":%s}`, id, method, params)
	data, status, failed := n.post(ctx, body)
	if failed != nil {
		return result, failed
	}
	var reply struct {
		Result *T `json:"result"`
		Error  *struct {
			Code    json.RawMessage `json:"code"`
			Message string          `json:"message"`
			Data    json.RawMessage `json:"data"`
		} `json:"error"`
	}
	err := json.Unmarshal(data, &reply)
	switch {
	case err == nil && reply.Error != nil:
		kind := refused
		if string(reply.Error.Code) == strconv.Itoa(http.StatusTooManyRequests) {
			kind = throttled
		}
		e := reply.Error
		return result, n.faultf(kind, "the node refused %s: %s (%s) %s", method, e.Message, e.Code, e.Data)
	case status == http.StatusNotFound || status == http.StatusMethodNotAllowed:
		return result, n.faultf(denied, "the node answered HTTP %d; check its URL", status)
	case status != http.StatusOK:
		return result, n.faultf(refused, "the node answered %s with HTTP %d", method, status)
	case err != nil:
		return result, n.faultf(garbled, "the node's reply to %s is cut short, or is not JSON-RPC", method)
	case reply.Result == nil:
		return result, &fault{kind: garbled, message: "the node's reply to " + method + " is null", isNull: true}
	}
	return *reply.Result, nil
}

func (n *Node) post(ctx context.Context, body string) ([]byte, int, *fault) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, n.address, strings.NewReader(body))
	if err != nil {
		return nil, 0, n.faultf(denied, "the node's URL cannot be used")
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := n.client.Do(request)
	if err != nil {
		return nil, 0, n.transportFault(err)
	}
	defer response.Body.Close()
	if failed := n.statusFault(response); failed != nil {
		return nil, 0, failed
	}
	var data bytes.Buffer
	data.Grow(int(min(max(response.ContentLength, 0), maxReply)) + bytes.MinRead)
	if _, err := data.ReadFrom(io.LimitReader(response.Body, maxReply+1)); err != nil {
		return nil, 0, n.faultf(garbled, "the node's reply is cut short, or too slow")
	}
	if data.Len() > maxReply {
		return nil, 0, n.faultf(refused, "the node's reply is larger than %d MiB", maxReply>>20)
	}
	return data.Bytes(), response.StatusCode, nil
}

func (n *Node) transportFault(err error) *fault {
	kind := garbled
	if dial, ok := errors.AsType[*net.OpError](err); ok && dial.Op == "dial" {
		kind = throttled
	}
	if wrapped, ok := errors.AsType[*url.Error](err); ok { // it would quote the URL
		err = wrapped.Err
	}
	return n.faultf(kind, "the node did not answer: %v", err)
}

func (n *Node) statusFault(response *http.Response) *fault {
	var failed *fault
	switch status := response.StatusCode; {
	case status == http.StatusUnauthorized || status == http.StatusPaymentRequired:
		return n.faultf(denied, "the node answered HTTP %d; check the key in its URL", status)
	case status >= http.StatusMultipleChoices && status < http.StatusBadRequest:
		return n.faultf(denied, "the node redirects elsewhere; give the URL that it leads to")
	case status == http.StatusTooManyRequests:
		failed = n.faultf(throttled, "the node answered HTTP 429, too many requests")
	case status >= http.StatusInternalServerError:
		failed = n.faultf(garbled, "the node answered HTTP %d", status)
	default:
		return nil
	}
	after := response.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(after, 10, 31); err == nil {
		failed.retryAfter = time.Duration(seconds) * time.Second
	} else if date, err := http.ParseTime(after); err == nil {
		failed.retryAfter = time.Until(date)
	}
	return failed
}
