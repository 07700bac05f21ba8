package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	shared "github.com/ensscan/ensscan/internal/corpus"
)

// finders returns ensscan at each sensitivity, and then its peers.
func finders() []finder {
	ensscan := build("ensscan", "./cmd/ensscan")
	var all []finder
	for _, sensitivity := range []string{"low", "normal", "high"} {
		all = append(all, byEnsscan(sensitivity, ensscan, "--sensitivity", sensitivity))
	}
	if *withoutPeers {
		return all
	}
	return append(all, byGrep, byDNSTwist)
}

func titles(first string, finders []finder) []string {
	all := []string{first}
	for _, f := range finders {
		all = append(all, f.title)
	}
	return all
}

// row prints a figure for each finder.
func row(title, format string, all []found, figure func(found) float64) {
	fmt.Printf("| %s |", title)
	for _, f := range all {
		fmt.Printf(" "+format+" |", figure(f))
	}
	fmt.Println()
}

func findAll(finders []finder, listed, names []string) []found {
	all := make([]found, len(finders))
	for i, f := range finders {
		all[i] = f.find(listed, names)
	}
	return all
}

func imitations(file string) []shared.Imitation {
	return fromCorpus(func(c *shared.Corpus) []shared.Imitation { return c.Imitations(file) })
}

func ordinary(registry string, use shared.Use) []string {
	return fromCorpus(func(c *shared.Corpus) []string { return c.Ordinary(registry, use) })
}

func namesOf(rows []shared.Imitation) []string {
	names := make([]string, len(rows))
	for i, r := range rows {
		names[i] = r.Name
	}
	return names
}

func where(rows []shared.Imitation, holds func(shared.Imitation) bool) []shared.Imitation {
	return slices.DeleteFunc(slices.Clone(rows), func(r shared.Imitation) bool { return !holds(r) })
}

func isHeldOut(r shared.Imitation) bool { return shared.IsHeldOut(r.Brand) }

// recall returns the percentage of rows that are found with their own brand.
func recall(rows []shared.Imitation) func(found) float64 {
	return func(f found) float64 { return 100 * float64(len(where(rows, f.has))) / float64(len(rows)) }
}

// meanRecall averages that over the brands with some rows or more.
func meanRecall(rows []shared.Imitation, least int) func(found) float64 {
	byBrand := map[string][]shared.Imitation{}
	for _, r := range rows {
		byBrand[r.Brand] = append(byBrand[r.Brand], r)
	}
	maps.DeleteFunc(byBrand, func(_ string, own []shared.Imitation) bool { return len(own) < least })
	return func(f found) (mean float64) {
		for _, own := range byBrand {
			mean += recall(own)(f) / float64(len(byBrand))
		}
		return mean
	}
}

// alarms returns how many of some names are flagged, as a share of a given number.
func alarms(names []string, in float64) func(found) float64 {
	return func(f found) float64 {
		flagged := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return f[name] == nil })
		return in * float64(len(flagged)) / float64(len(names))
	}
}

// disputes prints recall on the domains of held-out marks, and alarms in held-out names, with every mark listed.
func disputes() {
	rows, methods := imitations(shared.Disputes), finders()
	marks, heldOut := shared.Brands(rows), where(rows, isHeldOut)
	var honest []string
	for _, registry := range shared.Registries {
		honest = append(honest, ordinary(registry, shared.HeldOut)...)
	}
	all := findAll(methods, marks, slices.Concat(namesOf(rows), honest))
	header(titles(fmt.Sprintf("%d marks listed", len(marks)), methods)...)
	row(fmt.Sprintf("found, of %d domains of held-out marks", len(heldOut)), "%.1f%%", all, recall(heldOut))
	row(fmt.Sprintf("found, of all %d domains", len(rows)), "%.1f%%", all, recall(rows))
	row(fmt.Sprintf("alarms in 100,000, among %d held-out names", len(honest)), "%.0f", all, alarms(honest, 1e5))
	row("the same, scaled to 2,450 marks", "%.0f", all, alarms(honest, 1e5*2450/float64(len(marks))))

	header(titles("letters in the mark: found, and alarms in 100,000 for each mark", methods)...)
	for _, lengths := range [][2]int{{1, 3}, {4, 5}, {6, 8}, {9, 12}, {13, 99}} {
		fits := func(brand string) bool { return len(brand) >= lengths[0] && len(brand) <= lengths[1] }
		own := where(heldOut, func(r shared.Imitation) bool { return fits(brandOf(r.Brand)) })
		title := fmt.Sprintf("%d to %d", lengths[0], lengths[1])
		row(fmt.Sprintf("%s: found, of %d", title, len(own)), "%.0f%%", all, recall(own))
		row(title+": alarms", "%.2f", all, alarmsForEach(marks, fits, honest))
	}

	header(titles("alarms in 100,000 held-out names of", methods)...)
	for _, registry := range shared.Registries {
		row(registry, "%.0f", all, alarms(ordinary(registry, shared.HeldOut), 1e5))
	}
}

