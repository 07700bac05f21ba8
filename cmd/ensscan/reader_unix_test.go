//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/ensscan/ensscan/internal/testenv"
)

func TestAReaderLeavesSQLiteAsItWas(t *testing.T) {
	for _, folderMode := range []os.FileMode{0o777, 0o555} {
		// t.TempDir is closed to other users, and root has to become one to be refused anything.
		dir, err := os.MkdirTemp("", "ensscan-reader")
		testenv.Must(t, err)
		defer os.RemoveAll(dir)
		db := filepath.Join(dir, "names.db")
		result[counts](t, "wallet\n", "index", "add", "--db", db)
		cmd := command(t, "check", "wa11et", "--db", db)
		if os.Geteuid() == 0 {
			const nobody = 65534
			program, err := os.ReadFile(cmd.Path)
			testenv.Must(t, err)
			testenv.Must(t, os.WriteFile(filepath.Join(dir, "ensscan"), program, 0o755))
			cmd = exec.CommandContext(t.Context(), filepath.Join(dir, "ensscan"), cmd.Args[1:]...)
			cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
			cmd.Dir = dir
		}
		testenv.Must(t, os.Chmod(db, 0o444))
		testenv.Must(t, os.Chmod(dir, folderMode))
		out, err := cmd.CombinedOutput()
		left, _ := filepath.Glob(db + "-*")
		if err != nil || !strings.Contains(string(out), "review") || len(left) > 0 {
			t.Errorf("in a folder of mode %o: %v, leaving %v\n%s", folderMode, err, left, out)
		}
		testenv.Must(t, os.Chmod(dir, 0o755))
	}
}
