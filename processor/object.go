package processor

import (
	"sync"
	"sync/atomic"

	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/raster"
)

// object is a worker's view of one geometry, and of what has been built for it.
type object struct {
	geom.Shape
	*building
	slot *atomic.Pointer[aids]
	aids *aids // what slot held when last looked at
}

// aids are what speeds up the tests on one geometry.
type aids struct {
	raster   onDemand[raster.Raster]
	balanced onDemand[decompose.Balanced]
	convex   onDemand[approx.Approximation]
}

// A geometry of fewer vertices than these is tested as quickly without a raster, or without a
// decomposition. The costs say what an exact test or a point location is worth, in vertices built.
const (
	rasterFrom    = 32
	decomposeFrom = 256
	testCost      = 96
	rasterPrice   = 256 // besides its vertices
	locateCost    = 1
)

// onDemand is a value that is built once the work done without it would have paid for it.
type onDemand[T any] struct {
	atomic.Pointer[T]
	spent atomic.Int64
	once  sync.Once
}

// due adds to the work done, and reports whether that has just reached the price. Only one caller is
// told so, and the others carry on without the value meanwhile.
func (o *onDemand[T]) due(work, price int) bool {
	spent := o.spent.Add(int64(work))
	return spent >= int64(price) && spent-int64(work) < int64(price)
}

// build returns the value, for which it waits if need be. The value may be nil.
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
		o.view(&l.building, b, i)
	}
	return err
}

func (o *object) view(settings *building, b *block, i int) {
	b.shapes().View(i, &o.Shape)
	o.building, o.slot = settings, &b.aids[i]
	o.aids = o.slot.Load()
	if len(o.Vertices()) >= rasterFrom {
		o.Cover = (*cover)(o)
	}
}

func (o *object) needAids() *aids {
	if o.aids == nil {
		o.slot.CompareAndSwap(nil, new(aids))
		o.aids = o.slot.Load()
	}
	return o.aids
}

// raster returns the raster if it has been built.
func (o *object) raster() *raster.Raster {
	if o.aids == nil {
		return nil
	}
	return o.aids.raster.Load()
}

func (o *object) buildRaster() {
	if !o.noRaster && o.Dimension() > geom.Points {
		o.needAids().raster.build(func() *raster.Raster { return raster.New(&o.Shape) })
	}
}

// chargeTest notes an exact test that a raster might have saved.
func (o *object) chargeTest() {
	if n := len(o.Vertices()); n >= rasterFrom && o.raster() == nil && o.needAids().raster.due(testCost, n+rasterPrice) {
		o.buildRaster()
	}
}

func (o *object) decomposable() bool {
	return len(o.Vertices()) >= decomposeFrom && o.Dimension() == geom.Areas && !o.noDecomposition
}

func (o *object) buildBalanced() *decompose.Balanced {
	return o.needAids().balanced.build(func() *decompose.Balanced {
		balanced, _ := decompose.Balance(&o.Shape, o.pieces, 1) // a trusted polygon that is invalid stays whole
		return balanced
	})
}

// balanced returns the decomposition, or else notes a test that has to do without it.
func (o *object) balanced() *decompose.Balanced {
	if !o.decomposable() {
		return nil
	}
	balanced := o.needAids().balanced.Load()
	if balanced == nil && o.aids.balanced.due(locateCost, len(o.Vertices())) {
		return o.buildBalanced()
	}
	return balanced
}

func (o *object) approximation() *approx.Approximation {
	return o.needAids().convex.build(func() *approx.Approximation { return approx.New(o.convex, o.Vertices()) })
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

// cover sends the point locations within an exact test or an overlay through layers 2 and 3 too.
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
	if len(o.Vertices()) >= rasterFrom {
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
	var wholeLayer sync.WaitGroup
	defer wholeLayer.Wait()
	if workers > 1 { // these cannot be shared out, so they go on beside the rest
		wholeLayer.Go(l.buildIndexes)
	} else {
		l.buildIndexes()
	}
	return eachRow(workers, int(l.rows), func(row int) error {
		b, i, err := l.findOriginal(row)
		if err == nil && b.points == nil {
			var o object
			o.view(&l.building, b, i)
			o.buildAll()
		}
		return err
	})
}

func (l *Layer) buildIndexes() {
	if l.method == nil && l.image == nil {
		l.tree()
	}
	if l.wantsDirectory() {
		l.buildDirectory()
	}
}
