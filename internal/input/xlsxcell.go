package input

import (
	"cmp"
	"encoding/xml"
	"math"
	"slices"
	"strconv"
	"strings"
)

// builtInFormats are the number formats that a workbook does not spell out (ECMA-376 part 1, 18.8.30).
// The others are dates, fractions and the like.
var builtInFormats = map[int]string{
	0: general, 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: general,
	37: "#,##0", 38: "#,##0", 39: "#,##0.00", 40: "#,##0.00", 48: general, 49: general,
}

const (
	general = "General"
	// maxDigits is how many digits of a number a spreadsheet keeps.
	maxDigits = 15
)

func (w *workbook) loadStyles(p *xmlPart) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []format `xml:"numFmts>numFmt"`
		Cells   []format `xml:"cellXfs>xf"`
	}
	p.budget = 8 * maxRow
	if err := p.Decode(&styles); err != nil {
		return err
	}
	codes := map[int]string{}
	for _, f := range styles.Formats {
		codes[f.ID] = f.Code
	}
	for _, style := range styles.Cells {
		w.formats = append(w.formats, cmp.Or(codes[style.ID], builtInFormats[style.ID], "yyyy"))
	}
	return nil
}

// shown returns a cell as the sheet shows it.
func (w *workbook) shown(element *xml.StartElement, value string) cell {
	switch attribute(element, "t") {
	case "b":
		return cell{text: map[string]string{"0": "FALSE", "1": "TRUE"}[value], exact: true}
	case "e": // an error, such as #N/A
		return cell{exact: true, isError: true}
	case "", "n":
		code := general
		style, _ := strconv.Atoi(attribute(element, "s"))
		if style >= 0 && style < len(w.formats) {
			code = w.formats[style]
		}
		return numberCell(value, code)
	}
	return cell{text: value, exact: true}
}

func numberCell(value, code string) cell {
	c := cell{text: value, exact: true}
	n, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil || math.IsInf(n, 0) || math.IsNaN(n) {
		return c
	}
	c.number = value
	n, _ = strconv.ParseFloat(strconv.FormatFloat(n, 'e', maxDigits-1, 64), 64)
	c.text = strconv.FormatFloat(n, 'f', -1, 64)
	if math.Abs(n) >= math.Pow10(maxDigits) {
		c.flaw = noteLostDigits
		if strings.Trim(value, "0123456789") == "" { // its writer kept them all
			c.text = value
		}
		return c
	}
	code, _, _ = strings.Cut(code, ";")
	if strings.EqualFold(code, general) || code == "@" || strings.Contains(code, "E+") {
		return c
	}
	formatted, ok := formatNumber(n, code)
	if !ok {
		c.flaw = noteShownOtherwise
		return c
	}
	c.text = formatted
	return c
}

// formatPart is a digit's place, or literal text.
type formatPart struct {
	place   byte
	literal string
}

// numberFormat is a format of digits and text, such as 000, #,##0.00 or "0x"00.
type numberFormat struct {
	whole    []formatPart
	decimals string
	suffix   string
	grouped  bool
	scale    float64
}

// parseFormat returns false for a format of another kind, such as a date.
func parseFormat(code string) (numberFormat, bool) {
	f := numberFormat{scale: 1}
	afterPoint := false
	for code != "" {
		c, literal := code[0], ""
		code = code[1:]
		switch {
		case c == '0' || c == '#' || c == '?':
			if afterPoint {
				f.decimals += string(c)
			} else {
				f.whole = append(f.whole, formatPart{place: c})
			}
		case c == '.':
			afterPoint = true
		case c == ',':
			f.grouped = true
		case c == '[': // a colour or a locale
			_, code, _ = strings.Cut(code, "]")
		case c == '"':
			literal, code, _ = strings.Cut(code, `"`)
		case c == '\\' && code != "":
			literal, code = code[:1], code[1:]
		case (c == '_' || c == '*') && code != "": // padding
			code = code[1:]
		case c == '%':
			literal, f.scale = "%", 100
		case c|0x20 >= 'a' && c|0x20 <= 'z' || c == '/':
			return f, false
		default:
			literal = string([]byte{c})
		}
		if afterPoint {
			f.suffix += literal
		} else if literal != "" {
			f.whole = append(f.whole, formatPart{literal: literal})
		}
	}
	return f, strings.ContainsAny(f.decimals, "0#?") || f.firstPlace() >= 0
}

func (f *numberFormat) firstPlace() int {
	return slices.IndexFunc(f.whole, func(p formatPart) bool { return p.place != 0 })
}

func formatNumber(n float64, code string) (string, bool) {
	f, ok := parseFormat(code)
	if !ok || len(code) > 255 {
		return "", false
	}
	unit := math.Pow10(len(f.decimals))
	rounded := math.Round(math.Abs(n)*f.scale*unit) / unit
	digits, fraction, _ := strings.Cut(strconv.FormatFloat(rounded, 'f', len(f.decimals), 64), ".")
	digits = strings.TrimLeft(digits, "0")

	// Digits fill their places from the right, and the first place takes all that are left.
	text, placed := "", 0
	put := func(digit string) {
		if f.grouped && placed > 0 && placed%3 == 0 {
			digit += ","
		}
		text = digit + text
		placed++
	}
	for i, part := range slices.Backward(f.whole) {
		text = part.literal + text
		if part.place == '0' && digits == "" {
			put("0")
		}
		for more := part.place != 0; more && digits != ""; more = i == f.firstPlace() {
			put(digits[len(digits)-1:])
			digits = digits[:len(digits)-1]
		}
	}
	text = digits + text
	required := strings.LastIndexByte(f.decimals, '0') + 1
	fraction = fraction[:max(required, len(strings.TrimRight(fraction, "0")))]
	if fraction != "" {
		text += "." + fraction
	}
	if n < 0 {
		text = "-" + text
	}
	return text + f.suffix, true
}
