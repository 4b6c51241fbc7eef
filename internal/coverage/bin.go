package coverage

import (
	"encoding/binary"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/spill"
)

const bytesPerVertex = 16

// bin is a list of polygons with their groups. Each is stored as its group, its number of rings, and for each ring
// the number of its vertices and their coordinates. Whenever the buffer is over its limit, it goes to the file.
type bin struct {
	file     *spill.File
	limit    int
	spilled  []spill.Extent
	buffer   []byte
	vertices int
}

func (b *bin) add(group int, polygon orb.Polygon) error {
	data := binary.AppendUvarint(b.buffer, uint64(group))
	data = binary.AppendUvarint(data, uint64(len(polygon)))
	for _, ring := range polygon {
		data = binary.AppendUvarint(data, uint64(len(ring)))
		for _, p := range ring {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(p[0]))
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(p[1]))
		}
		b.vertices += len(ring)
	}
	b.buffer = data
	if len(data) <= b.limit {
		return nil
	}
	where, err := b.file.Write(data)
	b.spilled = append(b.spilled, where)
	b.buffer = data[:0]
	if len(data) > 2*b.limit {
		b.buffer = nil // one huge polygon must not leave every bin with a huge buffer
	}
	return err
}

// each calls visit with the polygons, in order.
func (b *bin) each(visit func(group int, polygon orb.Polygon) error) error {
	for _, where := range b.spilled {
		data, err := b.file.Read(where)
		if err != nil {
			return err
		}
		if err := decode(data, visit); err != nil {
			return err
		}
	}
	return decode(b.buffer, visit)
}

func decode(data []byte, visit func(group int, polygon orb.Polygon) error) error {
	number := func() int {
		value, size := binary.Uvarint(data)
		data = data[size:]
		return int(value)
	}
	for len(data) > 0 {
		group := number()
		polygon := make(orb.Polygon, number())
		for i := range polygon {
			ring := make(orb.Ring, number())
			for k := range ring {
				ring[k][0] = math.Float64frombits(binary.LittleEndian.Uint64(data))
				ring[k][1] = math.Float64frombits(binary.LittleEndian.Uint64(data[8:]))
				data = data[bytesPerVertex:]
			}
			polygon[i] = ring
		}
		if err := visit(group, polygon); err != nil {
			return err
		}
	}
	return nil
}
