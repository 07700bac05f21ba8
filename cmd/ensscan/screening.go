package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

type screenFlags struct {
	registries, protected, reserved []string
	policyFile, modelFile           string
	sensitivity                     screen.Sensitivity
	minLevel                        confusables.Level
	minScore                        score
	// refusesEmpty makes an error of a protected list that protects nothing, and of an empty reserved one.
	refusesEmpty bool
}

func (a *app) addRegistryFlag(cmd *cobra.Command) {
	cmd.Flags().Var((*repeated)(&a.registries), "registry", "the registered names are in `FILE`; may be repeated")
}

func (a *app) addFilterFlags(cmd *cobra.Command) {
	levels := []confusables.Level{confusables.Similar, confusables.Confusable, confusables.Equivalent, confusables.Same}
	choice(cmd, cmd.Flags(), &a.minLevel, "min-level", "", "leave out weaker matches", levels...)
	cmd.Flags().Lookup("min-level").DefValue = ""
	cmd.Flags().Var(&a.minScore, "min-score", "leave out matches that score below `N`, from 0 to 1")
}

// score is a flag's number from 0 to 1.
type score float64

func (s *score) String() string { return strconv.FormatFloat(float64(*s), 'g', -1, 64) }
func (s *score) Type() string   { return "N" }

func (s *score) Set(text string) error {
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || !(n >= 0 && n <= 1) {
		return errors.New("it must be a number from 0 to 1")
	}
	*s = score(n)
	return nil
}

// tooWeak applies the filter flags.
func (a *app) tooWeak(c *confusables.Comparison) bool {
	return c.Level < a.minLevel || c.Score < float64(a.minScore)
}

func (a *app) addScreenFlags(cmd *cobra.Command) {
	a.addMatchFlags(cmd)
	a.addDBFlag(cmd)
	a.addFilterFlags(cmd)
	const protectUsage = "guard the brands and well-known names in `FILE`; may be repeated"
	cmd.Flags().Var((*repeated)(&a.protected), "protect", protectUsage)
	const reservedUsage = "block the words in `FILE` and their look-alikes as whole labels; may be repeated"
	cmd.Flags().Var((*repeated)(&a.reserved), "reserved", reservedUsage)
	cmd.Flags().StringVar(&a.policyFile, "policy", "", "change verdicts and exempt names by the TOML `FILE`")
	const sensitivityUsage = "how readily a typo or a contained brand is flagged (default normal, or the policy's)"
	sensitivities := []screen.Sensitivity{screen.SensitivityLow, screen.SensitivityNormal, screen.SensitivityHigh}
	choice(cmd, cmd.Flags(), &a.sensitivity, "sensitivity", "", sensitivityUsage, sensitivities...)
	const modelUsage = "also know the ordinary names of `FILE`, which ensscan learn makes"
	cmd.Flags().StringVar(&a.modelFile, "model", "", modelUsage)
}

func addFailOnFlag(cmd *cobra.Command, byDefault screen.Verdict, usage string) *screen.Verdict {
	choice(cmd, cmd.Flags(), &byDefault, "fail-on", "", usage, screen.Review, screen.Block, screen.Never)
	return &byDefault
}

func addMinVerdictFlag(cmd *cobra.Command) *screen.Verdict {
	least := screen.Allow
	const usage = "leave out names with a better verdict"
	choice(cmd, cmd.Flags(), &least, "min-verdict", "", usage, screen.Allow, screen.Review, screen.Block)
	return &least
}

func (a *app) policy() (screen.Policy, error) {
	if a.policyFile == "" {
		return screen.Policy{Sensitivity: a.sensitivity}, nil
	}
	text, err := input.Text(a.policyFile)
	if err != nil {
		return screen.Policy{}, err
	}
	policy, err := screen.ParsePolicy(text)
	if err != nil {
		return policy, fmt.Errorf("%s: %w", a.policyFile, err)
	}
	policy.Sensitivity = cmp.Or(a.sensitivity, policy.Sensitivity)
	return policy, nil
}

func (a *app) model() (*screen.Model, error) {
	if !a.cmd.Flags().Changed("model") {
		return nil, nil
	}
	file, err := os.ReadFile(a.modelFile)
	if err != nil {
		return nil, fmt.Errorf("reading the model: %w", err)
	}
	model, err := screen.ParseModel(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a.modelFile, err)
	}
	return model, nil
}

// indexes returns the database, if there is one, and then the names of --registry and --protect.
func (a *app) indexes(m *confusables.Matcher) ([]*registry.Index, error) {
	var indexes []*registry.Index
	if a.db != nil {
		indexes = append(indexes, a.db)
	}
	if len(a.registries)+len(a.protected) == 0 {
		return indexes, nil
	}
	memory := registry.New(m)
	registered := a.sideEntries(m, registryList, a.registries)
	_, err := memory.Add(a.cmd.Context(), ordered.Concat(registered, a.protectedEntries(m)))
	return append(indexes, memory), err
}

// readRules reads the policy, the model and the reserved words into options that have their matcher.
func (a *app) readRules(options *screen.Options) (err error) {
	options.Policy, err = a.policy()
	if err != nil {
		return err
	}
	options.Model, err = a.model()
	if err != nil {
		return err
	}
	options.Reserved, err = a.readReserved(options.Matcher)
	return err
}

// screenOptions gathers everything that a screener needs.
func (a *app) screenOptions(purpose access) (options screen.Options, err error) {
	options.MinLevel, options.MinScore = a.minLevel, float64(a.minScore)
	options.Matcher, err = a.matcher(purpose)
	if err == nil {
		err = a.readRules(&options)
	}
	if err == nil {
		options.Indexes, err = a.indexes(options.Matcher)
	}
	return options, err
}

func (a *app) screener(purpose access) (*screen.Screener, error) {
	options, err := a.screenOptions(purpose)
	if err != nil {
		return nil, err
	}
	return screen.New(options)
}
