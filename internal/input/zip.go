package input

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// maxSpooled bounds a zip file that comes from a pipe, and so has to be copied to disk.
const maxSpooled = 4 << 30

func isZip(sample []byte) bool {
	return bytes.HasPrefix(sample, []byte("PK\x03\x04")) || bytes.HasPrefix(sample, []byte("PK\x05\x06"))
}

// parseZip reads a workbook, or each list in an archive.
func (f *file) parseZip(c *content) error {
	source := c.whole
	if source == nil { // a zip file's index is at its end
		spool, err := os.CreateTemp("", "ensscan-*.zip")
		if err != nil {
			return err
		}
		defer os.Remove(spool.Name())
		defer spool.Close()
		size, err := io.Copy(spool, io.LimitReader(c, maxSpooled+1))
		if err != nil {
			return err
		}
		if size > maxSpooled {
			return fmt.Errorf("a zip file of more than %d GiB has to be given as a file of its own", maxSpooled>>30)
		}
		source = io.NewSectionReader(spool, 0, size)
	}
	z, err := zip.NewReader(source, source.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no member is ever written out
		return fmt.Errorf("byte %d: not a whole xlsx or zip file; it may be cut short: %w", source.Size(), err)
	}
	if f.Format == XLSX || slices.ContainsFunc(z.File, isPartOfDocument) {
		return f.parseXLSX(z)
	}
	// Members that share their bytes would unpack to any size.
	packed := uint64(0)
	for _, member := range z.File {
		if packed += member.CompressedSize64; packed > uint64(source.Size()) {
			return errors.New("the zip file is damaged: its members overlap")
		}
	}
	return f.parseMembers(z.File, f.layers+c.layers+1)
}

func isPartOfDocument(member *zip.File) bool {
	parts := []string{"[content_types].xml", "_rels/.rels", "xl/workbook.xml", "mimetype"}
	return slices.Contains(parts, strings.ToLower(member.Name))
}

func (f *file) parseMembers(members []*zip.File, layers int) error {
	if layers > maxLayers {
		return errTooManyLayers
	}
	for _, member := range members {
		base := strings.ToLower(path.Base(member.Name))
		stem, _, _ := strings.Cut(base, ".")
		switch {
		case member.FileInfo().IsDir(), strings.HasPrefix(member.Name, "__MACOSX/"), base == ".ds_store":
		case len(members) > 1 && slices.Contains([]string{"readme", "license", "licence", "copying"}, stem):
			f.say("%s is no list, and was not read", safe.Quote(member.Name))
		default:
			own := &file{Reader: f.Reader, name: f.name + "#" + member.Name, chosen: f.chosen, yield: f.yield, layers: layers}
			if err := own.parseMember(member); err != nil {
				return fmt.Errorf("%s: %w", safe.Quote(member.Name), err)
			}
			f.names, f.hasKept = f.names+own.names, slices.Repeat([]bool{true}, len(f.Keep))
		}
	}
	return nil
}

func (f *file) parseMember(member *zip.File) error {
	const encrypted = 1
	if member.Flags&encrypted != 0 {
		return errors.New("it is encrypted; unpack it first")
	}
	source, err := member.Open()
	if err != nil {
		return err
	}
	defer source.Close()
	c, err := unpack(source, 0, func(int64) {}, nil)
	if err != nil {
		return err
	}
	defer c.close()
	if f.layers+c.layers > maxLayers {
		return errTooManyLayers
	}
	return f.parse(c)
}
