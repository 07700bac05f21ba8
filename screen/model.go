package screen

import "github.com/ensscan/ensscan/internal/model"

// Model is what "ensscan learn" has learned from a registry's own names. With it, the words of that registry's
// languages count as ordinary, and so raise fewer false alarms. It is safe for concurrent use.
type Model model.Model

// ParseModel reads a model file. It refuses one that is damaged, or of a version that this release does not know.
func ParseModel(file []byte) (*Model, error) {
	m, err := model.Decode(string(file))
	return (*Model)(m), err
}
