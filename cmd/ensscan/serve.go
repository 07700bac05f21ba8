package main

import (
	"errors"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/output"
	"github.com/ensscan/ensscan/cmd/ensscan/internal/server"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/screen"
)

const tokenVariable = "ENSSCAN_TOKEN"

func (a *app) serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve the HTTP API and its page",
		Long: "Serve the HTTP API, described at /v1/openapi.json, and a page at /.\n" +
			"Claims and removals need a bearer token from " + tokenVariable + " or --token-file, " +
			"and are off without one.",
		Example: `  ensscan serve --registry names.csv
  ensscan serve --db names.db --token-file token.txt --listen 127.0.0.1:9000`,
		Args: cobra.NoArgs,
	}
	a.addScreenFlags(cmd)
	a.addRegistryFlag(cmd)
	a.addReaderFlags(cmd)
	cmd.MarkFlagsOneRequired("db", "registry", "protect")
	config, level := server.Defaults(), slog.LevelInfo
	failOn := addFailOnFlag(cmd, screen.Block, "refuse a claim at this verdict")
	flags := cmd.Flags()
	listen := flags.String("listen", "127.0.0.1:8080", "listen on `ADDRESS`")
	tokenFile := flags.String("token-file", "", "read the bearer token from `FILE`")
	flags.Int64Var(&config.MaxBody, "max-body", config.MaxBody, "largest request body, in `BYTES`")
	flags.IntVar(&config.MaxBatch, "max-batch", config.MaxBatch, "most names in one check, as `N`")
	flags.DurationVar(&config.Timeout, "timeout", config.Timeout, "time limit for one request")
	const levelUsage = "least level to log (WARN leaves out the requests that succeed)"
	choice(cmd, flags, &level, "log-level", "", levelUsage, slog.LevelInfo, slog.LevelWarn, slog.LevelError)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if config.MaxBody < 1 || config.MaxBatch < 1 || config.Timeout <= 0 {
			return errors.New("--max-body, --max-batch and --timeout must be above zero")
		}
		config.Token, err = readToken(*tokenFile)
		if err != nil {
			return err
		}
		// Without a token nothing could be added, and a mistyped path would allow every name.
		purpose := toChange
		if config.Token != "" {
			purpose = toCreate
		}
		config.Screening, err = a.screening(purpose)
		if err != nil {
			return err
		}
		a.progress.Clear()
		// With the names in a database the heap is tiny, and would be collected hundreds of times a second.
		if a.db != nil && len(a.registries) == 0 && os.Getenv("GOGC") == "" {
			debug.SetGCPercent(800)
		}
		log := output.NewBatched(os.Stderr, 50*time.Millisecond)
		defer log.Flush()
		config.FailOn, config.Log = *failOn, slog.New(slog.NewJSONHandler(log, &slog.HandlerOptions{Level: level}))
		if config.Token != "" && a.db == nil {
			a.note("without --db, claims and removals last only until the service stops")
		}
		for _, note := range a.notes {
			config.Log.Warn(note)
		}
		a.notes = nil
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", *listen)
		if err != nil {
			return err
		}
		return server.Serve(ctx, listener, config)
	}
	return cmd
}

func readToken(file string) (string, error) {
	if file == "" {
		return strings.TrimSpace(os.Getenv(tokenVariable)), nil
	}
	text, err := input.Text(file)
	token := strings.TrimSpace(string(text))
	if err == nil && token == "" {
		err = errors.New(file + " holds no token")
	}
	return token, err
}
