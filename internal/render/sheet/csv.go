package sheet

import (
	"cmp"
	"encoding/csv"
	"encoding/hex"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/ensscan/ensscan/internal/unicode/safe"
	"github.com/ensscan/ensscan/internal/unicode/text"
	"github.com/ensscan/ensscan/internal/util/ordered"
)

// maxCell is under the 32,767 characters that a spreadsheet's cell holds.
const maxCell = 8000

// csv writes UTF-8 with a byte-order mark, without which Excel misreads it. A
// name's _hex column holds its bytes whenever its own cell is not exactly the name,
// and its _decoded column what its Punycode stands for.
func (w *Writer) csv(s Section) error {
	if _, err := io.WriteString(w, "\uFEFF"); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	out.UseCRLF = true
	defer out.Flush()
	var cells, twins, unicodes []string
	for _, column := range s.Columns {
		cells = append(cells, column.Title)
		if column.Kind >= Name {
			twins = append(twins, column.Title+"_hex")
		}
		if column.Kind == Name {
			unicodes = append(unicodes, column.Title+"_decoded")
		}
	}
	if err := out.Write(slices.Concat(cells, twins, unicodes)); err != nil {
		return err
	}
	for row, err := range s.Rows {
		if errors.Is(err, ordered.ErrPause) {
			out.Flush()
			if err := cmp.Or(out.Error(), flush(w)); err != nil {
				return err
			}
			continue
		}
		if err != nil {
			return err
		}
		cells, twins, unicodes = cells[:0], twins[:0], unicodes[:0]
		for i, column := range s.Columns {
			raw := row[i].Text
			cell := raw
			switch column.Kind {
			case Name, Exact:
				twin := ""
				cell = splitProof(inert(safe.Short(raw, maxCell)))
				if cell != raw {
					twin = "0x" + hex.EncodeToString([]byte(raw))
				}
				twins = append(twins, twin)
				if column.Kind == Name {
					unicodes = append(unicodes, splitProof(inert(safe.Short(decoded(raw), maxCell))))
				}
			case Prose:
				// A phrase cannot become a number, though it can start a formula.
				cell = safe.Message(raw)
				if !row[i].Number && (strings.Count(cell, " ") < 2 || strings.ContainsAny(cell[:1], "=+-@\t\n")) {
					cell = inert(cell)
				}
				cell = splitProof(cell)
			case Word, Number:
			}
			cells = append(cells, cell)
		}
		if err := out.Write(slices.Concat(cells, twins, unicodes)); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// splitProof escapes a semicolon before a formula: where that is the list separator, it would start a new cell.
func splitProof(cell string) string {
	for _, starter := range []string{"=", "+", "-", "@"} {
		cell = strings.ReplaceAll(cell, ";"+starter, `\u{3B}`+starter)
	}
	return cell
}

// convertible are the words that a spreadsheet makes a truth value of, or the start of a date.
const convertible = " true false jan feb mar apr may jun jul aug sep sept oct nov dec " +
	"january february march april june july august september october november december "

// inert puts an apostrophe before text that a spreadsheet would run, or turn into a number or a date.
func inert(cell string) string {
	if cell == "" {
		return cell
	}
	first, _ := text.Decode(cell)
	word := cell[:len(cell)-len(strings.TrimLeftFunc(cell, unicode.IsLetter))]
	rest := cell[len(word):]
	switch {
	case first == '0' && strings.HasPrefix(cell, "0x"):
		return cell
	case strings.ContainsRune(`=+-@'"#(.,%`, first),
		unicode.IsNumber(first),
		unicode.Is(unicode.Sc, first),
		first >= 0xFF00 && first <= 0xFF20,
		first == '\u2212',
		strings.Contains(convertible, " "+strings.ToLower(word)+" ") && strings.Trim(rest, "0123456789-/., ") == "":
		return "'" + cell
	}
	return cell
}
