// Package look reads text the way a hurried person does.
//
// # Terms
//
//   - A glyph is a character as it is displayed, in display order.
//   - A step leads from a character, or a short sequence, to what it can pass for. Its weight, up to 1, is how easily
//     the difference is missed.
//   - A shape is a character from which no step leads on. A silent shape, such as an accent, is left out of keys.
//   - A reading is one choice of step for each character that has several.
//   - A key is a hash of a reading's shapes, with the ASCII look-alikes merged.
//   - Twins are two texts that fonts draw alike, or that registries treat as one. A link is a step that only gives them
//     one key. The alignment looks the pair itself up, so that twins of twins stay unlike.
//   - A difference is a place where two texts with one key are not the same. It is obvious if any reader sees it.
//
// # From characters to a score
//
// Take "coin", and "с0ín" with a Cyrillic с, a zero and an accent:
//
//	glyphs   с          0       í                n
//	steps    с to c             í to i, accent
//	shapes   c          0       i (accent)       n
//	key of   c          o       l                n
//
// "coin" has the same key, so an index finds one from the other. [Table.Align] then walks the two lists of shapes
// side by side, and finds three differences: с for c (0.99), 0 for o (0.72), and an accent in place of the dot of
// an i (0.8). [Score] takes the most visible in full and a quarter of each other: 0.72 × (0.99 × 0.8)^¼ = 0.68. So
// short a text exposes its differences, which raises that to the power 1.3 and gives 0.6.
//
// Keys give recall and the alignment gives precision. weights.go has the formula, and every weight that no step holds.
package look
