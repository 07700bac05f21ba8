package main

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-text/typesetting/font"

	"github.com/ensscan/ensscan/internal/unicode/ucd"
)

// drawThresholds draws, for each threshold, rows of pairs from well inside it to just outside.
func drawThresholds(fonts *fontFiles, pairs []pair, dir string) error {
	const columns = 16
	kinds := map[string]func(*pair) bool{
		"ascii":   func(p *pair) bool { return firstRune(p.b) < utf8.RuneSelf },
		"across":  func(p *pair) bool { return firstRune(p.b) >= utf8.RuneSelf && p.threshold() == acrossScripts },
		"within":  func(p *pair) bool { return p.inOneAlphabet() && !isSquare(p.a) },
		"squares": func(p *pair) bool { return isSquare(p.a) || isSquare(p.b) },
	}
	shares := []float64{0, 0.5, 0.7, 0.8, 0.9, 1, sheetMargin}
	slices.SortFunc(pairs, func(x, y pair) int { return cmp.Or(cmp.Compare(x.a, y.a), cmp.Compare(x.b, y.b)) })
	for name, isKind := range kinds {
		var rows [][]string
		for i := 1; i < len(shares); i++ {
			band := slices.DeleteFunc(slices.Clone(pairs), func(p pair) bool {
				share := p.distance / p.threshold()
				outside := share <= shares[i-1] || share > shares[i]
				return !isKind(&p) || p.identical > 0 || p.position == joined || outside
			})
			if len(band) == 0 {
				continue
			}
			row := []string{fmt.Sprintf("%.2f", shares[i]*band[0].threshold()), strconv.Itoa(len(band))}
			for j := range min(columns, len(band)) {
				p := band[j*len(band)/min(columns, len(band))]
				row = append(row, p.a+" "+p.b)
			}
			rows = append(rows, row)
		}
		if err := drawSheet(fonts, rows, 3*em, filepath.Join(dir, name+".png")); err != nil {
			return err
		}
	}
	return nil
}

// drawSample draws the pairs of a file, numbered, for judging by eye.
func drawSample(fonts *fontFiles, path string) error {
	const columns = 4
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var rows [][]string
	for i, line := range strings.Split(strings.TrimSpace(string(data)), "\n") {
		if i%columns == 0 {
			rows = append(rows, nil, nil)
		}
		a, b, _ := strings.Cut(line, "\t")
		top := len(rows) - 2
		rows[top] = append(rows[top], strconv.Itoa(i+1)+"  "+a)
		rows[top+1] = append(rows[top+1], strconv.Itoa(i+1)+"  "+b)
	}
	return drawSheet(fonts, rows, 13*em, path+".png")
}

// runLength returns how many of the first runes are drawn together: one space, or characters of one font.
func runLength(stack []*font.Font, runes []rune) int {
	for n := 1; n < len(runes); n++ {
		if runes[n] == ' ' || runes[n-1] == ' ' || fontFor(stack, string(runes[:n+1])) == nil {
			return n
		}
		if !ucd.Of(runes[n]).IsMark() && fontFor(stack, string(runes[n])) != fontFor(stack, string(runes[0])) {
			return n
		}
	}
	return len(runes)
}

// drawSheet draws cells of text in Noto Sans, each run in the font that has it.
func drawSheet(fonts *fontFiles, rows [][]string, cellWidth int, path string) error {
	const rowHeight = em * 3 / 2
	columns := 0
	for _, row := range rows {
		columns = max(columns, len(row))
	}
	sheet := image.NewGray(image.Rect(0, 0, columns*cellWidth+1, len(rows)*rowHeight+em))
	draw.Draw(sheet, sheet.Rect, image.White, image.Point{}, draw.Src)
	p := newPainter()
	stack := fonts.stacks[0]
	for y, row := range rows {
		for x, cell := range row {
			pen := image.Pt(x*cellWidth+em/4, (y+1)*rowHeight)
			for rest := []rune(cell); len(rest) > 0; {
				n := runLength(stack, rest)
				run := string(rest[:n])
				rest = rest[n:]
				ink := p.paint(cmp.Or(fontFor(stack, run), stack[0]), run)
				draw.DrawMask(sheet, ink.Rect.Add(pen), image.Black, image.Point{}, ink, ink.Rect.Min, draw.Over)
				pen.X += ink.advance
			}
		}
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, sheet); err != nil {
		return err
	}
	return os.WriteFile(path, encoded.Bytes(), 0o644)
}
