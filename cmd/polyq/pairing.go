package main

import (
	"bufio"
	"cmp"
	"fmt"
	"iter"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/fields"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// pairing is a job on two layers: the left one in batches, against the whole of the right.
type pairing struct {
	*app
	leftOnly, rightOnly selection

	left  *input
	right *batch
	crs   loaders.CRS
}

func (p *pairing) addFlags(cmd *cobra.Command) {
	p.addSelectionFlags(cmd, "", " of either side")
	p.leftOnly.addSelectionFlags(cmd, "left-", " of LEFT")
	p.rightOnly.addSelectionFlags(cmd, "right-", " of RIGHT")
	p.addOutputFlags(cmd)
	cmd.Flags().BoolVar(&p.pairs, "pairs", false, "print only the row numbers, as CSV")
	p.addSearchFlags(cmd)
}

// open reads the layers. Unless the job searches the left one too, that may be streamed.
func (p *pairing) open(files []string, searchesLeft bool) (err error) {
	attributes := func(s selection) bool {
		return !p.count && !p.pairs || s.where+p.where != "" || s.fields != nil || p.fields != nil
	}
	if p.left, err = p.app.open(files[0], access{attributes(p.leftOnly), !searchesLeft, searchesLeft}); err != nil {
		return err
	}
	right, err := p.app.open(files[1], access{attributes: attributes(p.rightOnly), searched: true})
	if err != nil {
		return err
	}
	if err := cmp.Or(p.left.choose(p.leftOnly), right.choose(p.rightOnly), p.shareSelection(right)); err != nil {
		return err
	}
	if p.crs, err = p.commonCRS(p.left, right); err != nil {
		return err
	}
	p.right, err = p.whole(right)
	return err
}

func (a *app) commonCRS(left, right *input) (loaders.CRS, error) {
	crs, warnings, err := loaders.CommonCRS(left.path, left.schema.CRS, right.path, right.schema.CRS)
	if a.ignoreCRS {
		return crs, nil
	}
	if a.warnOf(warnings); err != nil {
		return "", fmt.Errorf("%w\nIf the coordinates are right as they are, add --ignore-crs", err)
	}
	return crs, nil
}

// shareSelection gives --where to the side whose fields it names, and each field of --select to the sides that have it.
func (p *pairing) shareSelection(right *input) error {
	sides, leftWhere, rightWhere := []*input{p.left, right}, p.left.where, right.where
	err := share(sides, p.where, (*input).addCondition)
	if p.left.where != leftWhere && right.where != rightWhere {
		return usage("both layers have the fields of --where; use --left-where or --right-where")
	}
	if err != nil {
		return fmt.Errorf("%w\nA condition names the fields of one layer; for both, use --left-where and --right-where", err)
	}
	if none := (selection{fields: []string{}}); p.fields != nil {
		err = cmp.Or(err, p.left.choose(none), right.choose(none))
	}
	for _, name := range p.fields {
		err = cmp.Or(err, share(sides, name, (*input).addField))
	}
	return err
}

// match is a result of any job on two layers.
type match struct {
	processor.Pair
	piece orb.Geometry
	extra any // the value of the job's own field
}

// pairJob says what to do with each batch, and how to write the results.
type pairJob struct {
	run func(left *processor.Layer, options []processor.Option) iter.Seq2[match, error]
	// extra, if set, returns a field that the job adds, given the lower dimension of the layers.
	extra        func(geom.Dimension) loaders.Field
	leftGeometry bool
	reach        float64
}

func (p *pairing) do(job pairJob) error {
	next, stop := iter.Pull2(p.batches(p.left))
	defer stop()
	left, err, _ := next()
	if err != nil {
		return err
	}
	var added []loaders.Field
	if job.extra != nil {
		added = append(added, job.extra(min(left.layer.Dimension(), p.right.layer.Dimension())))
	}
	each := func(write func(match) error) error {
		extent := geom.EmptyBox()
		for more := true; more; left, err, more = next() {
			if err != nil {
				return err
			}
			if bound, ok := left.layer.Bound(); ok {
				extent = extent.Union(geom.BoxOf(bound))
			}
			if err := drain(p.app, job.run(left.layer, p.options(left)), write); err != nil {
				return err
			}
		}
		if other, ok := p.right.layer.Bound(); ok && !extent.Empty() && extent.Distance(geom.BoxOf(other)) > job.reach {
			p.warn(fmt.Sprintf("the extents of %s and %s do not meet; are they in the same coordinate system?", p.left.path, p.right.path))
		}
		return nil
	}
	if p.noun = "feature"; p.pairs {
		return p.writeFile(p.output, func(w *bufio.Writer) error {
			fmt.Fprint(w, "left,right")
			for _, field := range added {
				fmt.Fprint(w, ",", field.Name)
			}
			fmt.Fprintln(w)
			return each(func(m match) error { return writePair(w, left.offset, m) })
		})
	}
	leftSchema, _ := p.left.selected()
	rightSchema, _ := p.right.selected()
	schema := loaders.Schema{CRS: p.crs, Fields: fields.Pair(added, leftSchema.Fields, rightSchema.Fields)}
	var values []any
	return p.writeFeatures(schema, func(w *loaders.Writer) error {
		return each(features(w, func(m match) (f loaders.Feature, err error) {
			values = append(values[:0], left.number(m.Left), p.right.number(m.Right), m.extra)[:2+len(added)]
			if values, _, err = left.appendValues(values, m.Left); err == nil {
				values, _, err = p.right.appendValues(values, m.Right)
			}
			if f.Geometry, f.Values = m.piece, values; err == nil && job.leftGeometry {
				f.Geometry, err = left.geometry(m.Left)
			}
			return f, err
		}))
	})
}

func (p *pairing) options(left *batch) []processor.Option {
	return []processor.Option{
		processor.Workers(p.workers), processor.Record(&p.stats), processor.FilterLeft(left.keep()), processor.FilterRight(p.right.keep()),
		processor.Progress(func(done, total int) { p.progress(left.offset+done, max(total, left.rows)) }),
	}
}

func writePair(w *bufio.Writer, leftOffset int, m match) error {
	line := w.AvailableBuffer()
	if m.Left != processor.NoRow {
		line = strconv.AppendInt(line, int64(leftOffset+m.Left), 10)
	}
	if line = append(line, ','); m.Right != processor.NoRow {
		line = strconv.AppendInt(line, int64(m.Right), 10)
	}
	if size, ok := m.extra.(float64); ok {
		line = append(append(line, ','), decimal(size)...)
	} else if m.extra != nil {
		line = fmt.Append(line, ",", m.extra)
	}
	_, err := w.Write(append(line, '\n'))
	return err
}
