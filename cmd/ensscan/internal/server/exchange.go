package server

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/registry"
)

type route struct {
	path    string
	methods []string // nil takes any
	access  access
	handle  func(*exchange) error
}

// access says who may call a route.
type access uint8

const (
	sameOrigin  access = iota // anyone, but no page of another origin
	crossOrigin               // also the pages of Config.Origins
	byToken
)

// exchange is one request and its reply.
type exchange struct {
	*service
	screener *setup
	w        http.ResponseWriter
	r        *http.Request
	deadline time.Time
	// writes is true if the request may change the index.
	writes bool
	status int
}

// problem is a refusal that the client is told about.
type problem struct {
	Status  int    `json:"-"`
	Code    string `json:"code"`
	Message string `json:"message"`
}

// refusal is the body of a reply with a problem.
type refusal struct {
	Error *problem `json:"error"`
}

func (p *problem) Error() string { return p.Message }

func badRequest(message string) error { return &problem{http.StatusBadRequest, "bad-request", message} }

func (s *service) timedOut() error {
	message := fmt.Sprintf("the request took more than %v; send it faster, or with fewer or shorter names", s.Timeout)
	return &problem{http.StatusRequestTimeout, "timeout", message}
}

// serve wraps a route in the checks, logs and metrics that all share. Names and headers are never logged.
func (s *service) serve(r route) http.Handler {
	label := strings.TrimSuffix(r.path, "{$}")
	seconds := s.metrics.NewPrometheusHistogramExt(`ensscan_request_duration_seconds{route="`+label+`"}`,
		[]float64{0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 10})
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		start := time.Now()
		x := &exchange{service: s, screener: s.current.Load(), w: w, r: req, status: http.StatusOK}
		x.deadline, x.writes = start.Add(s.Timeout), r.access == byToken && req.Method == http.MethodPost
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		err := x.handle(r)
		level, attributes := slog.LevelInfo, make([]slog.Attr, 0, 5)
		if err != nil {
			p, refused := errors.AsType[*problem](err)
			level = slog.LevelWarn
			if !refused {
				p, level = unavailable(err), slog.LevelError
				attributes = append(attributes, slog.String("error", err.Error()))
				w.Header().Set("Retry-After", "1")
			}
			_ = reply(x, p.Status, refusal{p}) // a client that has gone cannot be told
		}
		seconds.UpdateDuration(start)
		requests := `ensscan_requests_total{route="` + label + `",status="` + strconv.Itoa(x.status) + `"}`
		s.metrics.GetOrCreateCounter(requests).Inc()
		attributes = append(attributes, slog.String("method", req.Method), slog.String("route", label))
		attributes = append(attributes, slog.Int("status", x.status))
		attributes = append(attributes, slog.Int64("micros", time.Since(start).Microseconds()))
		s.Log.LogAttrs(req.Context(), level, "request", attributes...)
	})
}

// unavailable answers for any failure of the index. Its details are for the log alone.
func unavailable(err error) *problem {
	if errors.Is(err, registry.ErrStale) {
		const message = "the index was rebuilt by another release, and this replica has to be restarted"
		return &problem{http.StatusServiceUnavailable, "stale-index", message}
	}
	const message = "the index did not answer, so there is no verdict; try again"
	return &problem{http.StatusServiceUnavailable, "unavailable", message}
}

func (x *exchange) handle(r route) error {
	if r.access == crossOrigin && x.allowOrigin() && x.r.Method == http.MethodOptions {
		x.answerPreflight(r)
		return nil
	}
	if err := x.admit(r); err != nil {
		return err
	}
	return r.handle(x)
}

func (x *exchange) admit(r route) error {
	if r.methods != nil && !slices.Contains(r.methods, x.r.Method) {
		allowed := strings.Join(r.methods, ", ")
		x.w.Header().Set("Allow", allowed)
		return &problem{http.StatusMethodNotAllowed, "method-not-allowed", "this route takes " + allowed}
	}
	if r.access != byToken {
		return nil
	}
	if x.Token == "" {
		const message = "writes and reviews are off, as the service was started without a token"
		return &problem{http.StatusForbidden, "writes-off", message}
	}
	scheme, token, _ := strings.Cut(x.r.Header.Get("Authorization"), " ")
	given, want := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(x.Token))
	if !strings.EqualFold(scheme, "Bearer") || subtle.ConstantTimeCompare(given[:], want[:]) != 1 {
		x.w.Header().Set("WWW-Authenticate", "Bearer")
		return &problem{http.StatusUnauthorized, "unauthorized", "this route needs the bearer token"}
	}
	return nil
}

// withIndex runs one use of the index, unless the request's time is up. The step
// has a limit of its own, so that a database that hangs is not blamed on the client.
func withIndex[T any](x *exchange, use func(context.Context) (T, error)) (T, error) {
	// The request's own context ends when a client half-closes, and that client is still waiting for its answer.
	if time.Now().After(x.deadline) {
		return *new(T), x.timedOut()
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(x.r.Context()), max(x.Timeout/2, time.Second/2))
	defer cancel()
	result, err := use(ctx)
	if errors.Is(err, match.ErrStopped) { // the index did answer, and it was the name that took too long
		return result, x.timedOut()
	}
	if !errors.Is(err, registry.ErrStale) {
		return result, err
	}
	if err := x.refresh(ctx, x.screener); err != nil {
		return result, err
	}
	x.screener = x.current.Load()
	return use(ctx)
}

func reply[T any](x *exchange, status int, value T) error {
	// A late answer is no success. The outcome of a write is still told, as the client could not know it otherwise.
	if status == http.StatusOK && !x.writes && time.Now().After(x.deadline) {
		return x.timedOut()
	}
	body, err := sheet.AppendJSON(make([]byte, 0, 256), value)
	if err == nil {
		x.send(status, "application/json", append(body, '\n'))
	}
	return err
}

func (x *exchange) send(status int, contentType string, body []byte) {
	x.status = status
	x.w.Header().Set("Content-Type", contentType)
	x.w.WriteHeader(status)
	_, _ = x.w.Write(body) // it fails only if the client has gone
}
