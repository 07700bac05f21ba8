package chain

import (
	"fmt"
	"strings"
	"time"
)

// faultKind says what may help with a failed request. Up to garbled, asking for less may.
type faultKind uint8

const (
	refused     faultKind = iota // the node understood, and said no
	tooLarge                     // its reply was
	garbled                      // a time-out, a 5xx or a broken reply: wait too
	doubtful                     // it refuses everything, which may be a limit: wait a while
	unreachable                  // there is no connection: wait
	throttled                    // a limit on requests: wait
	denied                       // nothing will
)

// fault is a failed request.
type fault struct {
	kind       faultKind
	message    string
	retryAfter time.Duration
	// isNull is set for a result of null, and isRPCError for an error in place of one.
	isNull, isRPCError bool
	soundsLimited      bool
	// wording is the code and the words of an error, without the numbers and IDs in them.
	wording string
	// took is how long the request did, if it got no answer.
	took time.Duration
	// isFinal is set once it has been waited out for long enough.
	isFinal bool
}

func (f *fault) Error() string { return f.message }

// isRefusal is false for nil.
func (f *fault) isRefusal() bool { return f != nil && f.kind <= tooLarge }

// faultf keeps the node's URL out of a message, and that short.
func (n *Node) faultf(kind faultKind, format string, args ...any) *fault {
	const maxMessage = 300
	message := fmt.Sprintf(format, args...)
	for _, secret := range n.secrets {
		message = strings.ReplaceAll(message, secret, "xxxxx")
	}
	return &fault{kind: kind, message: strings.TrimSpace(message[:min(len(message), maxMessage)])}
}
