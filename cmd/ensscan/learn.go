package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/match"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/registry"
)

// minLearned is the fewest labels to learn from. Among fewer, each piece would seem far commoner than it is.
const minLearned = 1000

func (a *app) learnCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "learn [FILE...] -o FILE",
		Short: "Learn the ordinary words of your own registry, for --model",
		Long: "Learn which words and parts of words a registry's names are made of. With --model, a brand that is\n" +
			"inside one of those words by chance raises no alarm. The model holds counts, and no names.",
		Example: `  ensscan learn zone.txt --profile uts46 --protect brands.txt -o registry.model
  ensscan check -i new.txt --profile uts46 --protect brands.txt --model registry.model`,
	}
	a.addInputFlags(cmd)
	a.addMatchFlags(cmd)
	a.addDBFlag(cmd)
	const protectUsage = "do not learn from names that hold a brand in `FILE`, as those may be abuse; may be repeated"
	cmd.Flags().Var((*repeated)(&a.protected), "protect", protectUsage)
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		switch {
		case !a.toFile():
			return errors.New("a model is no text; give its file with -o")
		case cmd.Flags().Changed("format"):
			return errors.New("a model has one format, so --format does not apply")
		}
		names, options, err := a.auditing(files)
		if err != nil {
			return err
		}
		return a.write(files, func(w io.Writer) error {
			labels, err := labelsToLearn(options.Matcher, names, options.Protected)
			if err != nil {
				return err
			}
			a.progress.Show("learning from labels:", int64(labels.Len()), 0)
			pieces := model.OfOrdinary.Train(labels.Samples())
			a.note(fmt.Sprintf("learned %d pieces from %d labels", len(pieces), labels.Len()))
			_, err = w.Write(model.Of(pieces).Encode())
			return err
		})
	}
	return cmd
}

// labelsToLearn returns the label that was registered of each valid name, unless it holds a protected brand.
func labelsToLearn(m *confusables.Matcher, names entrySeq, protected []registry.Entry) (*model.Labels, error) {
	parser := (*name.Parser)(m)
	var brands model.Brands
	for _, e := range protected {
		if n := parser.Parse(e.Spelling); !n.TooComplex() {
			brands.Add(match.BrandOf(parser.Profile(), ownLabel(n)))
		}
	}
	labelOf := func(e registry.Entry) (string, error) {
		n := parser.Parse(e.Spelling)
		if n.Normalized() == "" || n.TooComplex() {
			return "", nil
		}
		label := ownLabel(n)
		if brands.AnyIn(strings.ReplaceAll(label, "-", "")) || brands.AnyShortIn(label) {
			return "", nil
		}
		return label, nil
	}
	labels := new(model.Labels)
	for label, err := range ordered.Map(names, 1024, labelOf) {
		if err != nil {
			return nil, err
		}
		labels.Add(label)
	}
	if labels.Len() < minLearned {
		const format = "a model needs at least %d different valid labels, and the input has %d"
		return nil, fmt.Errorf(format, minLearned, labels.Len())
	}
	return labels, nil
}

func ownLabel(n *name.Name) string {
	if n.OneLabel {
		return n.Labels()[0].Mapped
	}
	return n.Labels()[match.BrandLabel(n)].Mapped
}
