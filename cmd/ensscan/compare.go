package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

func (a *app) compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare [A B]",
		Short: "Explain why two names look alike",
		Example: `  ensscan compare market rnarket
  echo '[["wallet", "wa11et"], ["cat", "eat"]]' | ensscan compare --format jsonl`,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	const inputUsage = "read a JSON array of two-name arrays from `FILE`; - is standard input"
	cmd.Flags().VarP((*repeated)(&a.inputs), "input", "i", inputUsage)
	a.addMatchFlags(cmd)
	a.addFilterFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		pairs := ordered.Of[[2]string]()
		switch {
		case len(args) == 2:
			pairs = ordered.Of([2]string(args))
		case len(args) != 0 || len(a.inputs) == 0 && isTerminal(os.Stdin):
			return errors.New("compare takes two names, or -i with a JSON array of pairs")
		case len(a.inputs) == 0:
			a.inputs = []string{input.Stdin}
		}
		for _, path := range a.inputs {
			pairs = ordered.Concat(pairs, a.reader.Pairs(path))
		}
		m, err := a.matcher(toRead)
		if err != nil {
			return err
		}
		compared := ordered.Map(pairs, 256, func(pair [2]string) (*view.Pair, error) {
			if c := m.Compare(pair[0], pair[1]); !a.tooWeak(&c) {
				return new(view.Compared(pair[0], pair[1], c)), nil
			}
			return nil, nil
		})
		return writeRecords(a, view.PairColumns(false), func(yield func(view.Pair, error) bool) {
			for pair, err := range compared {
				if err != nil {
					yield(view.Pair{}, err)
				} else if pair != nil && !yield(*pair, nil) {
					return
				}
			}
		})
	}
	return cmd
}
