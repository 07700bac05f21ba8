package main

import (
	"github.com/spf13/cobra"

	"github.com/ensscan/ensscan/internal/input"
	"github.com/ensscan/ensscan/internal/render/view"
	"github.com/ensscan/ensscan/skeleton"
)

type direction string

const (
	leftToRight direction = "ltr"
	rightToLeft direction = "rtl"
	firstStrong direction = "auto"
	logical     direction = "none"
)

func (d direction) skeleton(s string) string {
	switch d {
	case rightToLeft:
		return skeleton.Bidi(s, skeleton.RightToLeft)
	case firstStrong:
		return skeleton.Bidi(s, skeleton.FirstStrong)
	case logical:
		return skeleton.Internal(s)
	default:
		return skeleton.Of(s)
	}
}

func (a *app) skeletonCommand() *cobra.Command {
	dir := leftToRight
	cmd := &cobra.Command{
		Use:   "skeleton [TEXT...]",
		Short: "Print the UTS #39 skeleton of text",
		Long:  "Print the UTS #39 skeleton of text, exactly as given. A skeleton is a comparison key, not a name.",
		Example: `  ensscan skeleton wa11et market
  ensscan skeleton -i names.txt --direction rtl --format jsonl`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(_ *cobra.Command, args []string) error {
			describe := func(r input.Record) view.Skeleton { return view.SkeletonOf(r.Name, dir.skeleton(r.Name)) }
			return eachName(a, args, view.SkeletonColumns(), describe)
		},
	}
	a.addInputFlags(cmd)
	const usage = "paragraph direction (none gives the internal skeleton)"
	choice(cmd, cmd.Flags(), &dir, "direction", "", usage, leftToRight, rightToLeft, firstStrong, logical)
	return cmd
}
