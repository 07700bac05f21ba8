package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ensscan/ensscan/internal/input"
)

// columnFlags hold values such as "domain", for every file, and "ranks.csv=2", for one.
type columnFlags struct{ nameColumns, ownerColumns, dateColumns []string }

func (a *app) addColumnFlags(flags *pflag.FlagSet) {
	const usage = "header, JSON key or number of the `[FILE=]COLUMN` that holds the "
	flags.Var((*repeated)(&a.nameColumns), "column", usage+"names; may be repeated")
	flags.Var((*repeated)(&a.ownerColumns), "owner-column", usage+"owners")
	flags.Var((*repeated)(&a.dateColumns), "date-column", usage+"dates of registration")
}

// chooseColumns tells the reader which column is whose. args are the command's, which may be files.
func (a *app) chooseColumns(args []string) error {
	files := slices.Concat(a.inputs, a.registries, a.protected, a.reserved)
	switch takesFiles := strings.Contains(a.cmd.Use, "FILE"); {
	case takesFiles && len(args) > 0:
		files = append(files, args...)
	case len(args)+len(a.inputs) == 0 && strings.Contains(a.cmd.Use, "..."):
		files = append(files, input.Stdin)
	}
	for _, value := range slices.Concat(a.nameColumns, a.ownerColumns, a.dateColumns) {
		file, _ := splitColumn(value)
		isRead := slices.ContainsFunc(files, func(path string) bool { return isFile(file, path) })
		if file != "" && !isRead {
			return fmt.Errorf("a column is given for %s, which is not one of the files to read", file)
		}
	}
	shared := len(files) > 1
	a.reader.Columns = func(path string) input.Chosen {
		return input.Chosen{
			Name:  columnFor(path, a.nameColumns, shared),
			Owner: columnFor(path, a.ownerColumns, shared),
			Date:  columnFor(path, a.dateColumns, shared),
		}
	}
	return nil
}

// splitColumn returns no file for a header that merely holds an equals sign, such as "price=usd".
func splitColumn(value string) (file, column string) {
	at := strings.LastIndexByte(value, '=')
	if at < 1 {
		return "", value
	}
	file = value[:at]
	if _, err := os.Stat(file); err != nil && file != input.Stdin && filepath.Ext(file) == "" {
		return "", value
	}
	return file, value[at+1:]
}

func isFile(named, path string) bool {
	a, errA := os.Stat(named)
	b, errB := os.Stat(path)
	if errA == nil && errB == nil {
		return os.SameFile(a, b)
	}
	return named == path || named == filepath.Base(path)
}

// columnFor returns the last value for a file, or else the last for every file.
func columnFor(path string, values []string, shared bool) input.Column {
	var own, general input.Column
	for _, value := range values {
		switch file, column := splitColumn(value); {
		case file == "":
			general = input.Column{Text: column, Shared: shared}
		case isFile(file, path):
			own = input.Column{Text: column}
		}
	}
	return cmp.Or(own, general)
}
