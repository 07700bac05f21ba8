package sheet

import (
	"errors"
	"io"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

func (w *Writer) markdown(s Section) error {
	var head, rule string
	if s.Title != "" {
		head = "## " + escapeMarkdown(safe.Message(s.Title)) + "\n\n"
	}
	for _, column := range s.Columns {
		if !column.Detail {
			head, rule = head+"| "+escapeMarkdown(column.heading())+" ", rule+"| --- "
		}
	}
	head, end := head+"|\n"+rule+"|\n", "" // a table with no rows is left out
	for row, err := range s.Rows {
		if errors.Is(err, ordered.ErrPause) {
			if err := flush(w); err != nil {
				return err
			}
			continue
		}
		if err != nil {
			return err
		}
		var line strings.Builder
		for i, column := range s.Columns {
			switch c := row[i]; {
			case column.Detail:
				continue
			case c.Repeated:
				line.WriteString("| ")
			case column.isName() && !c.Aside:
				mark := func(s string) string { return `\[` + escapeMarkdown(s) + `\]` }
				line.WriteString("| " + marked(c, escapeMarkdown, mark) + escapeMarkdown(beside(c.Text)))
			case column.Kind == Number:
				line.WriteString("| " + c.Text)
			default:
				line.WriteString("| " + escapeMarkdown(safe.Message(c.Text+c.remark())))
			}
			line.WriteByte(' ')
		}
		if _, err := io.WriteString(w, head+line.String()+"|\n"); err != nil {
			return err
		}
		head, end = "", "\n"
	}
	_, err := io.WriteString(w, end)
	return err
}

// escapeMarkdown disarms markup, HTML, links, mentions and the addresses that renderers turn into links.
func escapeMarkdown(s string) string {
	var out strings.Builder
	for i := range len(s) {
		switch c := s[i]; {
		case c == '<':
			out.WriteString("&lt;")
		case c == '>':
			out.WriteString("&gt;")
		case c == '&':
			out.WriteString("&amp;")
		case c == '\n':
			out.WriteString("; ")
		case strings.IndexByte("\\`*_[]|~#!$@", c) >= 0, (c == '.' || c == ':') && i+1 < len(s) && s[i+1] != ' ':
			out.WriteByte('\\')
			fallthrough
		default:
			out.WriteByte(c)
		}
	}
	return out.String()
}
