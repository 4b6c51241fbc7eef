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

// A Density guards against a table that is almost all nulls. Features with properties of their own
// make one whose size is the square of the file's. The zero value has seen nothing.
type Density struct{ values int64 }

// Check counts in the latest batch of a table that now has these rows and columns.
func (d *Density) Check(b *Batch, rows int, catalog *Catalog) error {
	const freeCells, maxCellsPerValue = 1 << 27, 200
	for _, row := range b.Rows {
		d.values++
		for _, v := range row {
			if v != nil {
				d.values++
			}
		}
	}
	if cells := int64(rows) * int64(len(catalog.columns)); cells > freeCells && cells > maxCellsPerValue*d.values {
		return Limit("%d rows of %d fields, nearly all null, would take over 2 GiB; read in batches or without attributes",
			rows, len(catalog.columns))
	}
	return nil
}
