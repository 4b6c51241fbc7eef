package spatialindex

// Paged is a Dynamic that keeps its boxes in pages of a fixed size, and can say what they cost.
// Every dynamic method in the sub-packages is one.
type Paged interface {
	Dynamic

	// Select appends to ids the id of each box in r, as Search does, and returns the number of pages
	// that it read. The root of a directory counts as always in memory.
	Select(ids []int, r Range) (found []int, pages int)

	// Usage counts the pages.
	Usage() Usage
}

// Usage describes the storage of an index.
type Usage struct {
	_ struct{} // so that fields can be added

	// Objects is the number of things indexed, and Records the number of places that they fill in
	// data pages. Only clipping makes the two differ.
	Objects, Records int

	// DataPages includes overflow pages. Each has room for PageSize records.
	DataPages, PageSize int

	// DirectoryPages includes the root.
	DirectoryPages int
}

// Utilisation returns the share of the room in data pages that the objects need, from 0 to 1.
func (u Usage) Utilisation() float64 {
	if u.DataPages == 0 {
		return 0
	}
	return float64(u.Objects) / float64(u.DataPages*u.PageSize)
}
