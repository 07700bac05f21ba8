// Package corpus reads the real names that the built-in model is learned from and measured on.
// It also says which of them are held out, so that the trainer and the benchmarks cannot disagree on that.
package corpus

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// Corpus is the folder of the names. After an error its methods return nothing, and Err returns that error.
type Corpus struct {
	Dir string
	err error
}

// Err returns the first error of any method.
func (c *Corpus) Err() error { return c.err }

func (c *Corpus) read(file string) []byte {
	if c.err != nil {
		return nil
	}
	data, err := os.ReadFile(filepath.Join(c.Dir, file))
	if err == nil && strings.HasSuffix(file, ".gz") {
		data, err = gunzip(data)
	}
	if err != nil {
		c.err = fmt.Errorf("reading the corpus's %s: %w", file, err)
	}
	return data
}

func gunzip(data []byte) ([]byte, error) {
	z, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(z)
}

// Lines returns the lines of a file that are not empty.
func (c *Corpus) Lines(file string) []string {
	return strings.FieldsFunc(string(c.read(file)), func(r rune) bool { return r == '\n' || r == '\r' })
}

// ENSLabels returns the labels from the ENS contracts.
func (c *Corpus) ENSLabels() []string {
	var labels []string
	if data := c.read("ens-labels.json.gz"); c.err == nil {
		c.err = json.Unmarshal(data, &labels)
	}
	return labels
}

// Registries are the sets of ordinary names. Most are one country's, and so in one language.
var Registries = []string{
	"br", "cn", "com", "ee", "eu", "fr", "fr-public", "ir", "nrd-2024", "nrd-2026", "se", "sk", "top-cctld", "uk",
}

// Use is what an ordinary name is for.
type Use uint8

// Eight names in ten are learned from, one sets the thresholds, and one is only ever measured on.
const (
	Training Use = iota
	Tuning
	HeldOut
)

// UseOf goes by a name's first label, so that no label has two uses under two suffixes.
func UseOf(name string) Use {
	switch xxhash.Sum64String(LabelOf(name)) % 10 {
	case 0:
		return HeldOut
	case 1:
		return Tuning
	}
	return Training
}

// Ordinary returns the names of a registry that have a use.
func (c *Corpus) Ordinary(registry string, use Use) []string {
	names := c.Lines("ordinary/" + registry + ".txt.gz")
	return slices.DeleteFunc(names, func(name string) bool { return UseOf(name) != use })
}

// Imitation is a name that was reported, or taken from its holder, for imitating a brand.
type Imitation struct {
	// Brand is as its owner would list it: a domain, or the words of a mark.
	Brand, Name string
}

// The files of imitations.
const (
	Disputes  = "disputes/udrp.tsv.gz"
	JPCERT    = "disputes/jpcert.tsv.gz"
	PhishTank = "disputes/phishtank.tsv.gz"
	Phishunt  = "disputes/phishunt.tsv.gz"
)

// Imitations returns the rows of one of those files.
func (c *Corpus) Imitations(file string) []Imitation {
	var rows []Imitation
	for _, line := range c.Lines(file) {
		brand, name, _ := strings.Cut(line, "\t")
		rows = append(rows, Imitation{brand, name})
	}
	return rows
}

// Crypto returns the hosts that were reported to CryptoScamDB, each with its brand's domain.
func (c *Corpus) Crypto() []Imitation {
	domains := map[string]string{}
	for _, domain := range c.CryptoBrands() {
		domains[LabelOf(domain)] = domain
	}
	var rows []Imitation
	for _, line := range c.Lines("phishing/reported.tsv") {
		if name, brand, _ := strings.Cut(line, "\t"); domains[brand] != "" {
			rows = append(rows, Imitation{domains[brand], name})
		}
	}
	return rows
}

// CryptoBrands returns the domains of those brands, and of a few more.
func (c *Corpus) CryptoBrands() []string { return c.Lines("phishing/brands.txt") }

// LabelOf returns the first label of a domain.
func LabelOf(domain string) string {
	label, _, _ := strings.Cut(domain, ".")
	return label
}

// IsHeldOut reports the quarter of brands whose imitations are only ever measured on.
func IsHeldOut(brand string) bool { return xxhash.Sum64String(LabelOf(brand))%4 == 0 }

// Brands returns the distinct brands of some rows, sorted.
func Brands(rows []Imitation) []string {
	brands := make([]string, len(rows))
	for i, row := range rows {
		brands[i] = row.Brand
	}
	slices.Sort(brands)
	return slices.Compact(brands)
}
