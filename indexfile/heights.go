package indexfile

// This file stores heights and measures, in a section that only a layer with some has. The rows come blockRows to a
// block. A row is a list of heights and a list of measures, each empty or with a double for every vertex of the row's
// saved geometry.

import (
	"encoding/binary"
	"math"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/processor"
)

const zmSection = "z and m"

// saveZM adds the section, if the geometries that a layer was made from need it. The layer may have repaired them.
func saveZM(out *archive.Writer, layer *processor.Layer, given *column.Geometries) error {
	if given.Ordinates() == 0 {
		return nil
	}
	var block archive.Encoder
	var saved column.Flat
	for row := range given.Len() {
		saved.Reset()
		g, err := savedGeometry(layer, row)
		if err == nil {
			err = drape.AppendLike(&saved, g, given.At(row))
		}
		if err != nil {
			return err
		}
		for _, values := range [...][]float64{saved.Z, saved.M} {
			block.Count(len(values))
			for _, v := range values {
				block.Data = binary.LittleEndian.AppendUint64(block.Data, math.Float64bits(v))
			}
		}
		if (row+1)%blockRows == 0 || row+1 == given.Len() {
			out.Add(zmSection, block.Data)
			block.Data = block.Data[:0]
		}
	}
	return nil
}

// A zmBlock has the bytes of the heights and of the measures of each of its rows.
type zmBlock [blockRows][2][]byte

const doubleSize = 8

func splitZM(data []byte) (*zmBlock, bool) {
	block := new(zmBlock)
	in := archive.Decoder{Data: data}
	for row := 0; row < blockRows && in.More(); row++ {
		for i := range block[row] {
			count := in.Count()
			if count > len(in.Data)/doubleSize {
				return nil, false
			}
			block[row][i], in.Data = in.Data[:count*doubleSize], in.Data[count*doubleSize:]
		}
	}
	return block, in.Done()
}

// HasZM reports whether any row has heights or measures. The layers of package polyq give them.
func (f *File) HasZM() bool { return f.zm.Len() > 0 }

// AppendGeometry appends that of a row, with its heights and measures. It is a part of the engine.
func (f *File) AppendGeometry(to *column.Flat, row int) error {
	first := len(to.XY)
	g, err := f.Layer.Geometry(row)
	if err == nil {
		err = to.AddOrb(g)
	}
	if err != nil || !f.HasZM() {
		return err
	}
	block, err := f.zm.Get(row / blockRows)
	if err != nil {
		return err
	}
	z, m := block[row%blockRows][0], block[row%blockRows][1]
	vertices := len(to.XY) - first
	if size := vertices * doubleSize; len(z) > 0 && len(z) != size || len(m) > 0 && len(m) != size {
		return f.reader.Damaged(zmSection, row/blockRows)
	}
	for i := range vertices {
		to.SetZM(first+i, doubleAt(z, i), doubleAt(m, i))
	}
	return nil
}

// doubleAt returns one of a list of doubles, or NaN if the list is empty.
func doubleAt(list []byte, i int) float64 {
	if len(list) == 0 {
		return math.NaN()
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(list[i*doubleSize:]))
}
