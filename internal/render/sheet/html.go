package sheet

import (
	"html"
	"io"
	"strings"

	"github.com/ensscan/ensscan/internal/unicode/safe"
)

const htmlHead = `<!doctype html>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ensscan</title>
<style>body{font:15px system-ui,sans-serif}th,td{text-align:start;padding:.2em .8em;unicode-bidi:isolate}</style>
<table>
`

// html writes a page of one plain table.
func (w *Writer) html(s Section) error {
	line := htmlHead + "<tr>"
	for _, column := range s.Columns {
		line += "<th>" + html.EscapeString(column.Title)
	}
	if _, err := io.WriteString(w, line+"\n"); err != nil {
		return err
	}
	for row, err := range s.Rows {
		if err != nil {
			return err
		}
		var out strings.Builder
		out.WriteString("<tr>")
		for i, c := range row {
			out.WriteString("<td>" + html.EscapeString(shown(s.Columns[i], c)))
		}
		if _, err := io.WriteString(w, out.String()+"\n"); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, "</table>\n")
	return err
}

func shown(column Column, c Cell) string {
	if column.Kind == Prose {
		return safe.Message(c.Text)
	}
	return safe.Text(c.Text)
}
