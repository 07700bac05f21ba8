package view

import (
	"strconv"
	"time"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/registry"
	"github.com/ensscan/ensscan/screen"
)

// ClaimOf describes the outcome of a claim.
func ClaimOf(result screen.Result, stored bool) Check {
	check := CheckOf(result)
	check.Stored = &stored
	if !stored {
		check.Date = ""
	}
	return check
}

func count[T int | int64](item string, n T) sheet.Row {
	return sheet.Row{{Text: item}, {Text: strconv.FormatInt(int64(n), 10), Number: true}}
}

// Load is the outcome of index add.
type Load struct {
	Names   int `json:"names"`
	Added   int `json:"added"`
	Present int `json:"already_present"`
	// Cases and Reserved count those of an export.
	Cases    int `json:"cases,omitempty"`
	Reserved int `json:"reserved,omitempty"`
}

// Rows implements [sheet.Record].
func (l Load) Rows() []sheet.Row {
	rows := []sheet.Row{count("names read", l.Names), count("added", l.Added), count("already present", l.Present)}
	if l.Cases+l.Reserved > 0 {
		rows = append(rows, count("cases read", l.Cases), count("reserved words read", l.Reserved))
	}
	return rows
}

// Sections implements [sheet.Document].
func (l Load) Sections() []sheet.Section { return []sheet.Section{Facts("", l.Rows())} }

// Unload is the outcome of index remove.
type Unload struct {
	Names   int `json:"names"`
	Removed int `json:"removed"`
	Absent  int `json:"not_present"`
}

// Rows implements [sheet.Record].
func (u Unload) Rows() []sheet.Row {
	return []sheet.Row{count("names read", u.Names), count("removed", u.Removed), count("not present", u.Absent)}
}

// Sections implements [sheet.Document].
func (u Unload) Sections() []sheet.Section { return []sheet.Section{Facts("", u.Rows())} }

// Stats describes an index.
type Stats struct {
	Names         int64               `json:"names"`
	Protected     int64               `json:"protected"`
	Keys          int64               `json:"keys"`
	Bytes         int64               `json:"bytes"`
	SchemaVersion int                 `json:"schema_version"`
	Profile       string              `json:"profile"`
	Parent        string              `json:"parent"`
	CustomPairs   int                 `json:"custom_pairs"`
	Fingerprint   string              `json:"fingerprint"`
	Reserved      int                 `json:"reserved"`
	Cases         map[store.State]int `json:"cases"`
	// Sync is set for an index that has been synced.
	Sync *Synced `json:"sync,omitempty"`
}

// Synced is how much of the chain an index has.
type Synced struct {
	Block     uint64    `json:"block"`
	BlockTime time.Time `json:"block_time,omitzero"`
	// Partial is true if names may be missing, and Why then says why.
	Partial bool   `json:"partial"`
	Why     string `json:"why,omitempty"`
}

// SyncedOf returns nil for nil.
func SyncedOf(h *store.History) *Synced {
	if h == nil {
		return nil
	}
	return &Synced{h.Block(), h.BlockTime(), h.Incomplete() != "", h.Incomplete()}
}

func (s *Synced) rows() []sheet.Row {
	if s == nil {
		return nil
	}
	history := "complete"
	if s.Partial {
		history = "partial"
	}
	rows := []sheet.Row{sheet.Texts("history", history), count("synced to block", int64(s.Block))}
	if !s.BlockTime.IsZero() {
		rows = append(rows, sheet.Texts("time of that block", s.BlockTime.Format(time.RFC3339)))
	}
	return rows
}

// StatsOf describes an index with the given options.
func StatsOf(s registry.Stats, o confusables.Options) Stats {
	return Stats{
		Names:         s.Names,
		Protected:     s.Protected,
		Keys:          s.Keys,
		Bytes:         s.Bytes,
		SchemaVersion: s.SchemaVersion,
		Profile:       o.Profile.String(),
		Parent:        o.Parent,
		CustomPairs:   len(o.Pairs),
		Fingerprint:   s.Fingerprint,
	}
}

// Rows implements [sheet.Record].
func (s Stats) Rows() []sheet.Row {
	rows := []sheet.Row{
		count("names", s.Names),
		count("protected", s.Protected),
		count("reserved words", s.Reserved),
		count("open cases", s.Cases[store.CaseOpen]),
		count("allowed cases", s.Cases[store.CaseAllowed]),
		count("blocked cases", s.Cases[store.CaseBlocked]),
		count("keys", s.Keys),
		count("bytes", s.Bytes),
		count("schema version", s.SchemaVersion),
		sheet.Texts("profile", s.Profile),
		sheet.Texts("parent", s.Parent),
		count("custom pairs", s.CustomPairs),
		sheet.Texts("fingerprint", s.Fingerprint),
	}
	return append(rows, s.Sync.rows()...)
}

// Sections implements [sheet.Document].
func (s Stats) Sections() []sheet.Section { return []sheet.Section{Facts("", s.Rows())} }

// Sync is the outcome of sync.
type Sync struct {
	Block    uint64 `json:"block"`
	Logs     int    `json:"logs"`
	Added    int    `json:"added"`
	Rejected int    `json:"rejected_texts"`
	Revealed int    `json:"revealed"`
	Requests int64  `json:"requests"`
	Partial  bool   `json:"partial"`
}

// Rows implements [sheet.Record].
func (s Sync) Rows() []sheet.Row {
	return []sheet.Row{
		count("up to block", int64(s.Block)),
		count("logs read", s.Logs),
		count("names added", s.Added),
		count("hashes revealed", s.Revealed),
		count("requests", s.Requests),
	}
}

// Sections implements [sheet.Document].
func (s Sync) Sections() []sheet.Section { return []sheet.Section{Facts("", s.Rows())} }
