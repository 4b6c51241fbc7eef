package geopackage

// To SQLite a call of a function is one step, however long it takes. So each call charges the connection's budget for
// its work, in steps of about the same time, and does so beforehand, since a call cannot be interrupted.

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/ncruces/go-sqlite3"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

// What things cost, in steps.
const (
	callSteps      = 10
	bytesPerStep   = 64  // of an argument
	vertexSteps    = 1   // to parse one
	shapeSteps     = 50  // to start on a geometry that is tested
	testSteps      = 10  // for each vertex that is tested, and each that is made
	textSteps      = 1   // for each byte of WKT
	transformSteps = 50  // for each vertex
	pairSteps      = 32  // for each two edges that may cross
	lookUpSteps    = 500 // for a query
	systemSteps    = 20_000
)

// A call is one use of a spatial function. Its methods return no errors, as those of a database do not. After an error
// they give empty geometries, and the call's result is dropped. A call that sets no result gives null.
type call struct {
	sqlite3.Context
	db   *database
	name string
	args []sqlite3.Value
}

// call runs a function, unless an argument is null, or a blob of no bytes, which stands for no geometry.
func (db *database) call(name string, ctx sqlite3.Context, args []sqlite3.Value, run func(*call)) {
	c := &call{ctx, db, name, args}
	if db.calling {
		c.fail(record.Corrupt("the table of coordinate systems calls it"))
	}
	steps, hasNull := callSteps, false
	for _, arg := range args {
		switch arg.Type() {
		case sqlite3.NULL:
			hasNull = true
		case sqlite3.BLOB:
			steps += len(arg.RawBlob()) / bytesPerStep
			hasNull = hasNull || len(arg.RawBlob()) == 0
		case sqlite3.TEXT:
			steps += len(arg.RawText()) * textSteps
		}
	}
	if c.charge(steps) && !hasNull {
		db.calling = true
		run(c)
		db.calling = false
	}
	if db.err != nil {
		ctx.ResultError(sqlite3.ABORT)
	}
}

func (c *call) fail(err error) {
	if err != nil {
		c.db.fail(fmt.Errorf("%s in the layer's SQL: %w", c.name, err))
	}
}

// warn notes something of the layer as a whole, since a function does not know for which row it is called.
func (c *call) warn(n record.Note) { c.db.warnings.Add(n, -1) }

// charge spends steps, and reports whether the call may go on.
func (c *call) charge(steps int) bool { return c.chargeEach(1, steps) }

func (c *call) chargeEach(count, steps int) bool {
	c.db.budget.spent += int64(count) * int64(steps)
	c.db.fail(c.db.budget.overdrawn())
	return c.db.err == nil
}

// affordsToCut charges for each two edges whose boxes meet, and reports whether the call may go on. That bounds the
// crossings, of which a few edges can have very many.
func (c *call) affordsToCut(geometries ...orb.Geometry) bool {
	var all column.Flat
	for _, g := range geometries {
		c.fail(all.AddOrb(g))
	}
	boxes := make([]geom.Box, 0, len(all.XY))
	for form, path := range all.Paths() {
		for i, p := range path {
			box := geom.PointOf(p).Box()
			if i > 0 && form != column.MultiPoint {
				box = box.Union(geom.PointOf(path[i-1]).Box())
			}
			boxes = append(boxes, box)
		}
	}
	tree := packed.New(boxes)
	var near []int
	for _, box := range boxes {
		if near = tree.Search(near[:0], spatialindex.Intersects, box); !c.chargeEach(len(near), pairSteps) {
			return false
		}
	}
	return c.db.err == nil
}

// number returns an argument that should be one, or NaN.
func (c *call) number(i int) float64 {
	if t := c.args[i].NumericType(); t != sqlite3.INTEGER && t != sqlite3.FLOAT {
		return math.NaN()
	}
	return c.args[i].Float()
}

// corners returns the box that four arguments give, from the first on: the least x and y, then the greatest.
func (c *call) corners(first int) geom.Box {
	return geom.Box{MinX: c.number(first), MinY: c.number(first + 1), MaxX: c.number(first + 2), MaxY: c.number(first + 3)}
}

// blob returns an argument that is a geometry, in its parts.
func (c *call) blob(i int) (header, envelope, body []byte) {
	blob := c.args[i].RawBlob()
	envelope, body, err := splitBlob(blob)
	if c.fail(err); err != nil {
		return make([]byte, blobHeaderSize), nil, nil
	}
	return blob[:blobHeaderSize], envelope, body
}

