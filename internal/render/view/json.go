package view

import "github.com/ensscan/ensscan/internal/render/sheet"

// The records that come by the million write their own JSON. A test holds each to its tags.

// AppendJSON implements [sheet.Appender].
func (c *Check) AppendJSON(o *sheet.Object) {
	o.Begin("", '{')
	o.String("input", c.Input.Input)
	o.Optional("input_hex", c.InputHex)
	o.String("status", string(c.Status))
	o.Optional("normalized", c.Normalized)
	o.String("verdict", c.Verdict)
	if c.Available != nil {
		o.Bool("available", *c.Available)
	}
	if c.Stored != nil {
		o.Bool("stored", *c.Stored)
	}
	o.Flag("held", c.Held)
	if c.Decision != nil {
		c.Decision.appendDecision(o)
	}
	o.Optional("shown", c.Shown)
	appendFindings(o, c.Findings)
	o.Begin("matches", '[')
	for i := range c.Matches {
		c.Matches[i].appendJSON(o)
	}
	o.End(']')
	o.OptionalInt("more_matches", c.MoreMatches)
	c.appendSource(o)
	o.End('}')
}

func (m *Match) appendJSON(o *sheet.Object) {
	o.Begin("", '{')
	o.String("name", m.Name)
	o.Optional("name_hex", m.NameHex)
	m.appendLikeness(o)
	o.String("kind", string(m.Kind))
	o.String("reason", m.Reason)
	o.Int("start", m.Start)
	o.Int("end", m.End)
	m.appendUTF16(o)
	o.Optional("brand", m.Brand)
	o.Optional("finding", string(m.Finding))
	o.String("verdict", m.Verdict)
	o.Flag("undecided", m.Undecided)
	m.appendSource(o)
	o.End('}')
}

// FastGroup is a Group that writes its own JSON. What embeds a Group would otherwise lose its other keys.
type FastGroup Group

// FastFlagged is the same for a Flagged.
type FastFlagged Flagged

// AppendJSON implements [sheet.Appender].
func (g *FastGroup) AppendJSON(o *sheet.Object) {
	o.Begin("", '{')
	o.String("anchor", g.Anchor)
	o.Optional("anchor_hex", g.AnchorHex)
	o.Begin("anchor_info", '{')
	g.AnchorInfo.appendInfo(o)
	o.End('}')
	o.Optional("anchor_verdict", g.AnchorVerdict)
	o.String("verdict", g.Verdict)
	o.Flag("defensive", g.Defensive)
	o.Begin("members", '[')
	for i := range g.Members {
		m := &g.Members[i]
		o.Begin("", '{')
		m.appendNamed(o)
		m.appendLikeness(o)
		o.String("finding", string(m.Finding))
		o.String("verdict", m.Verdict)
		o.String("kind", string(m.Kind))
		o.Optional("reason", m.Reason)
		o.Flag("undecided", m.Undecided)
		o.Optional("brand", m.Brand)
		o.Flag("same_owner", m.SameOwner)
		o.End('}')
	}
	o.End(']')
	o.End('}')
}

// AppendJSON implements [sheet.Appender].
func (f *FastFlagged) AppendJSON(o *sheet.Object) {
	o.Begin("", '{')
	f.appendNamed(o)
	o.String("verdict", f.Verdict)
	appendFindings(o, f.Findings)
	o.End('}')
}

func appendFindings(o *sheet.Object, findings []Finding) {
	o.Begin("findings", '[')
	for i := range findings {
		f := &findings[i]
		o.Begin("", '{')
		o.String("code", string(f.Code))
		o.String("verdict", f.Verdict)
		o.String("message", f.Message)
		o.Int("label", f.Label)
		o.Int("start", f.Start)
		o.Int("end", f.End)
		if f.UTF16 != nil {
			f.appendUTF16(o)
		}
		o.End('}')
	}
	o.End(']')
}

func (n *Named) appendNamed(o *sheet.Object) {
	o.String("name", n.Name)
	o.Optional("name_hex", n.NameHex)
	n.appendInfo(o)
}

func (i *Info) appendInfo(o *sheet.Object) {
	o.String("status", string(i.Status))
	o.Bool("live", i.Live)
	i.appendSource(o)
}

func (s *Source) appendSource(o *sheet.Object) {
	o.Flag("protected", s.Protected)
	o.Optional("owner", s.Owner)
	o.Optional("owner_hex", s.OwnerHex)
	o.Optional("date", s.Date)
	o.Optional("expiry", s.Expiry)
	o.OptionalInt("rank", s.Rank)
	o.Optional("original", s.Original)
	o.Optional("original_hex", s.OriginalHex)
	o.Optional("file", s.File)
	o.OptionalInt("row", s.Row)
	o.OptionalMap("kept", s.Kept)
}

func (l *Likeness) appendLikeness(o *sheet.Object) {
	o.String("level", l.Level)
	o.Score("score", l.Score)
	o.Optional("class", string(l.Class))
	o.Optional("shown_a", l.ShownA)
	o.Optional("shown_a_hex", l.ShownAHex)
	o.Optional("shown_b", l.ShownB)
	o.Optional("shown_b_hex", l.ShownBHex)
	o.Begin("spans", '[')
	for i := range l.Spans {
		s := &l.Spans[i]
		o.Begin("", '{')
		s.A.appendSide(o, "a")
		s.B.appendSide(o, "b")
		o.String("cause", string(s.Cause))
		o.String("reason", s.Reason)
		o.End('}')
	}
	o.End(']')
	o.OptionalInt("more_spans", l.MoreSpans)
}

func (p *Side) appendSide(o *sheet.Object, key string) {
	o.Begin(key, '{')
	o.Int("start", p.Start)
	o.Int("end", p.End)
	o.String("text", p.Text)
	o.Optional("text_hex", p.TextHex)
	p.appendUTF16(o)
	o.End('}')
}

func (u *UTF16) appendUTF16(o *sheet.Object) {
	o.Int("start_utf16", u.StartUTF16)
	o.Int("end_utf16", u.EndUTF16)
}

func (d *Decision) appendDecision(o *sheet.Object) {
	o.Begin("decision", '{')
	o.String("state", string(d.State))
	o.String("at", d.At)
	o.Optional("by", d.By)
	o.Optional("by_hex", d.ByHex)
	o.Optional("note", d.Note)
	o.Optional("note_hex", d.NoteHex)
	o.End('}')
}
