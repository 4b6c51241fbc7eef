package geoparquet

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go/format"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
)

// metadataKey is the footer's key for the document that makes a Parquet file GeoParquet.
const metadataKey = "geo"

type metadata struct {
	Version       string                    `json:"version"`
	PrimaryColumn string                    `json:"primary_column"`
	Columns       map[string]geometryColumn `json:"columns"`
}

type geometryColumn struct {
	Encoding      string           `json:"encoding"`
	GeometryTypes []string         `json:"geometry_types"`
	CRS           json.RawMessage  `json:"crs,omitempty"`
	Edges         string           `json:"edges,omitempty"`
	Orientation   string           `json:"orientation,omitempty"`
	BBox          []float64        `json:"bbox,omitempty"`
	Covering      coveringMetadata `json:"covering,omitzero"`
}

type coveringMetadata struct {
	BBox map[string][]string `json:"bbox"` // from each of boxSides to the path of a leaf
}

var boxSides = [4]string{"xmin", "ymin", "xmax", "ymax"}

// parseMetadata returns the document, if its primary column is there and can be read. It is empty for a plain table.
func parseMetadata(footer *format.FileMetaData, root *node) (*metadata, error) {
	i := slices.IndexFunc(footer.KeyValueMetadata, func(kv format.KeyValue) bool { return kv.Key == metadataKey })
	if i < 0 {
		return new(metadata), nil
	}
	m := new(metadata)
	if err := json.Unmarshal([]byte(footer.KeyValueMetadata[i].Value), m); err != nil {
		return nil, record.Corrupt(`the "geo" metadata is damaged: %v`, err)
	}
	primary, described := m.Columns[m.PrimaryColumn]
	leaf := root.find(m.PrimaryColumn)
	switch {
	case !described || leaf == nil:
		return nil, record.Corrupt("the primary geometry column, %q, is missing", m.PrimaryColumn)
	case primary.Encoding != "WKB":
		return nil, record.Unsupported("the geometry has the encoding %q; only WKB is read, and none of GeoArrow's", primary.Encoding)
	case !leaf.isScalar() || leaf.Type.V != format.ByteArray:
		return nil, record.Corrupt("the geometry column, %q, is not binary", m.PrimaryColumn)
	}
	return m, nil
}

// dimension returns the highest that the types of geometry allow. An empty list allows any type.
func (c geometryColumn) dimension() geom.Dimension {
	if len(c.GeometryTypes) == 0 {
		return geom.Areas
	}
	highest := geom.Points
	for _, name := range c.GeometryTypes {
		name, _, _ = strings.Cut(name, " ") // a Z or an M may follow
		switch strings.TrimPrefix(name, "Multi") {
		case "Point":
		case "LineString":
			highest = geom.Lines
		default:
			return geom.Areas
		}
	}
	return highest
}

// system returns the coordinate system for crs.Parse, or "" if it is unknown.
func (c geometryColumn) system() string {
	if c.CRS == nil {
		return "OGC:CRS84"
	}
	var name string // null leaves it empty; drafts of the format had WKT here
	if json.Unmarshal(c.CRS, &name) == nil {
		return name
	}
	return string(c.CRS)
}

// planar reports whether edges are straight in the file's coordinates.
func (c geometryColumn) planar() bool { return c.Edges == "" || c.Edges == "planar" }

// extent returns nil if the file gives none, or one that crosses the antimeridian.
func (c geometryColumn) extent() *orb.Bound {
	dimensions := len(c.BBox) / 2
	if dimensions < 2 {
		return nil
	}
	box := orb.Bound{Min: orb.Point(c.BBox[:2]), Max: orb.Point(c.BBox[dimensions:][:2])}
	if box.IsEmpty() {
		return nil
	}
	return &box
}

// newGeometryColumn describes one that is to be written, with geometry of any type.
func newGeometryColumn(system string) (geometryColumn, error) {
	c := geometryColumn{Encoding: "WKB", GeometryTypes: []string{}, CRS: json.RawMessage("null")}
	switch parsed := crs.Parse(system); {
	case system == "":
	case system[0] == '{' && json.Valid([]byte(system)):
		c.CRS = json.RawMessage(system)
	case parsed.PROJJSON() != "":
		c.CRS = json.RawMessage(parsed.PROJJSON())
	default:
		return c, record.Unsupported("GeoParquet needs a definition of the coordinate system, and there is none at hand of %.80s; "+
			"write GeoPackage or FlatGeobuf", system)
	}
	return c, nil
}
