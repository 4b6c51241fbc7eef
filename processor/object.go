package processor

import (
	"sync"
	"sync/atomic"

	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/geom"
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
	raster   onDemand[raster.Raster]
	balanced onDemand[decompose.Balanced]
	convex   onDemand[approx.Approximation]
}

// A geometry of fewer vertices is tested as quickly without a raster, or without a decomposition.
const (
	minRasterVertices    = 32
	minDecomposeVertices = 256
)

// Charges and prices are in units of the time that building takes for one vertex.
const (
	testCost    = 96  // an exact test without a raster
	locateCost  = 1   // locating a point without a decomposition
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

// load makes o a view of a row.
func (l *Layer) load(row int, o *object) error {
	b, i, err := l.find(row)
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
	if vertices < minRasterVertices || o.raster() != nil {
		return
	}
	if o.needPrepared().raster.due(testCost, vertices+rasterPrice) {
		o.buildRaster()
	}
}

func (o *object) decomposable() bool {
	return len(o.Vertices()) >= minDecomposeVertices && o.Dimension() == geom.Areas && !o.noDecomposition
}

func (o *object) buildBalanced() *decompose.Balanced {
	return o.needPrepared().balanced.build(func() *decompose.Balanced {
		balanced, _ := decompose.Balance(&o.Shape, o.decomposition, 1) // a trusted polygon that is invalid stays whole
		return balanced
	})
}

// balanced returns the decomposition if it is built or now due. Otherwise it charges one test, and returns nil.
func (o *object) balanced() *decompose.Balanced {
	if !o.decomposable() {
		return nil
	}
	balanced := o.needPrepared().balanced.Load()
	if balanced == nil && o.prepared.balanced.due(locateCost, len(o.Vertices())) {
		return o.buildBalanced()
	}
	return balanced
}

func (o *object) approximation() *approx.Approximation {
	return o.needPrepared().convex.build(func() *approx.Approximation { return approx.New(o.convex, o.Vertices()) })
}

// holds is the exact test of a point.
func (o *object) holds(p geom.Point) bool {
	if balanced := o.balanced(); balanced != nil {
		return balanced.Covers(p)
	}
	return o.Locate(p) != geom.Exterior
}

// meets is the exact test of a window.
func (o *object) meets(window geom.Box) bool {
	if balanced := o.balanced(); balanced != nil {
		return balanced.Meets(window)
	}
	return o.Meets(window)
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
	return o.holds(p)
}

// buildAll builds what the object would otherwise get on demand.
func (o *object) buildAll() {
	if len(o.Vertices()) >= minRasterVertices {
		o.buildRaster()
	}
	if o.decomposable() {
		o.buildBalanced()
	}
	if o.useConvex && o.NumPaths() > 0 {
		o.approximation()
	}
}

// buildAll builds at once what the layer would otherwise get on demand.
func (l *Layer) buildAll(workers int) error {
	var indexes sync.WaitGroup
	defer indexes.Wait()
	if workers > 1 { // an index is built by one goroutine, so that runs beside the work on the rows
		indexes.Go(l.buildIndexes)
	} else {
		l.buildIndexes()
	}
	return eachRow(workers, int(l.rows), func(row int) error {
		b, i, err := l.findOriginal(row)
		if err == nil && b.points == nil {
			var o object
			o.view(&l.layerSettings, b, i)
			o.buildAll()
		}
		return err
	})
}

// buildIndexes builds the structures that span the whole layer: the R-tree and the point directory.
func (l *Layer) buildIndexes() {
	if l.newIndex == nil && l.saved == nil {
		l.tree()
	}
	if l.wantsDirectory() {
		l.buildDirectory()
	}
}
