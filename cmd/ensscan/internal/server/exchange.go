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

	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/registry"
)

type route struct {
	path    string
	methods []string // nil takes any
	writes  bool
	handle  func(*exchange) error
}

// exchange is one request and its reply.
type exchange struct {
	*service
	screener *screening
	w        http.ResponseWriter
	r        *http.Request
	deadline time.Time
	status   int
}

// problem is a refusal that the client is told about.
type problem struct {
	Status  int    `json:"-"`
	Code    string `json:"code"`
	Message string `json:"message"`
}

func (p *problem) Error() string { return p.Message }

func badRequest(message string) error { return &problem{http.StatusBadRequest, "bad-request", message} }

func (s *service) timedOut() error {
	return &problem{
		http.StatusRequestTimeout,
		"timeout",
		fmt.Sprintf("the request took more than %v; send it faster, or with fewer names", s.Timeout),
	}
}

// serve wraps a route in the checks, logs and metrics that all share. Names and headers are never logged.
func (s *service) serve(r route) http.Handler {
	label := strings.TrimSuffix(r.path, "{$}")
	seconds := s.metrics.NewPrometheusHistogramExt(`ensscan_request_duration_seconds{route="`+label+`"}`,
		[]float64{0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 10})
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		start := time.Now()
		x := &exchange{s, s.current.Load(), w, req, start.Add(s.Timeout), http.StatusOK}
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		err := x.admit(r)
		if err == nil {
			err = r.handle(x)
		}
		level, attributes := slog.LevelInfo, make([]slog.Attr, 0, 5)
		if err != nil {
			p, refused := errors.AsType[*problem](err)
			level = slog.LevelWarn
			if !refused {
				p, level = unavailable(err), slog.LevelError
				attributes = append(attributes, slog.String("error", err.Error()))
				w.Header().Set("Retry-After", "1")
			}
			_ = reply(x, p.Status, struct { // a client that has gone cannot be told
				Error *problem `json:"error"`
			}{p})
		}
		seconds.UpdateDuration(start)
		s.metrics.GetOrCreateCounter(`ensscan_requests_total{route="` + label + `",status="` + strconv.Itoa(x.status) + `"}`).
			Inc()
		s.Log.LogAttrs(
			req.Context(),
			level,
			"request",
			append(attributes, slog.String("method", req.Method), slog.String("route", label),
				slog.Int("status", x.status), slog.Int64("micros", time.Since(start).Microseconds()))...)
	})
}

// unavailable answers for any failure of the index. Its details are for the log alone.
func unavailable(err error) *problem {
	if errors.Is(err, registry.ErrStale) {
		return &problem{
			http.StatusServiceUnavailable,
			"stale-index",
			"the index was rebuilt by another release, and this replica has to be restarted",
		}
	}
	return &problem{
		http.StatusServiceUnavailable,
		"unavailable",
		"the index did not answer, so there is no verdict; try again",
	}
}

func (x *exchange) admit(r route) error {
	if r.methods != nil && !slices.Contains(r.methods, x.r.Method) {
		x.w.Header().Set("Allow", strings.Join(r.methods, ", "))
		return &problem{
			http.StatusMethodNotAllowed,
			"method-not-allowed",
			"this route takes " + strings.Join(r.methods, ", "),
		}
	}
	if !r.writes {
		return nil
	}
	if x.Token == "" {
		return &problem{
			http.StatusForbidden,
			"writes-off",
			"writes are off, as the service was started without a token",
		}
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