// alarmsForEach returns the alarms in 100,000 names for each of the listed marks that fit.
func alarmsForEach(marks []string, fits func(string) bool, names []string) func(found) float64 {
	listed := slices.DeleteFunc(slices.Clone(marks), func(mark string) bool { return !fits(brandOf(mark)) })
	return func(f found) float64 {
		own := maps.Clone(f)
		maps.DeleteFunc(own, func(_ string, brands []string) bool { return !slices.ContainsFunc(brands, fits) })
		return alarms(names, 1e5)(own) / float64(len(listed))
	}
}

// showsBrand reports a host in which a word starts or ends with the brand.
func showsBrand(r shared.Imitation) bool {
	brand, host := shared.LabelOf(r.Brand), withoutTLD(r.Name)
	isEdge := func(word string) bool { return strings.HasPrefix(word, brand) || strings.HasSuffix(word, brand) }
	separators := ".-_"
	if strings.Contains(brand, "-") {
		separators = "._"
	}
	words := strings.FieldsFunc(host, func(r rune) bool { return strings.ContainsRune(separators, r) })
	return slices.ContainsFunc(words, isEdge)
}

// phishing prints recall on reported hosts, as means over the brands, and alarms in honest sites.
func phishing() {
	methods := finders()
	if !*withoutPeers {
		methods = append(methods, byDistance)
	}
	header(titles("", methods)...)
	jpcert := where(imitations(shared.JPCERT), showsBrand)
	all := findAll(methods, shared.Brands(jpcert), namesOf(jpcert))
	row("JPCERT's hosts that show the brand, found", "%.1f%%", all, meanRecall(jpcert, 1))
	row("the same, of held-out brands", "%.1f%%", all, meanRecall(where(jpcert, isHeldOut), 1))

	crypto, brands := fromCorpus((*shared.Corpus).Crypto), fromCorpus((*shared.Corpus).CryptoBrands)
	all = findAll(methods, brands, namesOf(crypto))
	row("CryptoScamDB's hosts, found", "%.1f%%", all, meanRecall(crypto, 10))
	row("the same, of held-out brands", "%.1f%%", all, meanRecall(where(crypto, isHeldOut), 10))

	sites := list("honest/sites.txt.gz")
	others := slices.DeleteFunc(slices.Clone(sites), func(site string) bool {
		isInSite := func(domain string) bool { return strings.Contains("."+site+".", "."+shared.LabelOf(domain)+".") }
		return slices.ContainsFunc(brands, isInSite)
	})
	title := fmt.Sprintf("alarms in 100,000 popular sites, for %d crypto brands", len(brands))
	row(title, "%.0f", findAll(methods, brands, others), alarms(others, 1e5))
	near := list("honest/near-misses.txt")
	all = findAll(methods, list("honest/near-misses-brands.txt"), near)
	row("near misses flagged", "%.1f%%", all, alarms(near, 100))
	universities := list("honest/universities.txt.gz")
	all = findAll(methods[:3], sites[:1000], universities)
	row("universities flagged, for the first 1,000 sites", "%.1f%%", all, alarms(universities, 100))
}
