package spatialindex

// Paged is a Dynamic that keeps its boxes in pages: nodes of a fixed capacity, as on a disk, though
// here they are in memory. Data pages hold the boxes, and directory pages lead to them. It counts the
// pages that it uses and reads, which is how access methods are compared. Every dynamic method in the
// sub-packages is a Paged.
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

	// Objects is the number of things indexed, and Records the number of entries that they fill in
	// data pages. The two differ only under clipping, which stores a box as several pieces.
	Objects, Records int

	// DataPages includes overflow pages, which are chained to a full page that cannot be split.
	// Each holds up to PageSize records.
	DataPages, PageSize int

	// DirectoryPages includes the root.
	DirectoryPages int
}

// Utilisation returns the number of objects divided by the capacity of the data pages, from 0 to 1.
func (u Usage) Utilisation() float64 {
	if u.DataPages == 0 {
		return 0
	}
	return float64(u.Objects) / float64(u.DataPages*u.PageSize)
}
