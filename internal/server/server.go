// Package server is the HTTP API and its page.
package server

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/VictoriaMetrics/metrics"

	"github.com/ensscan/ensscan/screen"
)

// Config is what the service needs.
type Config struct {
	// Screening must have an index. Writes go to the first.
	Screening screen.Options
	FailOn    screen.Verdict
	// Token is the bearer token for writes, which are off if it is empty.
	Token    string
	MaxBody  int64
	MaxBatch int
	// Timeout limits a request. The database gets half of it for any one step.
	Timeout time.Duration
	Log     *slog.Logger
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
	screener *screen.Screener
	metrics  *metrics.Set
}

// Handler returns the service's routes.
func Handler(config Config) (http.Handler, error) {
	screener, err := screen.New(config.Screening)
	if err != nil {
		return nil, err
	}
	if len(config.Screening.Indexes) == 0 {
		return nil, errors.New("the service needs an index")
	}
	s := &service{config, screener, metrics.NewSet()}
	mux := http.NewServeMux()
	for _, r := range s.routes() {
		mux.Handle(r.path, s.serve(r))
	}
	mux.Handle("/", s.serve(route{path: "unknown", handle: func(*exchange) error {
		return &problem{http.StatusNotFound, "not-found", "there is no such route; see /v1/openapi.json"}
	}}))
	return mux, nil
}

// Serve answers requests until ctx ends, and then lets those under way finish.
func Serve(ctx context.Context, listener net.Listener, config Config) error {
	handler, err := Handler(config)
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	server := &http.Server{
		Handler: handler, ErrorLog: slog.NewLogLogger(config.Log.Handler(), slog.LevelWarn), MaxHeaderBytes: 64 << 10,
		ReadTimeout: config.Timeout, WriteTimeout: 2*config.Timeout + time.Second, IdleTimeout: 2 * time.Minute,
	}
	config.Log.Info("listening", "url", "http://"+listener.Addr().String(), "writes", config.Token != "")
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
