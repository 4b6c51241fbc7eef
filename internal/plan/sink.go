package plan

import (
	"bufio"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/loaders"
)

// deliver is Input.Batches for a sink, which counts the features.
func (j *Job) deliver(in Input, need Need) Stream {
	batches := j.read(in, need)
	if j.counts {
		batches = in.Batches(need)
	}
	return converted(batches, func(b *column.Batch) *column.Batch {
		j.stats.Features += b.Len
		return b
	})
}

// Schema binds the layer, and returns its schema.
func (l *Layer) Schema(ctx context.Context) (schema loaders.Schema, err error) {
	err = l.begin(ctx, Streamed, copied, func(j *Job) error { // not run: a datum grid may be meant for the layer beside this one
		in, err := j.bind()
		if err != nil {
			return err
		}
		j.measures = j.measures || len(l.inputs) == 0 // a source is described as it is opened, before any job can use its unit
		schema = in.Describe().Public()
		return nil
	})
	return schema, err
}

// Count returns the number of the layer's features.
func (l *Layer) Count(ctx context.Context, progress Progress) (count int, err error) {
	err = l.run(ctx, Streamed, copied, progress, func(j *Job, in Input) error {
		j.thorough = true
		return each(j.deliver(in, Need{}), func(b *column.Batch) error {
			count += b.Len
			return nil
		})
	})
	return count, err
}

// Each calls visit with each batch of the layer's features, up to its first error.
func (l *Layer) Each(ctx context.Context, progress Progress, visit func(*column.Schema, *column.Batch) error) error {
	return l.run(ctx, Streamed, copied, progress, func(j *Job, in Input) error {
		j.charge(&j.stats.Write)
		return each(j.handOut(in, everything(in)), func(b *column.Batch) error { return visit(&in.Describe().Schema, b) })
	})
}

// Write writes the layer's features, with or without their geometry. Create is given the schema and the layer's workers.
func (l *Layer) Write(ctx context.Context, progress Progress, format loaders.Format, geometry bool,
	create func(s *Schema, workers int) (*loaders.Writer, error),
) error {
	edges := copied
	if format == loaders.GeoParquet {
		edges = copiedWhole
	}
	return l.run(ctx, Streamed, edges, progress, func(j *Job, in Input) error {
		if in.Describe().Tabular && geometry && format != loaders.CSV {
			if err := j.checkWrittenAsFeatures(in.Describe()); err != nil {
				return err
			}
		}
		j.charge(&j.stats.Write)
		w, err := create(in.Describe(), j.Workers)
		if err != nil {
			return err
		}
		defer w.Abort()
		need := everything(in)
		need.Geometry = geometry
		if err := each(j.handOut(in, need), w.WriteBatch); err != nil {
			return err
		}
		err = w.Close()
		l.log.add(w.Warnings()...)
		return err
	})
}

// WritePairs writes the rows of each pair of a job on two layers, and the job's own field, as CSV.
func (l *Layer) WritePairs(ctx context.Context, progress Progress, create func() (*outfile.File, error)) error {
	return l.run(ctx, Streamed, copied, progress, func(j *Job, in Input) error {
		schema := in.Describe()
		if schema.pairs == 0 {
			return misuse.Errorf("the option Pairs applies only to a job on two layers")
		}
		j.charge(&j.stats.Write)
		file, err := create()
		if err != nil {
			return err
		}
		batches := j.deliver(in, Need{Parts: column.Parts{}.With(column.UpTo(schema.pairs)...)})
		lines := onWorkers(j, batches, func(_ context.Context, b *column.Batch) ([]byte, error) { return PairLines(b, schema.pairs), nil })
		return file.Fill(func(w *bufio.Writer) error {
			header := append([]string{"left", "right"}, column.Names(schema.Fields[min(2, schema.pairs):schema.pairs])...)
			fmt.Fprintln(w, strings.Join(header, ",")) // an error sticks to the writer
			return each(lines, func(text []byte) error {
				_, err := w.Write(text)
				return err
			})
		})
	})
}

// PairLines returns the first few columns of a batch as CSV.
func PairLines(b *column.Batch, columns int) (text []byte) {
	for row := range b.Len {
		for i := range columns {
			if c := &b.Columns[i]; c.Type == column.Float && !c.IsNull(row) {
				text = strconv.AppendFloat(text, c.Floats[row], 'f', -1, 64)
			} else {
				text = c.AppendText(text, row)
			}
			text = append(text, ',')
		}
		if columns > 1 { // or else there is no right row, whose cell is empty
			text = text[:len(text)-1]
		}
		text = append(text, '\n')
	}
	return text
}

// WriteIndexFile saves the layer with its index. Rows keep their numbers, so a skipped one stays, without a geometry.
// Those that a condition leaves out are not saved, and the rest are then numbered anew.
func (l *Layer) WriteIndexFile(ctx context.Context, create func() (*outfile.File, error)) error {
	return l.run(ctx, Held, followed, nil, func(j *Job, in Input) error {
		if err := in.Describe().needGeometry(); err != nil {
			return err
		}
		file, err := create()
		if err != nil {
			return err
		}
		return file.Fill(func(w *bufio.Writer) error {
			t, err := j.holdWithoutGaps(in)
			if err != nil {
				return err
			}
			schema := in.Describe()
			parts := schema.All()
			parts.Geometry = t.hasZM // x and y are saved from the index
			b, err := t.take(column.UpTo(t.index.Len()), parts)
			if err != nil {
				return err
			}
			j.stats.Features = b.Len
			j.charge(&j.stats.Write)
			return indexfile.EncodeBatch(w, t.index, &schema.Schema, schema.CRS, b)
		})
	})
}

// holdWithoutGaps returns a table of an input whose index has no row that a condition leaves out.
func (j *Job) holdWithoutGaps(in Input) (*Table, error) {
	schema := in.Describe()
	if !schema.filtered {
		return j.hold(in, everything(in))
	}
	batches, err := collect(j.read(in, everything(in)))
	if err != nil {
		return nil, err
	}
	return j.chunkOf(schema, column.Concat(&schema.Schema, batches))
}

// Origins returns where the rows of the layer's sources come from.
func (l *Layer) Origins() (origins []Origin) {
	for _, layer := range l.lineage {
		if source, ok := layer.verb.(interface{ origin() Origin }); ok && source.origin().Path != "" {
			origins = append(origins, source.origin())
		}
		origins = append(origins, layer.options.CRSFiles...)
	}
	return origins
}
