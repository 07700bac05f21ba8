// Package input reads lists of names as people save them: plain lines, CSV, TSV, JSON, JSON Lines,
// xlsx, zone files, block lists, feeds, logs and links, compressed or not, in any common encoding.
//
// It streams, keeps names raw, and accounts for every row. A file that it
// cannot read whole is an error with a position, never a shorter list.
package input

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"time"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// The limits that bound the memory for one row.
const (
	MaxName  = 1 << 20
	MaxDepth = 64
	maxRow   = 8 * MaxName
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Format is the layout of a file.
type Format string

// The formats. Auto goes by the content.
const (
	Auto      Format = "auto"
	Lines     Format = "lines"
	CSV       Format = "csv"
	TSV       Format = "tsv"
	JSON      Format = "json"
	JSONLines Format = "jsonl"
	XLSX      Format = "xlsx"
	Zone      Format = "zone"
	// The three kinds of host list have one reader, since real ones mix them.
	Hosts   Format = "hosts"
	AdBlock Format = "adblock"
	URLs    Format = "urls"
)

// Formats lists the values of Format.
func Formats() []Format {
	return []Format{Auto, Lines, CSV, TSV, JSON, JSONLines, XLSX, Zone, Hosts, AdBlock, URLs}
}

// IsDNS reports the formats of zones and host lists.
func (f Format) IsDNS() bool { return f == Zone || f.isHostList() }

func (f Format) isHostList() bool { return f == Hosts || f == AdBlock || f == URLs }

// Spaces says what to do with spaces and tabs around an unquoted name in a text file.
type Spaces string

// The rules for spaces.
const (
	// SpacesAuto trims if most of a file's first rows are padded, since that is layout.
	// On a few rows it is how fakes are made.
	SpacesAuto Spaces = "auto"
	SpacesKeep Spaces = "keep"
	SpacesTrim Spaces = "trim"
)

// Options say how to read. The zero value detects everything.
type Options struct {
	Format Format
	// MayRepeat says that the caller merges repeated names itself. A large zone then takes no memory for each name.
	MayRepeat bool
	// Encoding is a WHATWG or IANA name, such as "windows-1252".
	Encoding string
	// Columns gives the columns that were chosen for a file. Nil chooses none.
	Columns func(path string) Chosen
	// Optional lets a file lack a column that was chosen for every file.
	Optional bool
	// Protected reads a list of brands as people type one, with comments, commas and links.
	Protected bool
	// Verbatim is for work on text as it is. It takes hosts out of a list of links, but not out of a list of DNS names.
	Verbatim bool
	// WholeNames says that DNS names are expected, so that a field of bare words is passed over for one of hosts.
	WholeNames bool
	// Suspects says that the names are to be screened, and are no registry. With WholeNames, the hosts in every field
	// are then read, unless its name shows that they are somebody else's.
	Suspects bool
	// Keep names the columns whose text is carried along with each name.
	Keep []string
	// Origin is that of a zone file which names none.
	Origin string
	Spaces Spaces
	Stdin  io.Reader
	// Live passes on each name of a slow pipe as it comes, and yields [ordered.ErrPause] before it waits for more.
	Live bool
	// Extra, if set, is given the JSON of each [store.Extra] of an export.
	Extra func(extra []byte) error
	// Progress, if set, is told how much of each file has been read. The size is zero if unknown.
	Progress func(file string, read, size int64)
}

// Record is one name, raw, with what its row says of it.
type Record struct {
	Name, Owner string
	// Original is the link, address or rule that the name was taken from, if it was.
	Original     string
	Date, Expiry time.Time
	// Rank is its place in a list of the best known, from 1, or zero.
	Rank int
	// Stored is set for a line that index export wrote.
	Stored *Stored
	Kept   *store.Kept
	File   string
	// Row is its line or spreadsheet row, or in JSON its position among the file's records, from 1.
	Row          int
	HashMismatch bool
}

// Stored is how an index held a name.
type Stored struct {
	Parent     string
	OneLabel   bool
	Protection string
	Ending     string
	// File and Row are where it was first read.
	File string
	Row  int
}

// Stats account for the rows read: Rows is Names plus Blank, Headers and Nameless.
type Stats struct {
	Rows, Names int
	// Headers includes titles and comments. Nameless rows have other data, and no name.
	Blank, Headers, Nameless int
	// Trimmed and Padded count the names with spaces around them that were dropped, and kept.
	Trimmed, Padded int
	HashMismatches  int
	// Notes are what a user should know of how the files were read.
	Notes []string
}

// Reader reads files one after another and adds up their Stats.
type Reader struct {
	Options
	Stats Stats
	// peeked holds the pipes whose start has been looked at, by their path.
	peeked map[string]io.Reader
}

// errStopped ends a parser whose consumer wants no more.
var errStopped = errors.New("stopped")

// Records yields the names in the files, and ends after the first error.
func (r *Reader) Records(paths ...string) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		for _, path := range paths {
			// The consumer can stop inside a read, and the parser then still has a row or two to pass on.
			stopped := false
			f := &file{Reader: r, name: path, yield: func(record Record, err error) bool {
				stopped = stopped || !yield(record, err)
				return !stopped
			}}
			if r.Columns != nil {
				f.chosen = r.Columns(path)
			}
			if err := f.withContent(path, f.parse); stopped {
				return
			} else if err != nil {
				yield(Record{}, err)
				return
			}
		}
	}
}

// withContent opens path and calls use with its unpacked content.
func (f *file) withContent(path string, use func(*content) error) error {
	source, size := f.Stdin, int64(0)
	if path == Stdin {
		f.name = "stdin"
	}
	if peeked := f.peeked[path]; peeked != nil {
		source = peeked
	} else if path != Stdin {
		opened, err := os.Open(path)
		if err != nil {
			return err
		}
		defer opened.Close()
		if info, err := opened.Stat(); err == nil && info.IsDir() {
			return fmt.Errorf("%s: is a folder, not a file", path)
		} else if err == nil && info.Mode().IsRegular() {
			size = info.Size()
		}
		source = opened
	}
	if f.Live && f.yield != nil && size == 0 {
		live := newPipe(source, func() error {
			if !f.yield(Record{}, ordered.ErrPause) {
				return errStopped
			}
			return nil
		})
		defer live.close()
		source = live
	}
	progress := func(read int64) {
		if f.Progress != nil {
			f.Progress(f.name, read, size)
		}
	}
	c, err := unpack(source, size, progress, f.settlesFormat)
	if err == nil {
		defer c.close()
		err = use(c)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", f.name, err)
	}
	return nil
}

// Text returns a small file, such as a policy, as UTF-8 however it was saved.
func Text(path string) (data []byte, err error) {
	err = Stream(path, func(r io.Reader) (err error) {
		data, err = io.ReadAll(io.LimitReader(r, maxRow+1))
		if len(data) > maxRow {
			return fmt.Errorf("the file is larger than %d MiB", maxRow>>20)
		}
		return err
	})
	return data, err
}

// Stream calls use with a file's content, unpacked and as UTF-8.
func Stream(path string, use func(io.Reader) error) error {
	f := &file{Reader: &Reader{Options: Options{Stdin: os.Stdin}}, name: path}
	return f.withContent(path, func(c *content) error {
		if err := c.decode(""); err != nil {
			return err
		}
		return use(c)
	})
}
