package main

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/clipperhouse/displaywidth"

	"github.com/ensscan/ensscan/internal/testenv"
)

// unpacked returns a folder with what release.sh puts in an archive, beside the program.
func unpacked(t *testing.T) string {
	root, dir := os.DirFS(testenv.Root(t)), t.TempDir()
	script, err := fs.ReadFile(root, "release.sh")
	testenv.Must(t, err)
	copyFile := func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(root, path)
		testenv.Must(t, err)
		testenv.Must(t, os.MkdirAll(filepath.Join(dir, filepath.Dir(path)), 0o755))
		return os.WriteFile(filepath.Join(dir, path), data, 0o644)
	}
	for pattern := range strings.FieldsSeq(string(regexp.MustCompile(`shipped=\((.*)\)`).FindSubmatch(script)[1])) {
		paths, err := fs.Glob(root, pattern)
		testenv.Must(t, err)
		for _, path := range paths {
			testenv.Must(t, fs.WalkDir(root, path, copyFile))
		}
	}
	return dir
}

func pagesOf(t *testing.T, dir string, patterns ...string) map[string]string {
	pages := map[string]string{}
	for _, pattern := range patterns {
		paths, err := fs.Glob(os.DirFS(dir), pattern)
		if err != nil || len(paths) == 0 {
			t.Fatalf("there is no page %s: %v", pattern, err)
		}
		for _, path := range paths {
			text, err := os.ReadFile(filepath.Join(dir, path))
			testenv.Must(t, err)
			pages[path] = string(text)
		}
	}
	return pages
}

func TestEveryLinkWorksInAReleaseArchive(t *testing.T) {
	dir := unpacked(t)
	pages := pagesOf(t, dir, "README.md", "docs/*.md", "docs/guides/*.md")
	link := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`) // one with a colon leads elsewhere
	for page, text := range pages {
		for _, found := range link.FindAllStringSubmatch(text, -1) {
			target, heading := page, found[2]
			if found[1] != "" {
				target = filepath.ToSlash(filepath.Join(filepath.Dir(page), found[1]))
			}
			_, err := os.Stat(filepath.Join(dir, target))
			if err != nil || heading != "" && !slices.Contains(headingsOf(pages[target]), heading) {
				t.Errorf("%s: %s leads nowhere", page, found[0])
			}
		}
	}
}

// headingsOf returns what a link calls each heading.
func headingsOf(text string) (ids []string) {
	dropped := regexp.MustCompile(`[^a-z0-9 -]`)
	for _, found := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(text, -1) {
		ids = append(ids, strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-"))
	}
	return ids
}

// example is a command of a console block, and the output that the page shows for it.
type example struct{ command, shown string }

func examplesOf(text string) (examples []example) {
	// A command goes on after a backslash, and to the end of a here-document.
	command := regexp.MustCompile(`(?s)\A(?:[^\n]*<<'END'\n.*?\nEND\n|.*?[^\\]\n)`)
	for _, block := range regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(text, -1) {
		for _, step := range regexp.MustCompile(`(?m)^\$ `).Split(block[1], -1)[1:] {
			typed := command.FindString(step)
			examples = append(examples, example{typed, step[len(typed):]})
		}
	}
	return examples
}

// shows lets a line of three dots stand for any lines, and any date for another.
func (e example) shows(output string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(e.shown), `\.\.\.`+"\n", `(?:.*\n)*`)
	pattern = regexp.MustCompile(`\d{4}-\d\d-\d\d`).ReplaceAllLiteralString(pattern, `\d{4}-\d\d-\d\d`)
	return regexp.MustCompile(`\A` + pattern + `\z`).MatchString(output)
}

// run returns what a terminal of 80 columns would show. The command can read the status of the last one.
func (e example) run(t *testing.T, dir string, lastStatus int) (output string, status int) {
	typed, isByGo := strings.CutPrefix(e.command, "go run ./cmd/")
	shell := exec.CommandContext(t.Context(), "sh", "-c", fmt.Sprintf("(exit %d); %s", lastStatus, typed))
	shell.Dir, shell.Env = dir, append(os.Environ(), "COLUMNS=80")
	printed, err := shell.CombinedOutput()
	status = exitStatus(err)
	if isByGo && status != 0 {
		printed = fmt.Appendf(printed, "exit status %d\n", status)
	}
	return string(printed), status
}

func needShell(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		testenv.Missing(t, "needs sh on the path")
	}
}

func TestTheManualShowsWhatItsCommandsPrint(t *testing.T) {
	needShell(t)
	for page, text := range pagesOf(t, testenv.Root(t), "README.md", "docs/guides/*.md") {
		dir, examples := unpacked(t), examplesOf(text)
		if len(examples) < 2 || strings.Contains(text, "```sh") {
			t.Errorf("%s has %d examples, or some that are not in a console block", page, len(examples))
		}
		var output string
		var status int
		for _, e := range examples {
			output, status = e.run(t, dir, status)
			if !e.shows(output) || status == exitError {
				t.Errorf("%s: $ %sgave status %d and\n%s\nand the page shows\n%s", page, e.command, status, output, e.shown)
			}
			for line := range strings.Lines(e.shown) {
				if displaywidth.String(line) > 80 && !strings.HasPrefix(line, "ensscan: note: ") {
					t.Errorf("%s: too wide: %s", page, line)
				}
			}
		}
	}
}
