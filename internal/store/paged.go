package store

const pageLength = 512

// paged is a list that grows without being copied, and so never takes twice its size.
type paged[T any] struct {
	pages  []*[pageLength]T
	length int32
}

func (p *paged[T]) at(i int32) *T { return &p.pages[i/pageLength][i%pageLength] }

func (p *paged[T]) add(value T) {
	if p.length%pageLength == 0 {
		p.pages = append(p.pages, new([pageLength]T))
	}
	*p.at(p.length) = value
	p.length++
}
