package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/cmd/ensscan/internal/chain"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/reports"
	"github.com/ensscan/ensscan/screen"
)

const rpcVariable = "ENSSCAN_RPC"

type syncFlags struct {
	rpc, contractsFile, statusFile string
	known                          []string
	confirmations                  uint64
	follow, repair, allowPartial   bool
	poll, timeout                  time.Duration
	least                          *screen.Verdict
}

func (a *app) syncCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sync",
		Short: "Fill the index from an Ethereum node, and screen new registrations",
		Long: "Read names from the logs of a node of Ethereum, Base or Linea into the index. " +
			"It can be stopped at any moment, and run again.\n" +
			"The node's URL may come from " + rpcVariable + ", where the process list does not show its key.",
		Example: `  ensscan sync --rpc URL --db ens.db
  ensscan sync --rpc URL --db ens.db --follow --protect brands.txt --min-verdict review`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 { // it may be the URL, and so is not repeated
				return errors.New("sync takes no arguments; give the node's URL with --rpc or " + rpcVariable)
			}
			return nil
		},
	}
	a.addScreenFlags(cmd)
	a.addReaderFlags(cmd)
	_ = cmd.MarkFlagRequired("db") // it is declared
	s := syncFlags{least: addMinVerdictFlag(cmd)}
	flags := cmd.Flags()
	flags.StringVar(&s.rpc, "rpc", "", "the `URL` of an Ethereum node (default $"+rpcVariable+")")
	flags.StringVar(&s.contractsFile, "contracts", "", "read the contracts in the JSON `FILE`, and not the built-in ones")
	flags.BoolVar(&s.repair, "repair", false, "read the history again from its start; protected names and cases stay")
	flags.BoolVar(&s.allowPartial, "allow-partial", false, "go on though the node has left out old registrations")
	flags.StringVar(&s.statusFile, "status-file", "", "keep how far behind the sync is in the JSON `FILE`, for a monitor")
	const knownUsage = "try the labels in `FILE` on names known only by hash; may be repeated"
	flags.Var((*repeated)(&s.known), "known", knownUsage)
	const confirmationsUsage = "stay `N` blocks behind the latest, and not at the finalized one"
	flags.Uint64Var(&s.confirmations, "confirmations", 0, confirmationsUsage)
	flags.BoolVar(&s.follow, "follow", false, "keep going, and screen each new registration")
	flags.DurationVar(&s.poll, "poll", 4*time.Second, "how often --follow asks for new blocks")
	flags.DurationVar(&s.timeout, "timeout", 30*time.Second, "time limit for one request")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := a.checkSyncFlags(&s); err != nil {
			return err
		}
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		syncer, err := a.syncer(&s)
		if err != nil {
			return err
		}
		if s.statusFile != "" {
			a.recallHistory(syncer)
		}
		stopReporting, err := a.reportStatus(syncer, s.statusFile, s.poll)
		if err != nil {
			return err
		}
		defer stopReporting()
		err = a.sync(ctx, syncer, &s)
		switch {
		case ctx.Err() == nil:
			return err
		case s.follow: // being stopped is how following ends
			return nil
		}
		return fmt.Errorf("stopped after block %d; run the same command to go on", syncer.Stats.Block)
	}
	return cmd
}

// recallHistory looks into the index before the node has said which one to create, should there be none.
func (a *app) recallHistory(syncer *chain.Syncer) {
	if a.open(registry.Options{ReadOnly: true}) != nil { // opening it for good reports any fault
		a.db = nil
		return
	}
	if a.history != nil {
		syncer.Recall(*a.history)
	}
	_ = a.db.Close() // it was only read
	a.db = nil
}

func (a *app) sync(ctx context.Context, syncer *chain.Syncer, s *syncFlags) error {
	if err := syncer.Connect(ctx); err != nil {
		return err
	}
	// A new index takes bare labels to be under the registrar's parent.
	a.newParent = syncer.Contracts.Parent
	options, err := a.screenOptions(toCreate)
	if err != nil {
		return err
	}
	syncer.Index = (*store.Index)(a.db)
	if err := syncer.Start(ctx); err != nil {
		return err
	}
	if s.follow {
		return a.follow(ctx, syncer, options, s)
	}
	if err := syncer.CatchUp(ctx); err != nil {
		return err
	}
	a.noteSync(syncer)
	stats := syncer.Stats
	done := view.Sync{Block: stats.Block, Logs: stats.Logs, Added: stats.Added, Requests: stats.Requests}
	done.Rejected, done.Revealed, done.Partial = stats.Rejected, stats.Revealed, syncer.Status().Incomplete != ""
	return writeRecord(a, view.FactColumns(), done)
}

// checkSyncFlags refuses what would otherwise have no effect.
func (a *app) checkSyncFlags(s *syncFlags) error {
	ofFollow := []string{
		"protect", "reserved", "policy", "sensitivity", "model", "min-verdict", "min-level", "min-score", "poll",
	}
	for _, name := range ofFollow {
		if !s.follow && a.cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s needs --follow, as only that screens names", name)
		}
	}
	switch {
	case s.poll <= 0 || s.timeout <= 0:
		return errors.New("--poll and --timeout must be above zero")
	case a.style().Format == reports.HTML:
		return errors.New("sync writes no HTML; audit the index for a report")
	case s.follow && a.toFile():
		const advice = "append standard output to a file with >>"
		return errors.New("-o writes its file only at the end, and --follow has none; " + advice)
	}
	return nil
}

func (a *app) syncer(s *syncFlags) (*chain.Syncer, error) {
	address := cmp.Or(s.rpc, os.Getenv(rpcVariable))
	if address == "" {
		return nil, fmt.Errorf("give the URL of an Ethereum node with --rpc or %s; there is no default", rpcVariable)
	}
	node, err := chain.Dial(address, s.timeout)
	if err != nil {
		return nil, err
	}
	a.logProgress()
	node.Tireless, node.Waiting = s.follow, a.noteWaits()
	syncer := &chain.Syncer{Node: node, Known: chain.Dictionary{}, Progress: a.showBlocks, Warn: a.warn}
	syncer.Repair, syncer.AllowPartial = s.repair, s.allowPartial
	if a.cmd.Flags().Changed("confirmations") {
		syncer.Confirmations = &s.confirmations
	}
	syncer.Contracts, err = readContracts(s.contractsFile)
	if err != nil {
		return nil, err
	}
	for record, err := range a.records(&a.reader, s.known) {
		if err != nil {
			return nil, err
		}
		syncer.Known.Add(record.Name)
	}
	return syncer, nil
}

// readContracts returns nil if there is no file.
func readContracts(file string) (*chain.Contracts, error) {
	if file == "" {
		return nil, nil
	}
	text, err := input.Text(file)
	if err != nil {
		return nil, err
	}
	contracts, err := chain.ParseContracts(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return contracts, nil
}

func (a *app) noteSync(s *chain.Syncer) {
	if why := s.Status().Incomplete; why != "" {
		a.note(why)
	}
	if s.Stats.Rejected > 0 {
		texts := sheet.Plural(s.Stats.Rejected, "text")
		a.note(texts + " in the logs did not match the hash beside it, and went unused")
	}
	if s.Stats.Logs > 0 {
		return
	}
	if counts, err := s.Index.Backend().Count(a.cmd.Context()); err == nil && counts.Names == counts.Protected {
		a.note("the node gave no logs of these contracts; check --contracts, and that the node keeps old logs")
	}
}
