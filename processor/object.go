package processor

import (
	"sync"
	"sync/atomic"

	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/internal/slant"
	"github.com/polyq/polyq/raster"
)

// A geometry can be tested as it is, and faster once it has a raster or a decomposition. Building those for
// every row would waste time on the rows that are seldom asked about. So each test that has to do without
// one is charged to the geometry, and the structure is built when the charges reach the price of building it.
// Results never depend on what has been built.

// object is one goroutine's view of a geometry, and of what has been built for it.
type object struct {
	geom.Shape
	*layerSettings
	slot     *atomic.Pointer[prepared] // the row's entry in its block, which all goroutines share
	prepared *prepared                 // what slot held when last read; may be nil
}

// prepared holds the structures that speed up the tests on one geometry, as a prepared geometry does in GEOS.
type prepared struct {
	raster  onDemand[raster.Raster]
	pieces  onDemand[decompose.Balanced]
	overlap onDemand[float64] // see decompose.Overlap
	convex  onDemand[approx.Approximation]
	edges   slant.Kept // for long slanting edges
}

// minRasterVertices is the size below which a geometry is tested as quickly without a raster.
const minRasterVertices = 32

// Charges and prices are in units of the time that building takes for one vertex.
const (
	testCost    = 96  // an exact test without a raster
	rasterPrice = 256 // a raster, on top of its vertices
)

// onDemand is a value that is built once the work done without it would have paid for it.
type onDemand[T any] struct {
	atomic.Pointer[T]
	spent atomic.Int64
	once  sync.Once
}

// due charges some work, and reports whether the total has just reached the price. That is true for only
// one caller, who should then build the value. The others carry on without it meanwhile.
func (o *onDemand[T]) due(work, price int) bool {
	spent := o.spent.Add(int64(work))
	return spent >= int64(price) && spent-int64(work) < int64(price)
}

// build returns the value, which may be nil. The first caller creates it, and any others wait for that.
func (o *onDemand[T]) build(create func() *T) *T {
	if value := o.Load(); value != nil {
		return value
	}
	o.once.Do(func() { o.Store(create()) })
	return o.Load()
}

// load makes o a view of a row. Stop may be nil.
func (o *object) load(l *Layer, row int, stop interrupt) error {
	b, i, err := l.rows().find(row, stop)
	if err == nil {
		o.view(&l.layerSettings, b, i)
	}
	return err
}

// view makes o a view of geometry i of a block.
func (o *object) view(settings *layerSettings, b *block, i int) {
	b.shapes().View(i, &o.Shape)
	o.layerSettings = settings
	o.slot = &b.prepared[i]
	o.prepared = o.slot.Load()
	if len(o.Vertices()) >= minRasterVertices {
		o.Cover = (*cover)(o)
	}
}

// needPrepared returns o.prepared, after giving the row an empty one if it had none.
func (o *object) needPrepared() *prepared {
	if o.prepared == nil {
		o.slot.CompareAndSwap(nil, new(prepared))
		o.prepared = o.slot.Load()
	}
	return o.prepared
}

// raster returns the raster if it has been built.
func (o *object) raster() *raster.Raster {
	if o.prepared == nil {
		return nil
	}
	return o.prepared.raster.Load()
}

func (o *object) buildRaster() {
	if !o.noRaster && o.Dimension() > geom.Points {
		o.needPrepared().raster.build(func() *raster.Raster { return raster.New(&o.Shape) })
	}
}

// chargeTest charges an exact test that a raster might have saved, and builds the raster when it is due.
func (o *object) chargeTest() {
	vertices := len(o.Vertices())
	if vertices < minRasterVertices || o.raster() != nil || o.isExcerpt() {
		return
	}
	if o.needPrepared().raster.due(testCost, vertices+rasterPrice) {
		o.buildRaster()
	}
}

func (o *object) approximation() *approx.Approximation {
	return o.needPrepared().convex.build(func() *approx.Approximation { return approx.New(o.convex, o.Vertices()) })
}

// cover is an object as the Cover of its own shape. Exact tests and overlays locate points as they go, and
// through it they use the raster and the decomposition for that.
type cover object

func (c *cover) Covers(p geom.Point) bool {
	o := (*object)(c)
	if r := o.raster(); r != nil {
		if class := r.At(p); class != raster.Border {
			return class == raster.Inside
		}
	}
	return o.holds(p, nil)
}

// KeptEdges makes a cover a slant.Keeper.
func (c *cover) KeptEdges(create bool) *slant.Kept {
	if c.prepared == nil && !create {
		return nil
	}
	return &(*object)(c).needPrepared().edges
}

// buildAll builds what the object would otherwise get on demand.
func (o *object) buildAll() {
	if len(o.Vertices()) >= minRasterVertices {
		o.buildRaster()
	}
	if o.decomposable() && o.wantsPieces() {
		o.buildPieces()
	}
	if o.useConvex && o.NumPaths() > 0 {
		o.approximation()
	}
}

// prepare builds all for each row of a new block, if the layer is eager.
func (s *layerSettings) prepare(b *block) {
	for i := 0; s.eager && b.points == nil && b != emptied && i < b.len(); i++ {
		var o object
		o.view(s, b, i)
		o.buildAll()
	}
}

// buildAll builds at once what a new layer would otherwise get on demand.
func buildAll(l *Layer, workers int) error {
	// A file has its own R-tree and division, and an index of the user's needs neither. The directory of a file is
	// left to grow.
	store, inMemory := l.rows().(*loadedRows)
	var indexes sync.WaitGroup
	defer indexes.Wait()
	if inMemory && workers > 1 { // an index is built by one goroutine, so that runs beside the work on the rows
		indexes.Go(func() { buildIndexes(l, store) })
	} else if inMemory {
		buildIndexes(l, store)
	}
	divides := inMemory && l.noRaster && l.original.Areas > 0
	err := parallel.EachRow(workers, l.original.Rows, func(row int) error {
		b, i, err := l.rows().find(row, nil)
		if err == nil && b.points == nil {
			var o object
			o.view(&l.layerSettings, b, i)
			o.buildAll()
			if divides && o.winding() {
				o.buildPieces()
			}
		}
		return err
	})
	if saved, ok := l.rows().base().(*savedRows); ok && err == nil {
		return saved.readAll()
	}
	return err
}

// buildIndexes builds the R-tree, and divides the point directory all over, as if for a few points to each vertex.
func buildIndexes(l *Layer, store *loadedRows) {
	const pointsPerVertex, maxPoints = 4, 1 << 21
	store.tree()
	if l.wantsDirectory() {
		l.directory.Fill(directoryRows{l}, 1, min(pointsPerVertex*l.original.Vertices, maxPoints))
	}
}
