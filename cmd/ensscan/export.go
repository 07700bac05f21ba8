package main

import (
	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/util/ordered"
	"github.com/ensscan/ensscan/reports"
)

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export",
		Short: "List every name in the index",
		Long: "List every name in the index, in no particular order. JSON and JSON Lines also hold its cases, " +
			"reserved words, custom pairs and sync cursor, and load back whole with index add.",
		Example: `  ensscan index export --db names.db -o names.jsonl
  ensscan index add names.jsonl --db copy.db`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if _, err := a.matcher(toRead); err != nil {
				return err
			}
			index := (*store.Index)(a.db)
			hasExtras, err := index.HasExtras(cmd.Context())
			if err != nil {
				return err
			}
			all := index.All(cmd.Context(), store.Selection{})
			lines := ordered.Each(all, func(r store.Record) store.Line { return store.Line{Record: &r} })
			switch format := a.style().Format; {
			case hasExtras && (format == reports.JSON || format == reports.JSONLines):
				lines = index.Export(cmd.Context())
			case hasExtras:
				a.note("the index holds more than names, such as cases; only JSON and JSON Lines carry all of it")
			}
			describe := func(line store.Line) view.ExportLine { return exportLine(index, line) }
			return writeRecords(a, view.ExportColumns(), ordered.Each(lines, describe))
		},
	}
	a.addDBFlag(cmd)
	return cmd
}

func exportLine(index *store.Index, line store.Line) view.ExportLine {
	described := view.ExportLine{Extras: line.Extras}
	switch {
	case line.Record == nil:
	case index.Schema() == 1: // it has no labelhashes
		described.Export = new(view.ExportOf(index.Prepare(*line.Record).Record))
	default:
		described.Export = new(view.ExportOf(*line.Record))
	}
	return described
}
