package main

import (
	"errors"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/output"
	"github.com/ensscan/ensscan/cmd/ensscan/internal/server"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

const tokenVariable = "ENSSCAN_TOKEN"

func (a *app) serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve the HTTP API and its page",
		Long: "Serve the HTTP API, described at /v1/openapi.json, and a page at /.\n" +
			"Claims, removals and reviews need a bearer token from " + tokenVariable + " or --token-file, " +
			"and are off without one. Reviewers work at /review.\n" +
			"SIGHUP reloads the protected, reserved, policy and model files.",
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
	const corsUsage = "let pages from `ORIGIN`, such as https://app.example or *, call the routes that need no token"
	flags.StringSliceVar(&config.Origins, "cors", nil, corsUsage)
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
		hangups := make(chan os.Signal, 1)
		signal.Notify(hangups, syscall.SIGHUP)
		defer signal.Stop(hangups)
		config.Reloads, config.Reload = hangups, a.reload
		config.Screening, err = a.serviceOptions(purpose)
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
			a.note("without --db, claims, removals and cases last only until the service stops")
		}
		for _, note := range a.takeNotes() {
			config.Log.Warn(note)
		}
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

// serviceOptions keeps the names of --protect in an index of their own, the last, which a reload replaces.
// The first takes the claims and the cases.
func (a *app) serviceOptions(purpose access) (screen.Options, error) {
	options := screen.Options{MinLevel: a.minLevel, MinScore: float64(a.minScore)}
	m, err := a.matcher(purpose)
	if err != nil {
		return options, err
	}
	options.Matcher = m
	if a.db != nil {
		options.Indexes = append(options.Indexes, a.db)
	}
	if a.db == nil || len(a.registries) > 0 {
		memory := registry.New(m)
		if _, err := memory.Add(a.cmd.Context(), a.sideEntries(m, registryList, a.registries)); err != nil {
			return options, err
		}
		options.Indexes = append(options.Indexes, memory)
	}
	if len(a.protected) > 0 {
		options.Indexes = append(options.Indexes, nil)
	}
	err = a.readLists(&options)
	return options, err
}

// readLists reads the files that a service can reload into its options.
func (a *app) readLists(options *screen.Options) error {
	if err := a.readRules(options); err != nil || len(a.protected) == 0 {
		return err
	}
	protected := registry.New(options.Matcher)
	options.Indexes = slices.Clone(options.Indexes)
	options.Indexes[len(options.Indexes)-1] = protected
	_, err := protected.Add(a.cmd.Context(), a.protectedEntries(options.Matcher))
	return err
}

// reload takes an empty list for a damaged one, as when it is read while it is being written.
func (a *app) reload(options *screen.Options) (notes []string, err error) {
	a.refusesEmpty = true
	err = a.readLists(options)
	return a.takeNotes(), err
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
