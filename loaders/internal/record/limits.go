package record

// Limits on input, far above real use. They make a damaged or hostile file fail quickly.
const (
	MaxDepth  = 100     // nesting of JSON values, geometry collections and expressions
	MaxRecord = 1 << 30 // bytes in one feature
	MaxFields = 10_000
	// MaxArcVertices is the most that the circular arcs of one feature may become.
	MaxArcVertices = 4_000_000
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

// MaxBatchVertices is where a job stops and leaves its other rows to [Batch.Rest]. A batch is cut by its size in the file,
// but circular arcs can grow to hundreds of times that.
const MaxBatchVertices = 1 << 19

// CheckDensity guards against holding a table that is almost all nulls. If every feature has properties with names of
// its own, the table's size is the square of the file's. values is how many cells are not null.
func CheckDensity(rows, fields, values int) error {
	const (
		maxUncheckedCells = 1 << 27 // 2 GiB, at the 16 bytes of a value in a table
		maxCellsPerValue  = 200
	)
	cells := int64(rows) * int64(fields)
	if cells > maxUncheckedCells && cells > maxCellsPerValue*int64(values+rows) {
		return Limit("%d rows of %d fields, nearly all null, would take over 2 GiB; read in batches or without attributes", rows, fields)
	}
	return nil
}
