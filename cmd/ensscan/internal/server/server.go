// Package server is the HTTP API and its pages.
package server

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/VictoriaMetrics/metrics"

	"github.com/ensscan/ensscan/internal/screening"
	"github.com/ensscan/ensscan/screen"
)

// Config is what the service needs.
type Config struct {
	// Screening must have an index. Writes go to the first.
	Screening screen.Options
	FailOn    screen.Verdict
	// Token is the bearer token for writes and reviews, which are off if it is empty.
	Token    string
	MaxBody  int64
	MaxBatch int
	// Timeout limits a request. The database gets half of it for any one step.
	Timeout time.Duration
	Log     *slog.Logger
	// Origins are those whose pages may call the routes that need no token. "*" is any.
	Origins []string
	// Reload reads files again into some options, each time that Reloads yields.
	Reload  func(*screen.Options) (notes []string, err error)
	Reloads <-chan os.Signal
}

// Defaults returns the default limits.
func Defaults() Config {
	return Config{
		FailOn:   screen.Block,
		MaxBody:  1 << 20,
		MaxBatch: 1000,
		Timeout:  10 * time.Second,
		Log:      slog.New(slog.DiscardHandler),
	}
}

type service struct {
	Config
	current    atomic.Pointer[setup]
	refreshing sync.Mutex
	metrics    *metrics.Set
	mux        *http.ServeMux
}

// exposeTypes has the metrics library write its # TYPE lines.
var exposeTypes = sync.OnceFunc(func() { metrics.ExposeMetadata(true) })

func newService(config Config) (*service, error) {
	screener, err := screen.New(config.Screening)
	if err != nil {
		return nil, err
	}
	if len(config.Screening.Indexes) == 0 {
		return nil, errors.New("the service needs an index")
	}
	config.Origins, err = parseOrigins(config.Origins)
	if err != nil {
		return nil, err
	}
	exposeTypes()
	s := &service{Config: config, metrics: metrics.NewSet(), mux: http.NewServeMux()}
	s.current.Store(&setup{(*screening.Screener)(screener), config.Screening})
	for _, r := range s.routes() {
		s.mux.Handle(r.path, s.serve(r))
	}
	s.mux.Handle("/", s.serve(route{path: "unknown", handle: func(*exchange) error {
		return &problem{http.StatusNotFound, "not-found", "there is no such route; see /v1/openapi.json"}
	}}))
	return s, nil
}

// Serve answers requests until ctx ends, and then lets those under way finish.
func Serve(ctx context.Context, listener net.Listener, config Config) error {
	s, err := newService(config)
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	server := &http.Server{
		Handler:        s.mux,
		ErrorLog:       slog.NewLogLogger(config.Log.Handler(), slog.LevelWarn),
		MaxHeaderBytes: 64 << 10,
		ReadTimeout:    config.Timeout,
		WriteTimeout:   2*config.Timeout + time.Second,
		IdleTimeout:    2 * time.Minute,
	}
	config.Log.Info("listening", "url", "http://"+listener.Addr().String(), "writes", config.Token != "")
	watching, stopWatching := context.WithCancel(ctx)
	defer stopWatching()
	go s.watch(watching)
	go s.reloadOnRequest(watching)
	served := make(chan error, 1)
	go func() { served <- server.Serve(listener) }()
	select {
	case err := <-served:
		return err
	case <-ctx.Done():
	}
	config.Log.Info("shutting down")
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), server.WriteTimeout+5*time.Second)
	defer cancel()
	return cmp.Or(server.Shutdown(grace), server.Close())
}
