package driver

import (
	"io"
	"slices"

	"github.com/paulmach/orb"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// An Input is a file to read, and what is wanted of it. Package loaders closes the file.
type OldInput struct {
	File   *io.SectionReader // nil only if the driver Streams
	Stream io.Reader         // from the first byte; set only if File is nil
	Path   string            // of File, if the operating system has one; always set for a driver with Update

	Parts   record.Parts
	Windows []orb.Bound // closed, in the file's coordinates, and at most a few hundred; none means every row
	// ChooseLayer picks the layer to read. Open calls it if the format can hold several, and returns its error.
	ChooseLayer func(names []string) (string, error)
}

// Wants reports whether features within a box may be wanted.
func (in OldInput) Wants(box orb.Bound) bool {
	return len(in.Windows) == 0 || slices.ContainsFunc(in.Windows, box.Intersects)
}

// A Source is a layer that is open for reading. Its Header has the CRS from the start, and no Columns.
type OldSource interface {
	record.OldSource
	// Layer describes the whole layer, whatever parts and windows are wanted.
	Layer() OldLayer
	// Close is called once, even if Next never was. Jobs may still be running; they may then fail, but not panic.
	Close() error
}

// A Layer is what a file declares of its features.
type OldLayer struct {
	Fields  []record.Field // with unique names: see record.UniqueNames
	HasIDs  bool
	Rows    int        // or UnknownRows, and then a pass without parts counts them where that is needed
	Indexed bool       // windows can save reading
	Extent  *orb.Bound // nil if the file does not say; it serves only for warnings
}

func (d *Driver) OpenAny(in Input) (File, error) {
	if d.Open != nil {
		return d.Open(in)
	}
	s, err := d.OpenOld(OldInput{File: in.File, Path: in.Path})
	if err != nil {
		return nil, err
	}
	l := s.Layer()
	f := &oldFile{d, in, Layer{CRS: s.Header().CRS, Warnings: s.Header().Warnings, Rows: l.Rows, Dimension: 2, Indexed: l.Indexed, Extent: l.Extent}}
	for _, field := range l.Fields {
		f.layer.Schema.Fields = append(f.layer.Schema.Fields, column.Field{Name: field.Name, Type: column.Type(field.Type)})
	}
	return f, s.Close()
}

type oldFile struct {
	d     *Driver
	in    Input
	layer Layer
}

func (f *oldFile) Layer() Layer { return f.layer }
func (f *oldFile) Close() error { return nil }
func (f *oldFile) Scan(r Request) (Source, error) {
	s, err := f.d.OpenOld(OldInput{File: f.in.File, Windows: r.Windows, Parts: record.Parts{Geometry: r.Geometry, Attributes: slices.Contains(r.Columns, true)}})
	if err != nil {
		return nil, err
	}
	return &oldScan{s, s.(record.Divisible), f}, nil
}

type oldScan struct {
	OldSource
	record.Divisible
	f *oldFile
}

func (s *oldScan) Next() (record.Job, error) {
	job, err := s.OldSource.Next()
	return func() (*record.Batch, error) {
		old, err := job()
		if err != nil {
			return nil, err
		}
		b := &record.Batch{Batch: *column.NewBatch(&s.f.layer.Schema), Warnings: old.Warnings}
		b.Len, b.First, b.Numbers = len(old.Geometries), old.First, old.Numbers
		for _, g := range old.Geometries {
			_ = b.Geometry.AppendOrb(g)
		}
		for _, row := range old.Rows {
			for i, given := range row {
				if v, _ := column.ValueOf(given); !b.Columns[i].AppendValue(v) {
					b.Columns[i].AppendNull()
				}
			}
		}
		return b, nil
	}, err
}
