package shift

// An NTv2 file is records of 16 bytes: a key of 8 letters, and a value. Eleven of them describe the file. Each of its
// sub-grids then has eleven more, and one for each node, with the shifts in latitude and longitude and their accuracies as
// 32-bit floats. Longitudes count to the west, and nodes run in rows from the south-eastern corner.

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/polyq/polyq/crs/internal/definition"
)

const (
	recordSize    = 16
	headerRecords = 11
	// Some grids mark a node without a value by a shift far greater than any between two datums.
	maxShift = 600 * arcSecond
)

var gridUnits = map[string]float64{"SECONDS": arcSecond, "MINUTES": 60 * arcSecond, "DEGREES": definition.Degree}

// A Grid has the shift between two datums at the nodes of a lattice.
type Grid struct {
	Path     string
	from, to definition.Datum
	parts    []subGrid // the finest first
}

// A subGrid is one lattice. Its angles are in radians.
type subGrid struct {
	south, east      float64 // of its first node
	latStep, lonStep float64
	rows, columns    int
	unit             float64      // of the shifts
	shifts           [][2]float32 // to the north and to the west
}

// ReadGrid reads a file in the NTv2 format.
func ReadGrid(path string) (*Grid, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	r := gridReader{in: bufio.NewReader(file), records: info.Size() / recordSize}
	g, err := r.grid()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	g.Path = path
	return g, nil
}

type gridReader struct {
	in      io.Reader
	records int64 // that are left
	order   binary.ByteOrder
	header  [headerRecords * recordSize]byte
}

var errCutOff = errors.New("the grid is cut off")

func (r *gridReader) grid() (*Grid, error) {
	if err := r.readHeader("NUM_OREC"); err != nil {
		return nil, errors.New("it is no grid in the NTv2 format, as a .gsb file is")
	}
	if r.order = binary.LittleEndian; r.integer(0) != headerRecords {
		r.order = binary.BigEndian
	}
	count, unit := r.integer(2), gridUnits[strings.ToUpper(r.text(3))]
	if r.integer(0) != headerRecords || r.integer(1) != headerRecords || count == 0 || unit == 0 {
		return nil, errors.New("its header is damaged, or is not that of NTv2")
	}
	g := &Grid{
		from: definition.DatumOfGrid(r.text(5), r.number(7), r.number(8)),
		to:   definition.DatumOfGrid(r.text(6), r.number(9), r.number(10)),
	}
	for i := range count {
		part, err := r.subGrid(unit)
		if err != nil {
			return nil, fmt.Errorf("sub-grid %d: %w", i+1, err)
		}
		g.parts = append(g.parts, part)
	}
	slices.SortStableFunc(g.parts, func(a, b subGrid) int { return cmp.Compare(a.latStep*a.lonStep, b.latStep*b.lonStep) })
	return g, nil
}

func (r *gridReader) subGrid(unit float64) (subGrid, error) {
	if err := r.readHeader("SUB_NAME"); err != nil {
		return subGrid{}, err
	}
	rows := (r.number(5)-r.number(4))/r.number(8) + 1
	columns := (r.number(7)-r.number(6))/r.number(9) + 1
	nodes := r.integer(10)
	s := subGrid{
		south: r.number(4) * unit, east: -r.number(6) * unit, latStep: r.number(8) * unit, lonStep: r.number(9) * unit,
		rows: int(math.Round(rows)), columns: int(math.Round(columns)), unit: unit,
	}
	if !(min(rows, columns) > 1.5 && min(s.latStep, s.lonStep) > 0 && math.Round(rows)*math.Round(columns) == float64(nodes)) {
		return s, fmt.Errorf("its %d nodes do not fit its extent and its steps", nodes)
	}
	if r.records -= nodes; r.records < 0 {
		return s, errCutOff
	}
	s.shifts = make([][2]float32, nodes)
	var record [recordSize]byte
	for i := range s.shifts {
		if _, err := io.ReadFull(r.in, record[:]); err != nil {
			return s, err
		}
		for axis := range 2 {
			value := math.Float32frombits(r.order.Uint32(record[4*axis:]))
			switch size := math.Abs(float64(value)) * unit; {
			case math.IsNaN(size) || math.IsInf(size, 0):
				return s, fmt.Errorf("the shift of node %d is no number", i+1)
			case size > maxShift:
				value = float32(math.NaN())
			}
			s.shifts[i][axis] = value
		}
	}
	return s, nil
}

