package geopackage

// A view may call spatial functions, which the program that reads it must provide. Here are the usual ones of
// GDAL and SpatiaLite. call.go has how they get their arguments, and what they cost.

import (
	"errors"
	"math"
	"strings"

	"github.com/ncruces/go-sqlite3"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/geodesic"
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
	"github.com/polyq/polyq/loaders/internal/wkt"
	"github.com/polyq/polyq/overlay"
)

// A function is one of SQL, for one number of arguments.
type function struct {
	names     string // with spaces between them
	arguments int
	run       func(*call)
}

var functions = []function{
	{"ST_MinX MbrMinX", 1, func(c *call) { c.returnFloat(c.box(0).MinX) }},
	{"ST_MinY MbrMinY", 1, func(c *call) { c.returnFloat(c.box(0).MinY) }},
	{"ST_MaxX MbrMaxX", 1, func(c *call) { c.returnFloat(c.box(0).MaxX) }},
	{"ST_MaxY MbrMaxY", 1, func(c *call) { c.returnFloat(c.box(0).MaxY) }},
	{"ST_EnvIntersects ST_EnvelopesIntersects MbrIntersects", 2, func(c *call) { c.ResultBool(c.box(0).Intersects(c.box(1))) }},
	{"ST_EnvIntersects ST_EnvelopesIntersects", 5, func(c *call) { c.ResultBool(c.box(0).Intersects(c.corners(1))) }},
	{"ST_IsEmpty", 1, func(c *call) { c.ResultBool(c.box(0).Empty()) }},
	{"ST_IsValid", 1, func(c *call) { c.ResultBool(c.isValid(c.flat(0))) }},
	{"ST_GeometryType", 1, func(c *call) { c.ResultText(wkb.TypeName(c.body(0))) }},
	{"ST_NPoints", 1, func(c *call) { c.ResultInt(len(c.flat(0).XY)) }},
	{"ST_NumGeometries", 1, countMembers},
	{"ST_X", 1, ofPoint(func(f column.Flat) []float64 { return f.XY[0][:1] })},
	{"ST_Y", 1, ofPoint(func(f column.Flat) []float64 { return f.XY[0][1:] })},
	{"ST_Z", 1, ofPoint(func(f column.Flat) []float64 { return f.Z })},
	{"ST_M", 1, ofPoint(func(f column.Flat) []float64 { return f.M })},

	{"ST_SRID", 1, func(c *call) { c.ResultInt64(int64(c.systemID())) }},
	{"SridFromAuthCRS", 2, findSystem},
	{"ST_SetSRID", 2, func(c *call) { c.returnFlat(c.flat(0), int32(c.args[1].Int64())) }},
	{"ST_Transform", 2, transform},

	{"ST_Area", 1, func(c *call) { c.returnFloat(planar.Area(c.flat(0).Orb())) }},
	{"ST_Length", 1, func(c *call) { c.returnFloat(planar.Length(c.flat(0).Orb())) }},
	{"ST_Perimeter", 1, perimeter},
	{"ST_Area", 2, onEllipsoid(geodesic.Area)},
	{"ST_Length", 2, onEllipsoid(geodesic.Length)},
	{"ST_Distance", 2, distance},

	{"ST_Intersects", 2, predicate(geom.Intersects, false)},
	{"ST_Disjoint", 2, predicate(geom.Disjoint, true)},
	{"ST_Contains", 2, predicate(geom.Contains, false)},
	{"ST_Within", 2, predicate(geom.Within, false)},
	{"ST_Covers", 2, predicate(geom.Covers, false)},
	{"ST_CoveredBy", 2, predicate(geom.CoveredBy, false)},
	{"ST_Touches", 2, predicate(geom.Touches, false)},
	{"ST_Crosses", 2, predicate(geom.Crosses, false)},
	{"ST_Overlaps", 2, predicate(geom.Overlaps, false)},
	{"ST_Equals", 2, predicate(geom.Equals, false)},

	{"AsGPB GeomFromGPB CastAutomagic", 1, func(c *call) { c.ResultValue(c.args[0]) }}, // every geometry here is such a blob
	{"ST_AsText", 1, asText},
	{"ST_AsBinary", 1, func(c *call) { c.ResultBlob(c.body(0)) }},
	{"ST_GeomFromText", 1, fromText},
	{"ST_GeomFromText", 2, fromText},
	{"ST_GeomFromWKB", 1, fromBinary},
	{"ST_GeomFromWKB", 2, fromBinary},
	{"ST_Point ST_MakePoint", 2, makePoint},
	{"ST_Point ST_MakePoint", 3, makePoint},
	{"ST_Multi CastToMulti", 1, multi},
	{"ST_Envelope", 1, envelope},
	{"ST_MakeValid", 1, makeValid},
	{"ST_Centroid", 1, pointOf(geom.Centroid)},
	{"ST_PointOnSurface", 1, pointOf(geom.PointOnSurface)},
	{"ST_ConvexHull", 1, func(c *call) { c.returnOrb(geom.ConvexHull(c.valid(0))) }},
	{"ST_Buffer", 2, withDistance(overlay.Buffer)},
	{"ST_SimplifyPreserveTopology", 2, withDistance(overlay.Simplify)},
	{"ST_Intersection", 2, overlaid(overlay.Intersection)},
	{"ST_Union GUnion", 2, overlaid(overlay.Union)},
	{"ST_Difference", 2, overlaid(overlay.Difference)},
	{"ST_SymDifference", 2, overlaid(overlay.SymmetricDifference)},
}

