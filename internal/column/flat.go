package column

import (
	"iter"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

// A Flat is one geometry as its file gives it: its vertices in one array, and the parts that they make, in the order of
// WKB. A polygon with one hole is the parts {Polygon, 2}, {Ring, n} and {Ring, m}, and n+m vertices. The zero value is
// no geometry.
type Flat struct {
	Parts []Part
	XY    []orb.Point

	// The height and the measure of each vertex, or NaN for one that has none. Each is empty or as long as XY, except
	// while the geometry is being built: see [Flat.Pad].
	Z, M []float64
}

// A Part is a geometry, or a member or a ring of one.
type Part struct {
	Form  Form
	Count uint32 // of its vertices if it is a path, and otherwise of the members that follow it
}

// Form is the type of a part. The numbers of the first seven are those of WKB.
type Form uint8

// The forms.
const (
	Point           Form = 1 + iota // a path of one vertex, or of none if it is empty
	LineString                      // a path
	Polygon                         // of rings
	MultiPoint                      // a path
	MultiLineString                 // of line strings
	MultiPolygon                    // of polygons
	Collection                      // of any but rings
	Ring                            // a path
)

// IsPath reports whether a part of the form has vertices, and not members.
func (f Form) IsPath() bool { return f == Point || f == LineString || f == MultiPoint || f == Ring }

// Dimension returns that of a path of the form. Other forms have none of their own.
func (f Form) Dimension() geom.Dimension {
	switch f {
	case Point, MultiPoint:
		return geom.Points
	case LineString:
		return geom.Lines
	case Ring:
		return geom.Areas
	}
	return geom.Nothing
}

// String returns the name that GeoJSON has for the form.
func (f Form) String() string { return formNames[f] }

var formNames = [...]string{"null", "Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection", "Ring"}

// Form returns that of the whole geometry, or 0 if there is none.
func (f Flat) Form() Form {
	if len(f.Parts) == 0 {
		return 0
	}
	return f.Parts[0].Form
}

// Paths yields each point, multipoint, line and ring, with its vertices.
func (f Flat) Paths() iter.Seq2[Form, []orb.Point] {
	return func(yield func(Form, []orb.Point) bool) {
		for rest := f; len(rest.Parts) > 0; {
			if part, path := rest.Next(); part.Form.IsPath() && !yield(part.Form, path) {
				return
			}
		}
	}
}

// Singles yields each point, line and polygon that has vertices, however deep it lies. It copies nothing.
func (f Flat) Singles() iter.Seq[Flat] {
	return func(yield func(Flat) bool) {
		vertex := 0
		take := func(parts []Part, vertices int) bool {
			single := f.Vertices(vertex, vertex+vertices)
			single.Parts = parts
			vertex += vertices
			return vertices == 0 || yield(single)
		}
		for i, part := range f.Parts {
			more := true
			switch part.Form {
			case Point, LineString:
				more = take(f.Parts[i:i+1], int(part.Count))
			case MultiPoint:
				for n := part.Count; n > 0 && more; n-- {
					more = take(onePoint, 1)
				}
			case Polygon:
				polygon := f.Parts[i : i+1+int(part.Count)]
				vertices := 0
				for _, ring := range polygon[1:] {
					vertices += int(ring.Count)
				}
				more = take(polygon, vertices)
			}
			if !more {
				return
			}
		}
	}
}

// onePoint is the parts of a point.
var onePoint = []Part{{Point, 1}}

// Box returns the box around the vertices.
func (f Flat) Box() geom.Box { return geom.BoxAround(geom.AsPoints(f.XY)) }

// Dimension returns the highest of the paths that have vertices.
func (f Flat) Dimension() geom.Dimension {
	highest := geom.Nothing
	for form, path := range f.Paths() {
		if len(path) > 0 {
			highest = max(highest, form.Dimension())
		}
		if highest == geom.Areas {
			break
		}
	}
	return highest
}

// Centroid returns the centre of mass in the plane, as [geom.Balance] has it, and false if there is no vertex.
func (f Flat) Centroid() (geom.Point, bool) {
	var balance geom.Balance
	for hole := false; len(f.Parts) > 0; {
		part, path := f.Next()
		switch part.Form {
		case Point, MultiPoint:
			balance.AddPoints(geom.AsPoints(path)...)
		case LineString:
			balance.AddLine(geom.AsPoints(path))
		case Ring:
			balance.AddRing(geom.AsPoints(path), hole)
		}
		hole = part.Form == Ring
	}
	return balance.Centroid()
}

// Reset empties the geometry, and keeps its memory.
func (f *Flat) Reset() { f.Truncate(0, 0) }

// Truncate keeps only so many parts and vertices.
func (f *Flat) Truncate(parts, vertices int) {
	f.Parts = f.Parts[:parts]
	f.XY = f.XY[:vertices]
	f.Z = f.Z[:min(vertices, len(f.Z))]
	f.M = f.M[:min(vertices, len(f.M))]
}

// Add appends a copy of a geometry.
func (f *Flat) Add(g Flat) {
	f.Parts = append(f.Parts, g.Parts...)
	f.AddVertices(g)
}

// AddMulti is [Flat.Add], but makes a point, a line or a polygon the only member of its multi form. An empty one becomes an
// empty multi form.
func (f *Flat) AddMulti(g Flat) {
	multi := Part{Count: 1}
	switch g.Form() {
	case Point:
		multi = Part{MultiPoint, g.Parts[0].Count}
		g.Parts = nil
	case LineString:
		multi.Form = MultiLineString
	case Polygon:
		multi.Form = MultiPolygon
	default:
		f.Add(g)
		return
	}
	if len(g.XY) == 0 {
		multi.Count = 0
		g.Parts = nil
	}
	f.Parts = append(f.Parts, multi)
	f.Add(g)
}

// AddPath appends a part with its vertices.
func (f *Flat) AddPath(form Form, path ...orb.Point) {
	f.Parts = append(f.Parts, Part{form, uint32(len(path))})
	f.XY = append(f.XY, path...)
}

// AddOrb appends a copy of g. A ring or a bound becomes the geometry that it stands for, and a nil member of a
// collection is left out. It fails for a type that is not one of orb's own, such as a pointer to one.
func (f *Flat) AddOrb(g orb.Geometry) error {
	switch g := g.(type) {
	case nil:
	case orb.Point:
		f.AddPath(Point, g)
	case orb.MultiPoint:
		f.AddPath(MultiPoint, g...)
	case orb.LineString:
		f.AddPath(LineString, g...)
	case orb.MultiLineString:
		addPaths(f, MultiLineString, LineString, g)
	case orb.Ring:
		addPaths(f, Polygon, Ring, orb.Polygon{g})
	case orb.Polygon:
		addPaths(f, Polygon, Ring, g)
	case orb.MultiPolygon:
		f.Parts = append(f.Parts, Part{MultiPolygon, uint32(len(g))})
		for _, polygon := range g {
			addPaths(f, Polygon, Ring, polygon)
		}
	case orb.Bound:
		return f.AddOrb(geom.BoundGeometry(g))
	case orb.Collection:
		return f.addCollection(g)
	default:
		return misuse.Errorf("%T is not a geometry type of orb", g)
	}
	return nil
}

func addPaths[Path ~[]orb.Point](f *Flat, whole, each Form, paths []Path) {
	f.Parts = append(f.Parts, Part{whole, uint32(len(paths))})
	for _, path := range paths {
		f.AddPath(each, path...)
	}
}

func (f *Flat) addCollection(members orb.Collection) error {
	head := len(f.Parts)
	f.Parts = append(f.Parts, Part{Form: Collection})
	for _, member := range members {
		before := len(f.Parts)
		if err := f.AddOrb(member); err != nil {
			return err
		}
		if len(f.Parts) > before {
			f.Parts[head].Count++
		}
	}
	return nil
}

// Next removes the first part, and returns it with its vertices, if it is a path. A recursive walk calls it for a
// geometry, and then for each of its members.
func (f *Flat) Next() (Part, []orb.Point) {
	part := f.Parts[0]
	f.Parts = f.Parts[1:]
	if !part.Form.IsPath() {
		return part, nil
	}
	path := f.XY[:part.Count:part.Count]
	f.XY = f.XY[part.Count:]
	if len(f.Z) > 0 {
		f.Z = f.Z[part.Count:]
	}
	if len(f.M) > 0 {
		f.M = f.M[part.Count:]
	}
	return part, path
}

// Orb returns the geometry in orb's types, or nil. It shares the vertices.
func (f Flat) Orb() orb.Geometry {
	if len(f.Parts) == 0 {
		return nil
	}
	return f.nextOrb()
}

func (f *Flat) nextOrb() orb.Geometry {
	part, path := f.Next()
	switch part.Form {
	case Point:
		if len(path) == 0 {
			return orb.MultiPoint{} // orb has no empty point
		}
		return path[0]
	case MultiPoint:
		return orb.MultiPoint(nonNil(path))
	case LineString:
		return orb.LineString(nonNil(path))
	case MultiLineString:
		return nextPaths[orb.MultiLineString](f, part.Count)
	case Polygon:
		return nextPaths[orb.Polygon](f, part.Count)
	case MultiPolygon:
		polygons := make(orb.MultiPolygon, part.Count)
		for i := range polygons {
			polygon, _ := f.Next()
			polygons[i] = nextPaths[orb.Polygon](f, polygon.Count)
		}
		return polygons
	}
	members := make(orb.Collection, part.Count)
	for i := range members {
		members[i] = f.nextOrb()
	}
	return members
}

func nextPaths[Paths ~[]Path, Path ~[]orb.Point](f *Flat, count uint32) Paths {
	paths := make(Paths, count)
	for i := range paths {
		_, path := f.Next()
		paths[i] = nonNil(path)
	}
	return paths
}

// nonNil makes an empty path the same, whether or not other rows have put vertices in its buffer.
func nonNil(path []orb.Point) []orb.Point {
	if path == nil {
		return []orb.Point{}
	}
	return path
}
