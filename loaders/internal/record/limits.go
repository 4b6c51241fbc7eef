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
