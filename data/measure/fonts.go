package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/go-text/typesetting/font"
)

// packages are the Debian packages of the fonts.
var packages = []string{
	"fonts-dejavu-core",
	"fonts-inter",
	"fonts-liberation2",
	"fonts-noto-cjk",
	"fonts-noto-core",
	"fonts-roboto-unhinted",
}

// family is the font that a page asks for. What it lacks falls back on Noto's font for the script, then on DejaVu Sans.
type family struct {
	file  string
	serif bool
}

var families = []family{
	{"truetype/noto/NotoSans-Regular.ttf", false},
	{"truetype/noto/NotoSerif-Regular.ttf", true},
	{"truetype/dejavu/DejaVuSans.ttf", false},
	{"truetype/liberation2/LiberationSans-Regular.ttf", false},
	{"truetype/liberation2/LiberationSerif-Regular.ttf", true},
	{"truetype/roboto/unhinted/RobotoTTF/Roboto-Regular.ttf", false},
	{"opentype/inter/Inter-Regular.otf", false},
}

// fontFiles are the fonts, parsed. They are safe for concurrent use, and the faces made from them are not.
type fontFiles struct {
	// stacks holds, for each family, the fonts to try in turn.
	stacks   [][]*font.Font
	versions []string
}

func findFonts(dir string) (*fontFiles, error) {
	args := append([]string{"-W", "-f", "${Package} ${Version}\n"}, packages...)
	out, err := exec.CommandContext(context.Background(), "dpkg-query", args...).Output()
	if err != nil {
		return nil, fmt.Errorf("install %s: %w", strings.Join(packages, " "), err)
	}
	files := &fontFiles{versions: strings.Split(strings.TrimSpace(string(out)), "\n")}
	parsed := map[string]*font.Font{}
	serifFallbacks := []string{
		families[1].file,
		"truetype/noto/NotoSerif*-Regular.ttf",
		"opentype/noto/NotoSerifCJK-Regular.ttc",
	}
	fallbacks := []string{
		families[0].file,
		"opentype/noto/NotoSansCJK-Regular.ttc",
		"truetype/noto/NotoSans*-Regular.ttf",
		"truetype/noto/NotoSerif*-Regular.ttf",
		families[2].file,
	}
	for _, f := range families {
		patterns := []string{f.file}
		if f.serif {
			patterns = append(patterns, serifFallbacks...)
		}
		patterns = append(patterns, fallbacks...)
		var stack []*font.Font
		for _, pattern := range patterns {
			paths, _ := filepath.Glob(filepath.Join(dir, pattern))
			if len(paths) == 0 {
				return nil, fmt.Errorf("%s has no %s", dir, pattern)
			}
			for _, path := range paths {
				if parsed[path] == nil {
					parsed[path], err = parse(path)
				}
				if err != nil {
					return nil, fmt.Errorf("%s: %w", path, err)
				}
				stack = append(stack, parsed[path])
			}
		}
		files.stacks = append(files.stacks, stack)
	}
	return files, nil
}

// parse returns a file's first font. In the CJK collections, that is the Japanese one.
func parse(path string) (*font.Font, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	faces, err := font.ParseTTC(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return faces[0].Font, nil
}

// fontFor returns the first font of a stack that has all of a text, as a browser picks one for a cluster, or nil.
func fontFor(stack []*font.Font, text string) *font.Font {
	for _, f := range stack {
		lacks := func(r rune) bool {
			_, has := f.NominalGlyph(r)
			return !has && r != zwj
		}
		if !strings.ContainsFunc(text, lacks) {
			return f
		}
	}
	return nil
}

const zwj = 0x200D
