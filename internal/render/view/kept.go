package view

import (
	"slices"

	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/store"
)

// keptByColumn returns the columns that were carried along with a name, for JSON.
func keptByColumn(kept *store.Kept) map[string]string {
	if kept == nil {
		return nil
	}
	byColumn := make(map[string]string, len(*kept))
	for _, value := range *kept {
		byColumn[value.Column] = value.Text
		if hex := hexOf(value.Text); hex != "" {
			byColumn[value.Column+"_hex"] = hex
		}
	}
	return byColumn
}

// WithKept adds the columns of [Source.keptCells]. One whose title is taken, such as "status", becomes "kept_status".
func WithKept(columns []sheet.Column, kept []string) []sheet.Column {
	for _, title := range kept {
		if slices.ContainsFunc(columns, func(c sheet.Column) bool { return c.Title == title }) {
			title = "kept_" + title
		}
		columns = append(columns, sheet.Column{Title: sheet.Title(title), Kind: sheet.Prose})
	}
	return columns
}

func (s *Source) keptCells() (cells sheet.Row) {
	if s.kept != nil {
		for _, value := range *s.kept {
			cells = append(cells, sheet.Cell{Text: value.Text})
		}
	}
	return cells
}
