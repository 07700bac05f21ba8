// Command ensscan finds confusable and spoofed names in ENS and DNS.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"syscall"

	"github.com/ensscan/ensscan/internal/spill"
	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// The exit statuses.
const (
	exitDone   = 0
	exitFailed = 1 // a name failed, or reached --fail-on
	exitError  = 2 // bad usage or unreadable input
)

func main() { os.Exit(run()) }

func run() int {
	a := newApp()
	err := a.root().ExecuteContext(context.Background())
	a.finish()
	switch {
	case errors.Is(err, syscall.EPIPE): // the reader has gone, and needs no message
		return exitError
	case errors.As(err, new(*spill.Error)):
		fmt.Fprintf(os.Stderr, "ensscan: %s; give another --temp-dir, or more --memory\n", safe.Message(err.Error()))
		return exitError
	case err != nil:
		fmt.Fprintln(os.Stderr, "ensscan:", safe.Message(withoutPasswords(err.Error())))
		return exitError
	case a.failed:
		return exitFailed
	}
	return exitDone
}
