package polyq

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"strconv"
	"sync/atomic"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// A Feature is one row of a layer.
//
// Its methods find a field by name, in another letter case if need be. To ask for a field that the layer
// lacks, or for text as a number, gives what a null would, and the loop that yielded the feature then ends
// with an error that matches [ErrArgument]. If the loop has ended, or is left at once, the layer gets a warning.
type Feature struct {
	Row      int          // its number in the layer
	Geometry orb.Geometry // nil for none; the layer may share it, so change only a copy
	Values   []any        // one for each field: nil, string, int64, float64, bool or json.RawMessage
	ID       any          // the GeoJSON id, or nil
	// The heights and the measures. Each is nil, or has a value for every vertex, as in [loaders.ZM]. The layer may share them.
	Z, M []float64

	loop *loop
}

// loop is what the features of one loop share.
type loop struct {
	layer   *plan.Layer
	fields  []column.Field
	mistake atomic.Pointer[error] // the first that the loop's body made in asking for a value, until it is reported
	ended   atomic.Bool
}

// errEnough ends a loop whose body wants no more features.
var errEnough = errors.New("no more features are wanted")

func (l *loop) fail(err error) {
	l.mistake.CompareAndSwap(nil, &err)
	if l.ended.Load() {
		l.end()
	}
}

// end makes a warning of a mistake that the loop can no longer report.
func (l *loop) end() {
	l.ended.Store(true)
	if mistake := l.mistake.Swap(nil); mistake != nil {
		l.layer.Warn(loaders.Warning{Kind: loaders.WarnAttribute, Path: l.layer.Name(), Message: (*mistake).Error(), Row: -1, Count: 1})
	}
}

// offer yields a feature. It returns errEnough if no more are wanted, or the mistake that was made with it.
func (l *loop) offer(row int, f loaders.Feature, yield func(Feature, error) bool) error {
	if !yield(Feature{Row: row, Geometry: f.Geometry, Values: f.Values, ID: f.ID, Z: f.Z, M: f.M, loop: l}, nil) {
		return errEnough
	}
	if l.mistake.Load() != nil {
		return *l.mistake.Swap(nil)
	}
	return nil
}

// endLoop yields the error that ended a loop, if it was one.
func endLoop(err error, yield func(Feature, error) bool) {
	if err != nil && !errors.Is(err, errEnough) {
		yield(Feature{Row: processor.NoRow}, err)
	}
}

// Value returns the value of a field, which is nil for null.
func (f Feature) Value(field string) any {
	if f.loop == nil {
		return nil
	}
	at, err := column.Find(f.loop.fields, field)
	if err != nil {
		f.loop.fail(err)
		return nil
	}
	return f.Values[at]
}

// Text returns the value of a field of any type as text, which is empty for null.
func (f Feature) Text(field string) string {
	switch value := f.Value(field).(type) {
	case nil:
		return ""
	case string:
		return value
	case float64:
		return decimal(value)
	case json.RawMessage:
		return string(value)
	default:
		return fmt.Sprint(value)
	}
}

// Float returns the value of a numeric field, which is NaN for null.
func (f Feature) Float(field string) float64 {
	switch value := f.Value(field).(type) {
	case nil:
	case float64:
		return value
	case int64:
		return float64(value)
	default:
		f.loop.fail(misuse.Errorf("row %d: field %s holds %q, which is no number", f.Row, field, f.Text(field)))
	}
	return math.NaN()
}

// Int returns the value of a field of whole numbers, which is 0 for null.
func (f Feature) Int(field string) int {
	switch value := f.Value(field).(type) {
	case nil:
		return 0
	case int64:
		if int64(int(value)) == value {
			return int(value)
		}
	case float64:
		if math.Abs(value) < 1<<53 && float64(int(value)) == value {
			return int(value)
		}
	}
	f.loop.fail(misuse.Errorf("row %d: field %s holds %q, which is no int", f.Row, field, f.Text(field)))
	return 0
}

// GeoJSON returns the feature in orb's form, with its id, and its fields as properties. It shares the feature's geometry,
// and has no heights or measures. The coordinates stay in the layer's system, so for the web, give the layer CRS("EPSG:4326").
// An infinite number, which JSON cannot spell, becomes null.
func (f Feature) GeoJSON() *geojson.Feature {
	feature := geojson.NewFeature(f.Geometry)
	feature.ID = f.ID
	if f.loop == nil {
		return feature
	}
	for i, field := range f.loop.fields {
		value := f.Values[i]
		if x, ok := value.(float64); ok && math.IsInf(x, 0) {
			value = nil
		}
		feature.Properties[field.Name] = value
	}
	return feature
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// Features does the layer's job, and yields its features in order. An error ends the sequence. A feature
// stays good after the loop has moved on. It takes the option [Progress].
func (l *Layer) Features(ctx context.Context, options ...Option) iter.Seq2[Feature, error] {
	return func(yield func(Feature, error) bool) {
		endLoop(l.features(ctx, options, yield), yield)
	}
}

func (l *Layer) features(ctx context.Context, options []Option, yield func(Feature, error) bool) error {
	s := configure("Features", callRun, options)
	if err := cmp.Or(l.check(), s.err); err != nil {
		return err
	}
	loop := &loop{layer: l.plan}
	defer loop.end()
	return l.plan.Each(ctx, s.progress, func(schema *column.Schema, b *column.Batch) (err error) {
		if loop.fields == nil {
			loop.fields = schema.Fields
		}
		for row := 0; row < b.Len && err == nil; row++ {
			if err = ctx.Err(); err == nil {
				err = loop.offer(b.Number(row), loaders.FeatureOf(b, row), yield)
			}
		}
		return err
	})
}
