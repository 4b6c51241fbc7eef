package coverage

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"

	"github.com/paulmach/orb"
)

const bytesPerVertex = 16

// bin is a list of polygons with their groups. Each is stored as its group, its number of rings, and for each ring
// the number of its vertices and their coordinates. Whenever the buffer is over its limit, it goes to the file.
type bin struct {
	file     *spillFile
	limit    int
	spilled  []extent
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
	where, err := b.file.write(data)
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
		data, err := b.file.read(where)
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

// spillFile is a temporary file, which the first write creates.
type spillFile struct {
	file    *os.File
	size    int64
	removed bool
}

// extent is a range of bytes in a spillFile.
type extent struct {
	offset int64
	size   int
}

func (f *spillFile) write(data []byte) (where extent, err error) {
	if f.file == nil {
		if f.file, err = os.CreateTemp("", "polyq-coverage-"); err != nil {
			return where, spillError(err)
		}
		f.removed = os.Remove(f.file.Name()) == nil // where the system allows this, not even a kill leaves it behind
	}
	where = extent{f.size, len(data)}
	f.size += int64(len(data))
	_, err = f.file.WriteAt(data, where.offset)
	return where, spillError(err)
}

func (f *spillFile) read(where extent) ([]byte, error) {
	data := make([]byte, where.size)
	_, err := f.file.ReadAt(data, where.offset)
	return data, spillError(err)
}

func (f *spillFile) close() {
	if f.file == nil {
		return
	}
	_ = f.file.Close() // nothing in it is needed any more
	if !f.removed {
		_ = os.Remove(f.file.Name())
	}
}

func spillError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("so many polygons need a temporary file, to count their area once: %w", err)
}
