package store

import (
	"context"
	"encoding/json"
	"fmt"
	"time"
)

// History is the part of a sync's cursor that says how much of the chain an index has. Its JSON is a stored format.
type History struct {
	// Next is the first block that is not yet applied. Time is that of the block before it, in Unix seconds, or zero.
	Next uint64 `json:"next_block"`
	Time int64  `json:"last_time,omitempty"`
	// Unscreened is the first block whose registrations a follower has yet to print. It starts after the head that the
	// first sync saw.
	Unscreened uint64 `json:"unscreened_block"`
	// The text controllers are read from TextNext up to TextEnd, once the names that they may know are there.
	TextNext uint64 `json:"text_next_block"`
	TextEnd  uint64 `json:"text_end_block"`
	// RereadEnd is where Next was before it went back, until it is there again.
	RereadEnd uint64 `json:"reread_end_block,omitempty"`
	Gap       *Gap   `json:"gap,omitempty"`
	// AwaitsText is set from when many names migrate until a text controller has given a log.
	AwaitsText bool `json:"awaits_text,omitempty"`
}

// Gap shows that a node left out some logs.
type Gap struct {
	// Block renews or transfers a name whose registration was never read.
	Block uint64 `json:"block"`
	// Name is the digest of that name.
	Name []byte `json:"name"`
}

// History returns nil for an index that has never been synced.
func (x *Index) History(ctx context.Context) (*History, error) {
	cursor, err := x.Cursor(ctx)
	if err != nil || cursor == "" {
		return nil, err
	}
	h := new(History)
	if json.Unmarshal([]byte(cursor), h) != nil { // the names are still of use, and a sync says how to repair it
		return new(History), nil //nolint:nilerr // it reads as a sync that has not finished
	}
	return h, nil
}

// Block is the last that has been applied.
func (h *History) Block() uint64 { return max(h.Next, 1) - 1 }

// BlockTime is the time of that block, or zero.
func (h *History) BlockTime() time.Time {
	if h.Time == 0 {
		return time.Time{}
	}
	return time.Unix(h.Time, 0).UTC()
}

// Incomplete says why names up to the head that the sync has seen may be missing. It is empty if none are, and for nil.
func (h *History) Incomplete() string {
	const risk = "so names may be missing, and a later look-alike may be taken for the original"
	switch {
	case h == nil:
		return ""
	case h.Gap != nil:
		const format = "the index's history is partial (block %d refers to a registration that was never read), %s; " +
			"ensscan sync --repair mends it"
		return fmt.Sprintf(format, h.Gap.Block, risk)
	case h.Unscreened == 0 || h.Next < max(h.Unscreened, h.RereadEnd) || h.TextNext < h.TextEnd:
		return fmt.Sprintf("the index's history is partial (its sync has not finished), %s", risk)
	case h.AwaitsText:
		return "the index's history is partial (the node gave no logs of the earlier registrar's controllers), " +
			"so migrated names lack their text and their dates; ensscan sync --repair mends it"
	}
	return ""
}
