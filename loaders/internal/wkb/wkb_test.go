package wkb_test

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	orbwkb "github.com/paulmach/orb/encoding/wkb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

var (
	triangle  = orb.Polygon{{{0, 0}, {1, 0}, {0, 1}, {0, 0}}}
	everyType = orb.Collection{
		orb.Point{1, 2}, orb.MultiPoint{{1, 2}, {3, 4}}, orb.LineString{{1, 2}, {3, 4}}, orb.MultiLineString{{{1, 2}, {3, 4}}},
		triangle, orb.MultiPolygon{triangle, triangle}, orb.MultiPoint{}, orb.Polygon{}, orb.Collection{},
	}
)

// little builds little-endian WKB of a type from counts (int), ordinates ([]float64) and members ([]byte).
func little(code uint32, body ...any) []byte {
	b := binary.LittleEndian.AppendUint32([]byte{1}, code)
	for _, v := range body {
		if n, ok := v.(int); ok {
			v = int32(n)
		}
		b, _ = binary.Append(b, binary.LittleEndian, v)
	}
	return b
}

// parse reads b as the second row of a column.
func parse(p *wkb.Parser, b []byte) (orb.Geometry, error) {
	var rows column.Geometries
	rows.Append(column.Flat{Parts: []column.Part{{Form: column.Point, Count: 1}}, XY: []orb.Point{{1, 2}}})
	err := rows.Build(func(f *column.Flat) error { return p.Append(f, b) })
	return rows.At(1).Orb(), err
}

func TestReadsWhatOrbWrites(t *testing.T) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		b := orbwkb.MustMarshal(everyType, order)
		got, err := parse(new(wkb.Parser), b)
		require.NoError(t, err)
		assert.Equal(t, everyType, got)
		for cut := range b {
			_, err := parse(new(wkb.Parser), b[:cut])
			require.ErrorIs(t, err, record.ErrCorrupt, cut)
		}
	}
}

func TestWritesWhatOrbWrites(t *testing.T) {
	var f column.Flat
	assert.Empty(t, wkb.Append(nil, f))
	require.NoError(t, f.AddOrb(everyType))
	assert.Equal(t, orbwkb.MustMarshal(everyType, binary.LittleEndian), wkb.Append(nil, f))
}

func TestHeader(t *testing.T) {
	for want, b := range map[int][]byte{0: little(1, []float64{1, 2}), 3067: little(0x20000001, 3067, []float64{1, 2})} {
		form, got := wkb.Header(b[:wkb.MaxHeaderSize])
		assert.Equal(t, column.Point, form)
		assert.Equal(t, want, got)
	}
}

func TestDimensionsCurvesAndGaps(t *testing.T) {
	nan := math.NaN()
	line := orb.LineString{{1, 2}, {3, 4}}
	compound := little(9, 2, little(2, 2, []float64{0, 0, 1, 0}), little(2, 3, []float64{1, 0, 0, 1, 0, 0}))
	for i, c := range []struct {
		b     []byte
		want  orb.Geometry
		notes []record.Note
	}{
		{little(1002, 2, []float64{1, 2, 9, 3, 4, 9}), line, nil},
		{little(2002, 2, []float64{1, 2, nan, 3, 4, nan}), line, nil},
		{little(3002, 2, []float64{1, 2, 9, 9, 3, 4, 9, 9}), line, nil},
		{little(0xe0000002, 4326, 2, []float64{1, 2, 9, 9, 3, 4, 9, 9}), line, nil},
		{little(12, 1, little(10, 1, compound)), orb.MultiPolygon{triangle}, nil},
		{little(11, 2, compound, little(8, 0)), orb.MultiLineString{orb.LineString(triangle[0])}, nil},
		{little(16, 1, little(17, 1, 3, []float64{0, 0, 1, 0, 0, 1})), orb.MultiPolygon{triangle}, []record.Note{record.ClosedRing}},
		{little(1, []float64{nan, nan}), orb.MultiPoint{}, nil},
		{little(2, 2, []float64{1, 2, nan, 4}), nil, []record.Note{record.NoCoordinates}},
		{little(4, 2, little(1, []float64{1, nan}), little(1, []float64{1, 2})), orb.MultiPoint{{1, 2}}, []record.Note{record.DroppedMember}},
	} {
		var notes []record.Note
		p := wkb.Parser{Warn: func(n record.Note) { notes = append(notes, n) }}
		got, err := parse(&p, c.b)
		require.NoError(t, err, i)
		assert.Equal(t, c.want, got, i)
		assert.Equal(t, c.notes, notes, i)
	}
}

func TestBadWKB(t *testing.T) {
	for words, b := range map[string][]byte{
		"counts 4294967295": little(2, -1),
		"not a byte order":  {2, 1, 0, 0, 0},
		"99 is not":         little(99, 0),
		"not a Polygon":     little(6, 1, little(2, 0)),
		"not a Point":       little(4, 1, little(2, 0)),
		"bytes follow":      little(2, 0, 0),
		"an odd number":     little(8, 2, []float64{0, 0, 1, 1}),
		"levels deep":       slices.Repeat(little(7, 1), 1000),
	} {
		_, err := parse(new(wkb.Parser), b)
		assert.ErrorContains(t, err, words)
	}
}

// FuzzParse checks that whatever is read can be written, and then reads the same.
func FuzzParse(f *testing.F) {
	f.Add(orbwkb.MustMarshal(everyType, binary.BigEndian))
	f.Add(little(12, 1, little(10, 1, little(9, 1, little(1002, 2, []float64{1, 2, 9, 3, 4, 9})))))
	f.Fuzz(func(t *testing.T, b []byte) {
		g, err := parse(new(wkb.Parser), b)
		if g == nil || err != nil {
			return
		}
		var flat column.Flat
		require.NoError(t, flat.AddOrb(g))
		written := wkb.Append(nil, flat)
		back, err := parse(new(wkb.Parser), written)
		require.NoError(t, err)
		require.True(t, orb.Equal(g, back))
	})
}
