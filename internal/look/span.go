package look

import "github.com/ensscan/ensscan/internal/verdict"

// Span is the structure of a confusables.Span, whose pieces are of that package's type. It is declared here so that
// an audit can keep its note on disk, though other programs cannot reach that.
type Span[Piece any] struct {
	A, B  Piece
	Cause verdict.Cause
	note  string
}

// NoteOf returns the place of a span's note, which is that of its [Difference].
func NoteOf[Piece any](s *Span[Piece]) *string { return &s.note }
