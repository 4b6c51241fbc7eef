package record

// Limits on input, far above real use. They make a damaged or hostile file fail quickly.
const (
	MaxDepth  = 100     // nesting of JSON values, geometry collections and expressions
	MaxRecord = 1 << 30 // bytes in one feature
	MaxFields = 10_000
	// Compressed input may grow to FreeUnzipped bytes, and beyond that to MaxRatio times its size.
	FreeUnzipped = 256 << 20
	MaxRatio     = 400
)

// A batch ends at whichever of these comes first: enough work to pay for a goroutine, and little
// enough to stay in cache and to spread a small file over the cores.
const (
	BatchBytes = 256 << 10
	BatchRows  = 4096
)

// A Density guards against a table that is almost all nulls. If every feature has properties with
// names of its own, the table's size is the square of the file's. The zero value is ready for use.
type Density struct {
	values int64 // those that are not null, and one more for each row
}

// Check counts the values of a table's latest batch, and returns an error if the table, which now
// has this many rows and the catalog's columns, is both large and sparse.
func (d *Density) Check(b *OldBatch, rows int, catalog *Catalog) error {
	const (
		maxUncheckedCells = 1 << 27 // 2 GiB, at 16 bytes for an interface value
		maxCellsPerValue  = 200
	)
	for _, row := range b.Rows {
		d.values++
		for _, v := range row {
			if v != nil {
				d.values++
			}
		}
	}
	cells := int64(rows) * int64(len(catalog.columns))
	if cells > maxUncheckedCells && cells > maxCellsPerValue*d.values {
		return Limit("%d rows of %d fields, nearly all null, would take over 2 GiB; read in batches or without attributes",
			rows, len(catalog.columns))
	}
	return nil
}
