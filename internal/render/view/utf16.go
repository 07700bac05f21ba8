package view

import "unicode/utf16"

// UTF16 is a range of bytes again, counted in the code units by which JavaScript indexes the same text.
type UTF16 struct {
	StartUTF16 int `json:"start_utf16"`
	EndUTF16   int `json:"end_utf16"`
}

func utf16Of(text string, start, end int) UTF16 {
	end = min(end, len(text))
	start = min(start, end)
	first := units(text[:start])
	return UTF16{first, first + units(text[start:end])}
}

// units counts a byte that is not UTF-8 as one, since JSON has U+FFFD in its place.
func units(text string) (count int) {
	for _, r := range text {
		count += utf16.RuneLen(r)
	}
	return count
}
