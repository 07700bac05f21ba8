package chain

import (
	"bytes"
	"context"
	"errors"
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
	// Tireless waits out a limit, or an outage that says when to come back, however long that takes.
	Tireless bool
	// Waiting, if set, is told of each pause. Calls may be concurrent.
	Waiting func(Wait)

	address string
	// secrets are the parts of the URL, the longest first, which a provider's message may repeat.
	secrets  []string
	client   *http.Client
	requests atomic.Int64
	// firstDelay is the wait after a first failure, which then doubles.
	firstDelay time.Duration

	// What the node has been seen to do.
	limits, lags, hasGivenLogs atomic.Bool
	batching                   batching
	// lastAnswer is in Unix seconds.
	lastAnswer atomic.Int64
	waitingFor atomic.Pointer[fault]
	// refusalOfSize is the last that turned out to be no limit on the rate.
	refusalOfSize atomic.Pointer[fault]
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

func (n *Node) post(ctx context.Context, body string) ([]byte, int, *fault) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, n.address, strings.NewReader(body))
	if err != nil {
		return nil, 0, n.faultf(denied, "the node's URL cannot be used")
	}
	request.Header.Set("Content-Type", "application/json")
	start := time.Now()
	response, err := n.client.Do(request)
	if err != nil {
		failed := n.transportFault(err)
		failed.took = time.Since(start)
		return nil, 0, failed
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
		return nil, 0, n.faultf(tooLarge, "the node's reply is larger than %d MiB", maxReply>>20)
	}
	return data.Bytes(), response.StatusCode, nil
}

func (n *Node) transportFault(err error) *fault {
	kind := garbled
	if dial, ok := errors.AsType[*net.OpError](err); ok && dial.Op == "dial" {
		kind = unreachable
	}
	if wrapped, ok := errors.AsType[*url.Error](err); ok { // it would quote the URL
		err = wrapped.Err
	}
	return n.faultf(kind, "the node did not answer: %v", err)
}

func (n *Node) statusFault(response *http.Response) *fault {
	var failed *fault
	switch status := response.StatusCode; {
	case status == http.StatusUnauthorized:
		return n.faultf(denied, "the node answered HTTP %d; check the key in its URL", status)
	case status >= http.StatusMultipleChoices && status < http.StatusBadRequest:
		return n.faultf(denied, "the node redirects elsewhere; give the URL that it leads to")
	case status == http.StatusPaymentRequired:
		const why = "the plan's credits are used up, and a daily limit usually ends at midnight UTC"
		failed = n.faultf(throttled, "the node answered HTTP 402: %s", why)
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
