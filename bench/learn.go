package main

import (
	"encoding/json"
	"path/filepath"
	"slices"

	shared "github.com/ensscan/ensscan/internal/corpus"
)

// learn shows what a model of one's own adds. For each of two languages it builds ensscan without that language,
// learns from that registry's names, and counts the alarms in other names of it.
func learn() {
	rows := imitations(shared.Disputes)
	marks, heldOut := shared.Brands(rows), where(rows, isHeldOut)
	header("left out", "without --model", "with it")
	for _, registry := range []string{"ee", "br"} {
		ensscan := buildWithout(registry)
		model := filepath.Join(work, registry+".model")
		names := lines("registry.txt", ordinary(registry, shared.Training))
		run(ensscan, "learn", names, "--profile", "uts46", "--protect", lines("brands.txt", marks), "-o", model)
		honest := ordinary(registry, shared.HeldOut)
		methods := []finder{byEnsscan("", ensscan), byEnsscan("", ensscan, "--model", model)}
		all := findAll(methods, marks, slices.Concat(namesOf(heldOut), honest))
		row(registry+": alarms in 100,000", "%.0f", all, alarms(honest, 1e5))
		row(registry+": disputed domains found", "%.1f%%", all, recall(heldOut))
	}
}

// buildWithout builds ensscan with a built-in model that has not seen a registry.
func buildWithout(registry string) string {
	root := must(filepath.Abs(filepath.Join(work, "without-"+registry)))
	sharedDir := must(filepath.Abs(filepath.Dir(filepath.Dir(*corpusPath))))
	run("go", "run", "-C", "..", "./data/train", "-shared", sharedDir, "-without", registry, "-root", root)
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for _, file := range []string{"internal/model/builtin.model", "internal/match/brand/tables.go"} {
		overlay.Replace[must(filepath.Abs(filepath.Join("..", file)))] = filepath.Join(root, file)
	}
	overlayFile := must(filepath.Abs(save("overlay.json", must(json.Marshal(overlay)))))
	ensscan := filepath.Join(root, "ensscan")
	run("go", "build", "-C", "..", "-overlay", overlayFile, "-o", ensscan, "./cmd/ensscan")
	return ensscan
}
