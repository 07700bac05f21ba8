package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// choiceValue is a flag with a fixed set of values, each spelled as it prints.
type choiceValue[T comparable] struct {
	target *T
	values []T
	names  []string
}

func (c choiceValue[T]) String() string { return fmt.Sprint(*c.target) }
func (c choiceValue[T]) Type() string   { return "WORD" }

func (c choiceValue[T]) Set(name string) error {
	for i, candidate := range c.names {
		if strings.EqualFold(name, candidate) {
			*c.target = c.values[i]
			return nil
		}
	}
	return fmt.Errorf("choose from %s", strings.Join(c.names, ", "))
}

// choice declares such a flag, with its help and shell completion. Its default is what target holds.
func choice[T comparable](cmd *cobra.Command, flags *pflag.FlagSet, target *T, name, short, usage string, values ...T) {
	c := choiceValue[T]{target: target, values: values}
	for _, value := range values {
		c.names = append(c.names, fmt.Sprint(value))
	}
	flags.VarP(c, name, short, usage+": "+strings.Join(c.names, ", "))
	complete(cmd, name, c.names...)
}

func complete(cmd *cobra.Command, flag string, values ...string) {
	// It fails only for a flag that was not declared, which the completion test would show.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}
