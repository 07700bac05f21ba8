// Command train learns the built-in model of names, and the weights of package brand. From the module's root:
//
//	go run ./data/train -shared ../shared
//
// It takes these steps, and gives the same files on every run:
//
//  1. ordinary.go finds the pieces of ordinary labels, with the trainer of "ensscan learn".
//  2. beside.go learns what imitators put on each side of a brand.
//  3. edits.go counts how they vary and misspell the brand itself.
//  4. fit.go corrects the sum of those by logistic regression, and sets the threshold of each sensitivity.
//
// Package corpus says which names and brands are held out of all four.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/corpus"
	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/model"
	"github.com/ensscan/ensscan/internal/name"
	"github.com/ensscan/ensscan/normalize"
)

const (
	modelFile   = "internal/model/builtin.model"
	weightsFile = "internal/match/brand/tables.go"
)

func main() {
	shared := flag.String("shared", "../shared", "the folder that holds corpus and upstream")
	root := flag.String("root", ".", "the folder to write under")
	check := flag.Bool("check", false, "write nothing, and fail if the files are out of date")
	without := flag.String("without", "", "leave out these registries, as in se,ee, to measure what a language adds")
	flag.Parse()
	if err := run(*shared, *root, strings.Split(*without, ","), *check); err != nil {
		fmt.Fprintln(os.Stderr, "train:", err)
		os.Exit(1)
	}
}

// trainer holds the data, and what has been learned from it so far.
type trainer struct {
	corpus     *corpus.Corpus
	registries []string
	parser     *name.Parser
	model      *model.Model
	weights    brand.Weights
}

func run(shared, root string, without []string, check bool) error {
	parser, err := name.NewParser(name.Options{Profile: normalize.UTS46, Parent: "."})
	if err != nil {
		return err
	}
	dictionary, err := os.ReadFile(filepath.Join(shared, "upstream/words/en_US-large.txt"))
	if err != nil {
		return err
	}
	t := trainer{corpus: &corpus.Corpus{Dir: filepath.Join(shared, "corpus")}, parser: parser}
	isLeftOut := func(registry string) bool { return slices.Contains(without, registry) }
	t.registries = slices.DeleteFunc(slices.Clone(corpus.Registries), isLeftOut)
	samples, imitated := t.ordinarySamples(strings.Fields(string(dictionary))), t.imitatedBrands()
	if err := t.corpus.Err(); err != nil {
		return err
	}
	ordinary := model.OfOrdinary.Train(samples)
	t.model = model.Of(model.WithBeside(ordinary, t.learnSides(model.Of(ordinary), imitated)))
	t.learnEdits(imitated)
	t.fit(imitated)
	code, err := source(&t.weights)
	if err := errors.Join(err, t.corpus.Err()); err != nil {
		return err
	}
	return errors.Join(save(root, modelFile, t.model.Encode(), check), save(root, weightsFile, code, check))
}

func save(root, file string, content []byte, check bool) error {
	path := filepath.Join(root, file)
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, content) {
		return nil
	}
	if check {
		return fmt.Errorf("%s is out of date: run go run ./data/train", file)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o644)
}

// registeredLabel returns the label before a name's suffix.
func registeredLabel(n *name.Name) string { return n.Labels()[n.Suffix().Label-1].Mapped }