// readHeader reads one that starts with a key.
func (r *gridReader) readHeader(key string) error {
	if r.records -= headerRecords; r.records < 0 {
		return errCutOff
	}
	if _, err := io.ReadFull(r.in, r.header[:]); err != nil {
		return err
	}
	if string(r.header[:len(key)]) != key {
		return errors.New("its header is damaged")
	}
	return nil
}

func (r *gridReader) value(record int) []byte { return r.header[record*recordSize+8:][:8] }

func (r *gridReader) text(record int) string { return strings.Trim(string(r.value(record)), " \x00") }

func (r *gridReader) integer(record int) int64 { return int64(r.order.Uint32(r.value(record))) }

func (r *gridReader) number(record int) float64 {
	return math.Float64frombits(r.order.Uint64(r.value(record)))
}

// at interpolates the shift at a point, which may be outside the lattice by a margin. It reports false if it is further off.
func (s *subGrid) at(lon, lat, margin float64) (east, north float64, ok bool) {
	width, height := float64(s.columns-1)*s.lonStep, float64(s.rows-1)*s.latStep
	up := lat - s.south
	if !(-margin <= up && up <= height+margin) {
		return 0, 0, false
	}
	across := math.Remainder(s.east-lon-width/2, 2*math.Pi) + width/2
	if !(-margin <= across && across <= width+margin) {
		return 0, 0, false
	}
	x, y := max(0, min(across, width))/s.lonStep, max(0, min(up, height))/s.latStep
	column, row := min(int(x), s.columns-2), min(int(y), s.rows-2)
	x, y = x-float64(column), y-float64(row)
	lower, upper := s.shifts[row*s.columns+column:], s.shifts[(row+1)*s.columns+column:]
	blend := func(axis int) float64 {
		below := (1-x)*float64(lower[0][axis]) + x*float64(lower[1][axis])
		above := (1-x)*float64(upper[0][axis]) + x*float64(upper[1][axis])
		return ((1-y)*below + y*above) * s.unit
	}
	return -blend(1), blend(0), true
}

// at returns the shift of the finest sub-grid that is within a margin of a point, or NaNs.
func (g *Grid) at(lon, lat, margin float64) (east, north float64) {
	for i := range g.parts {
		if east, north, ok := g.parts[i].at(lon, lat, margin); ok {
			return east, north
		}
	}
	return math.NaN(), math.NaN()
}

// onEdge is the radians by which a point on the edge of a grid may be off by rounding: 6 mm.
const onEdge = 1e-9

// forward shifts a point. It returns NaNs for one outside the grid.
func (g *Grid) forward(lon, lat float64) (float64, float64) {
	east, north := g.at(lon, lat, onEdge)
	return lon + east, lat + north
}

// back undoes forward. The image of a point near the edge may be outside the grid, so the first guess goes by the edge.
func (g *Grid) back(lon, lat float64) (float64, float64) {
	east, north := g.at(lon, lat, maxShift)
	for range 10 {
		nextEast, nextNorth := g.at(lon-east, lat-north, onEdge)
		if math.IsNaN(nextEast) {
			nextEast, nextNorth = g.at(lon-east, lat-north, maxShift)
		}
		change := math.Abs(nextEast-east) + math.Abs(nextNorth-north)
		east, north = nextEast, nextNorth
		if !(change > 1e-13) {
			break
		}
	}
	east, north = g.at(lon-east, lat-north, onEdge)
	return lon - east, lat - north
}