// defineFunctions gives a connection the spatial functions, and the R*Tree, which a view may search.
func (db *database) defineFunctions() {
	if db.loadRTree(); db.err != nil {
		return
	}
	db.systems = map[int32]crs.System{}
	const flags = sqlite3.DETERMINISTIC | sqlite3.INNOCUOUS // or a view of a file that is not trusted could not call them
	for _, f := range functions {
		for _, name := range spellings(f.names) {
			db.fail(db.conn.CreateFunction(name, f.arguments, flags, func(ctx sqlite3.Context, args ...sqlite3.Value) {
				db.call(name, ctx, args, f.run)
			}))
		}
	}
	for _, name := range spellings("ST_Union GUnion") {
		db.fail(db.conn.CreateWindowFunction(name, 1, flags, func() sqlite3.AggregateFunction { return &union{db: db} }))
	}
}

// spellings returns a function's names, also without their ST_, as in SpatiaLite. SQLite has a length of its own.
func spellings(names string) []string {
	all := strings.Fields(names)
	for _, name := range all {
		if short, ok := strings.CutPrefix(name, "ST_"); ok && short != "Length" {
			all = append(all, short)
		}
	}
	return all
}

func countMembers(c *call) {
	switch f := c.flat(0); f.Form() {
	case 0:
	case column.Point, column.LineString, column.Polygon:
		c.ResultInt(min(len(f.XY), 1))
	default:
		c.ResultInt(int(f.Parts[0].Count))
	}
}

// ofPoint returns a function that gives an ordinate of a point, if it has that.
func ofPoint(ordinate func(column.Flat) []float64) func(*call) {
	return func(c *call) {
		if f := c.flat(0); len(f.XY) == 1 && len(ordinate(f)) == 1 {
			c.returnFloat(ordinate(f)[0])
		}
	}
}

func findSystem(c *call) {
	c.charge(lookUpSteps)
	id, found := c.db.integer(selectSystem+"organization = ? COLLATE NOCASE AND organization_coordsys_id = ?", c.args[0].Text(), c.args[1].Int64())
	if !found {
		id = undefinedCartesian
	}
	c.ResultInt64(id)
}

func transform(c *call) {
	id := int32(c.args[1].Int64())
	moved, warning := c.transformed(c.flat(0), c.system(c.systemID()), c.system(id))
	if warning != "" {
		c.warn(record.Note{Kind: record.WarnCRS, Message: "ST_Transform in the layer's SQL, which takes no grid: " + warning})
	}
	c.returnFlat(moved, id)
}

func perimeter(c *call) {
	sum := 0.0
	for form, path := range c.flat(0).Paths() {
		if form == column.Ring {
			sum += planar.Length(orb.LineString(path))
		}
	}
	c.returnFloat(sum)
}

