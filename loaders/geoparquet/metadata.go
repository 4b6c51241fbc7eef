package geoparquet

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go/format"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
)

// metadataKey is the footer's key for the document that makes a Parquet file GeoParquet.
const metadataKey = "geo"

const wkbEncoding = "WKB"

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

	measured bool // Arrow's schema says that a vertex is an x, a y and an M
}

type coveringMetadata struct {
	BBox map[string][]string `json:"bbox"` // from each of boxSides to the path of a leaf
}

var boxSides = [4]string{"xmin", "ymin", "xmax", "ymax"}

// keyValue returns what the footer has under a key, or "".
func keyValue(footer *format.FileMetaData, key string) string {
	i := slices.IndexFunc(footer.KeyValueMetadata, func(kv format.KeyValue) bool { return kv.Key == key })
	if i < 0 {
		return ""
	}
	return footer.KeyValueMetadata[i].Value
}

// parseMetadata returns the document, with the columns that only their types or Arrow's schema show to be geometry. Unless
// it names one, the first is primary. A plain table has no columns.
func parseMetadata(footer *format.FileMetaData, root *node) (*metadata, error) {
	m := new(metadata)
	if document := keyValue(footer, metadataKey); document != "" {
		if err := json.Unmarshal([]byte(document), m); err != nil {
			return nil, record.Corrupt(`the "geo" metadata is damaged: %v`, err)
		}
		if _, described := m.Columns[m.PrimaryColumn]; !described || root.find(m.PrimaryColumn) == nil {
			return nil, record.Corrupt("the primary geometry column, %q, is missing", m.PrimaryColumn)
		}
	}
	ofArrow, err := arrowColumns(footer)
	if err != nil {
		return nil, fmt.Errorf("the schema of Arrow: %w", err)
	}
	columns := map[string]geometryColumn{}
	for _, n := range root.children {
		c, described := m.Columns[n.Name]
		isNative, err := c.addNative(footer, n)
		if err != nil {
			return nil, err
		}
		if !described && !isNative {
			if c, described = ofArrow[n.Name]; !described {
				continue
			}
		}
		c.Encoding = strings.TrimPrefix(c.Encoding, "geoarrow.") // as GDAL spells it for interleaved vertices
		if n.Name != m.PrimaryColumn && maps.EqualFunc(c.Covering.BBox, m.Columns[m.PrimaryColumn].Covering.BBox, slices.Equal) {
			c.Covering.BBox = nil // GeoPandas gives every column the boxes of the primary one
		}
		if form := arrowForms[c.Encoding]; form != 0 {
			isMeasured := func(name string) bool { return strings.HasSuffix(name, " M") }
			n.arrow = arrowLayoutOf(n, form, ofArrow[n.Name].measured || slices.ContainsFunc(c.GeometryTypes, isMeasured))
			c.GeometryTypes = []string{form.String()}
		}
		columns[n.Name] = c
		m.PrimaryColumn = cmp.Or(m.PrimaryColumn, n.Name)
	}
	m.Columns = columns
	return m, nil
}

// choose returns the name of the column that is to be the layer's geometry. A name that the user has given may be meant for
// another input of the job, so it has to be found only where there is a choice.
func (m *metadata) choose(given []string) (string, error) {
	if len(given) != 1 || len(m.Columns) < 2 {
		return m.PrimaryColumn, nil
	}
	var fields []column.Field
	for _, name := range slices.Sorted(maps.Keys(m.Columns)) {
		fields = append(fields, column.Field{Name: name})
	}
	at, err := column.Find(fields, given[0])
	if err != nil {
		return "", record.BadArgument("there is no geometry column %q; the file has %.200q", given[0], column.Names(fields))
	}
	return fields[at].Name, nil
}

// check returns an error unless a column can be read as it is described.
func (c geometryColumn) check(n *node) error {
	switch {
	case n.arrow != nil, c.Encoding == wkbEncoding && n.isScalar() && n.Type.V == format.ByteArray:
		return nil
	case c.Encoding == wkbEncoding:
		return record.Corrupt("the geometry column, %q, is not binary", n.Name)
	case arrowForms[c.Encoding] != 0:
		return record.Corrupt("the geometry column, %q, does not have the structure of GeoArrow's %s", n.Name, c.Encoding)
	}
	return record.Unsupported("the geometry has the encoding %q, which is neither WKB nor one of GeoArrow's", c.Encoding)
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
	c := geometryColumn{Encoding: wkbEncoding, GeometryTypes: []string{}, CRS: json.RawMessage("null")}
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