// body returns the WKB of an argument.
func (c *call) body(i int) []byte {
	_, _, body := c.blob(i)
	return body
}

func byteOrder(header []byte) binary.ByteOrder {
	if header[blobFlagsOffset]&flagLittleEndian != 0 {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

// systemID returns that of the first argument, which is a geometry.
func (c *call) systemID() int32 {
	header, _, _ := c.blob(0)
	return int32(byteOrder(header).Uint32(header[blobSystemOffset:]))
}

// givenSystemID returns an argument that is the id of a system, and may be left out.
func (c *call) givenSystemID(i int) int32 {
	if i >= len(c.args) {
		return undefinedCartesian
	}
	return int32(c.args[i].Int64())
}

// box returns that of an argument. It is the blob's own envelope if it has one, which follows arcs exactly.
func (c *call) box(i int) geom.Box {
	header, envelope, _ := c.blob(i)
	if len(envelope) == 0 || header[blobFlagsOffset]&flagEmpty != 0 {
		return c.flat(i).Box()
	}
	at := func(n int) float64 { return math.Float64frombits(byteOrder(header).Uint64(envelope[8*n:])) }
	return geom.Box{MinX: at(0), MaxX: at(1), MinY: at(2), MaxY: at(3)}
}

// flat returns an argument that is a geometry.
func (c *call) flat(i int) (f column.Flat) {
	parser := wkb.Parser{Warn: c.warn}
	c.fail(parser.Append(&f, c.body(i)))
	if !c.chargeEach(len(f.XY)+len(f.Parts), vertexSteps) {
		return column.Flat{}
	}
	f.Pad()
	return f
}

func (c *call) isValid(f column.Flat) bool {
	return c.charge(shapeSteps) && c.chargeEach(len(f.XY), testSteps) && geom.Validate(f.Orb()) == nil
}

// valid returns an argument that is a geometry, repaired if it needs that.
func (c *call) valid(i int) orb.Geometry { return c.repaired(c.flat(i)) }

func (c *call) repaired(f column.Flat) orb.Geometry {
	if c.isValid(f) {
		return f.Orb()
	}
	if !c.affordsToCut(f.Orb()) {
		return nil
	}
	repaired, err := overlay.Repair(f.Orb())
	c.fail(err)
	return repaired
}

// system returns the coordinate system with an id.
func (c *call) system(id int32) crs.System {
	system, known := c.db.systems[id]
	if !known && c.charge(systemSteps) {
		system = crs.Parse(c.db.readSystem(int64(id), new(record.Warnings)))
		c.db.systems[id] = system
	}
	return system
}

// transformed returns a geometry in another system, with its heights and measures. Any datum shift is chosen for it alone,
// and the warning is of its accuracy, or "".
func (c *call) transformed(given column.Flat, from, to crs.System) (moved column.Flat, warning string) {
	if len(given.XY) == 0 || !c.charge(lookUpSteps) {
		return given, ""
	}
	t, err := crs.NewTransformation(from, to, given.Box().Orb())
	if c.fail(err); err != nil {
		return moved, ""
	}
	point := func(p orb.Point) (orb.Point, error) { // which is also called to divide long edges
		if !c.charge(transformSteps) {
			return p, c.db.err
		}
		return t.Point(p)
	}
	trace := drape.NewTrace(given)
	g, err := crs.Reproject(given.Orb(), from, to, trace.Record(point))
	if c.fail(err); err == nil {
		c.fail(trace.Append(&moved, g))
	}
	return moved, t.Warning
}

// returnFloat gives null for a number that is not finite, such as the distance to an empty geometry.
func (c *call) returnFloat(x float64) {
	if column.IsFinite(x) {
		c.ResultFloat(x)
	}
}

// returnFlat gives null for no geometry.
func (c *call) returnFlat(f column.Flat, systemID int32) {
	if f.Pad(); f.Form() != 0 && c.chargeEach(len(f.XY), testSteps) {
		c.ResultBlob(appendBlob(nil, f, f.Box(), systemID))
	}
}

// returnOrb gives a geometry in the system of the first argument.
func (c *call) returnOrb(g orb.Geometry, err error) {
	c.fail(err)
	c.returnFlat(c.flattened(g), c.systemID())
}

func (c *call) flattened(g orb.Geometry) (f column.Flat) {
	c.fail(f.AddOrb(g))
	return f
}
