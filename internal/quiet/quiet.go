// Package quiet recognizes the bulk of real names, which no rule about a name on its own can fire on.
package quiet

// MinAddress is the shortest label that is taken for an address: "0x" and 32
// digits, since readers check only the ends of an address, and not its length.
const MinAddress = 34

// Text reports printable ASCII that is too short for an address and holds no Punycode.
func Text(name string) bool {
	if len(name) >= MinAddress {
		return false
	}
	for i := range len(name) {
		if c := name[i]; c-' ' >= 0x7F-' ' || c == '-' && i > 0 && name[i-1] == '-' {
			return false
		}
	}
	return true
}
