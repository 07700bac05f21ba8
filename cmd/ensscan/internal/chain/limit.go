package chain

import (
	"context"
	"slices"
	"strings"
)

// Providers refuse a request that is too large, and one that comes too soon, with the same codes and in words that
// change. So words are only a hint, and behaviour decides: a limit on the rate also refuses a tiny request, and passes.

// control is a request so small that only such a limit would refuse it. A nil one stands for a request that is itself
// that small.
type control func(ctx context.Context, attempt int) *fault

// ask is call, but waits out a limit or an outage.
func ask[T any](ctx context.Context, n *Node, r request, tiny control) (result T, _ *fault) {
	once := func() (failed *fault) {
		result, failed = call[T](ctx, n, r)
		return failed
	}
	failed := n.patiently(ctx, once, tiny)
	return result, failed
}

// patiently repeats a request while the node limits it. It returns a refusal only if that is of the request itself.
func (n *Node) patiently(ctx context.Context, request func() *fault, tiny control) *fault {
	retries := backoff{node: n}
	for refusals := 0; ; {
		failed := request()
		switch {
		case failed == nil:
			if refusals > 0 {
				n.limits.Store(true)
			}
			return nil
		case failed.kind == refused:
			refusals++
			if known := n.refusalOfSize.Load(); known != nil && known.wording == failed.wording {
				failed.soundsLimited = false
			}
			if refusals == 1 && !failed.soundsLimited && !n.limits.Load() {
				continue // most refusals are of the size, and a pause for each would add up
			}
			if tiny != nil && refusals > failed.believedFor() && isOwnFault(failed, tiny(ctx, refusals)) {
				n.refusalOfSize.Store(new(*failed))
				return failed
			}
			failed = n.asLimit(failed)
		case failed.kind != throttled && failed.kind != unreachable && failed.retryAfter <= 0:
			return failed
		}
		if failed := retries.wait(ctx, failed); failed != nil {
			return failed
		}
	}
}

// isOwnFault reports a refusal that the control does not share. If that meets a limit in other words, it is the
// request itself that has used up the limit.
func isOwnFault(refusal, ofControl *fault) bool {
	if ofControl == nil {
		return true
	}
	isLimit := ofControl.kind == refused || ofControl.kind == throttled
	return isLimit && !refusal.soundsLimited && ofControl.wording != refusal.wording
}

// believedFor is how many times a refusal is taken for a limit before that is put to the test.
func (f *fault) believedFor() int {
	if f.soundsLimited {
		return 4
	}
	return 1
}

// asLimit makes a limit of a refusal. It is waited out for less long if the node may never give logs at all.
func (n *Node) asLimit(failed *fault) *fault {
	if failed.soundsLimited || n.hasGivenLogs.Load() {
		failed.kind, failed.message = throttled, failed.message+"; it seems to limit the rate of requests"
		return failed
	}
	failed.kind = doubtful
	failed.message += "; it limits the rate of requests, or does not give this key old logs"
	return failed
}

// soundsLimited goes by the codes and the words that providers have been seen to use for a limit on the rate.
func soundsLimited(code, message string) bool {
	says := func(words string) bool { return strings.Contains(strings.ToLower(message), words) }
	words := []string{
		"rate limit", "rate-limit", "ratelimit", "request rate", "too many requests", "per second", "/second",
		"request limit", "quota", "credits", "daily", "throughput", "compute units",
	}
	return code == "-32007" || code == "-32029" || slices.ContainsFunc(words, says)
}