// onEllipsoid returns a function that measures in metres. As in GDAL, it does so whatever its second argument says.
func onEllipsoid(measure func(orb.Geometry) (float64, error)) func(*call) {
	return func(c *call) {
		degrees, _ := c.transformed(c.flat(0), c.system(c.systemID()), crs.Parse("EPSG:4326"))
		size, err := measure(c.repaired(degrees))
		c.fail(err)
		c.returnFloat(size)
	}
}

func distance(c *call) {
	d, err := geom.Distance(c.valid(0), c.valid(1))
	c.fail(err)
	c.returnFloat(d)
}

// predicate returns a function for a test, given its answer for geometries that are apart. A view that joins two tables
// asks mostly about those.
func predicate(test func(a, b orb.Geometry) (bool, error), ifApart bool) func(*call) {
	return func(c *call) {
		if a, b := c.box(0), c.box(1); !a.Empty() && !a.Intersects(b) {
			c.ResultBool(ifApart)
			return
		}
		holds, err := test(c.valid(0), c.valid(1))
		c.fail(err)
		c.ResultBool(holds)
	}
}

func asText(c *call) {
	const bytesPerVertex = 40
	if f := c.flat(0); c.chargeEach(len(f.XY), bytesPerVertex*textSteps) {
		c.ResultText(string(wkt.Append(nil, f)))
	}
}

func fromText(c *call) {
	var f column.Flat
	parser := wkt.Parser{Warn: c.warn}
	c.fail(parser.Append(&f, c.args[0].RawText()))
	c.returnFlat(f, c.givenSystemID(1))
}

func fromBinary(c *call) {
	var f column.Flat
	parser := wkb.Parser{Warn: c.warn}
	c.fail(parser.Append(&f, c.args[0].RawBlob()))
	c.returnFlat(f, c.givenSystemID(1))
}

func makePoint(c *call) {
	if p := (orb.Point{c.number(0), c.number(1)}); record.Finite(p) {
		var f column.Flat
		f.AddPath(column.Point, p)
		c.returnFlat(f, c.givenSystemID(2))
	}
}

func multi(c *call) {
	var f column.Flat
	f.AddMulti(c.flat(0))
	c.returnFlat(f, c.systemID())
}

func envelope(c *call) {
	if box := c.box(0); !box.Empty() {
		c.returnOrb(box.Orb().ToPolygon(), nil)
	}
}

func makeValid(c *call) {
	var f column.Flat
	given := c.flat(0)
	c.fail(drape.AppendLike(&f, c.repaired(given), given))
	c.returnFlat(f, c.systemID())
}

func pointOf(find func(orb.Geometry) (orb.Point, error)) func(*call) {
	return func(c *call) {
		if p, err := find(c.valid(0)); !errors.Is(err, geom.ErrEmpty) {
			c.returnOrb(p, err)
		}
	}
}

func withDistance(change func(orb.Geometry, float64) (orb.Geometry, error)) func(*call) {
	return func(c *call) {
		if g, d := c.valid(0), c.number(1); !math.IsNaN(d) && c.affordsToCut(g) {
			c.returnOrb(change(g, d))
		}
	}
}

func overlaid(mode overlay.Mode) func(*call) {
	return func(c *call) {
		if a, b := c.valid(0), c.valid(1); c.affordsToCut(a, b) {
			c.returnOrb(overlay.Apply(mode, a, b))
		}
	}
}

// A union is the aggregate ST_Union of one group.
type union struct {
	db       *database
	members  []orb.Geometry
	systemID int32
}

func (u *union) Step(ctx sqlite3.Context, args ...sqlite3.Value) {
	u.db.call("ST_Union", ctx, args, func(c *call) {
		u.members = append(u.members, c.valid(0))
		u.systemID = c.systemID()
	})
}

func (u *union) Value(ctx sqlite3.Context) {
	u.db.call("ST_Union", ctx, nil, func(c *call) {
		if c.affordsToCut(u.members...) {
			whole, err := overlay.UnionAll(u.members)
			c.fail(err)
			c.returnFlat(c.flattened(whole), u.systemID)
		}
	})
}
