// Command gen writes ensscan's static tables from the pinned Unicode and ENS
// files and the curated lists in data/. Run it from the module root:
//
//	go run ./data/gen -src DIR [-download] [-check]
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
)

func main() {
	src := flag.String("src", "../shared/upstream", "`folder` of the files listed in data/sources.txt")
	root := flag.String("root", ".", "the module's root `folder`")
	download := flag.Bool("download", false, "fetch the files that the source folder lacks")
	check := flag.Bool("check", false, "write nothing, and fail if a table is out of date")
	flag.Parse()
	if err := run(*src, *root, *download, *check); err != nil {
		fmt.Fprintln(os.Stderr, "gen:", err)
		os.Exit(1)
	}
}

func readInputs(src, root string, download bool) (*inputs, error) {
	list, err := os.ReadFile(filepath.Join(root, "data", "sources.txt"))
	if err != nil {
		return nil, fmt.Errorf("run from the module root, or give -root: %w", err)
	}
	sources, err := parseSources(string(list))
	if err != nil {
		return nil, err
	}
	files, err := loadSources(context.Background(), src, sources, download)
	if err != nil {
		return nil, err
	}
	for _, name := range []string{lookalikeList, measuredList, emojiList, tldList} {
		files[name], err = os.ReadFile(filepath.Join(root, name))
		if err != nil {
			return nil, err
		}
	}
	return &inputs{files: files}, nil
}

func run(src, root string, download, check bool) error {
	in, err := readInputs(src, root, download)
	if err != nil {
		return err
	}
	outputs, err := generate(in)
	if err != nil {
		return err
	}
	var problems []error
	for _, out := range outputs {
		problems = append(problems, save(out, root, check))
	}
	return errors.Join(problems...)
}

func generate(in *inputs) ([]*goFile, error) {
	u := loadUnicode(in)
	outputs := []*goFile{
		propertyTables(in, u), nameTables(u), formTables(in, u), bidiTables(in),
		scriptTables(in, u), skeletonTables(in, u), lookTables(in, u), tldTables(in),
		wordTables(in),
	}
	for _, p := range []*profile{ensip15(in, u), draft(in), idna2008(in), uts46(in, u)} {
		outputs = append(outputs, p.tables(in, u))
	}
	outputs = append(outputs, twinTables(u), versionTables(in, outputs))
	return outputs, in.err
}

func save(out *goFile, root string, check bool) error {
	code, err := out.formatted()
	if err != nil {
		return fmt.Errorf("%s: %w", out.path, err)
	}
	path := filepath.Join(root, out.path)
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, code) {
		return nil
	}
	if check {
		return fmt.Errorf("%s is out of date: run go run ./data/gen", out.path)
	}
	return os.WriteFile(path, code, 0o644)
}
