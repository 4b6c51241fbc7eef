package cluster

import (
	"cmp"
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/polyq/polyq/cluster/internal/job"
	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// A worker is another process, and finds the types and functions of a pipeline by name.
func init() {
	beam.RegisterCoder(reflect.TypeFor[Feature](), encodeFeature, decodeFeature)
	beam.RegisterCoder(reflect.TypeFor[processor.Piece](), encodePiece, decodePiece)
	beam.RegisterCoder(reflect.TypeFor[Record](), encodeRecord, decodeRecord)
	beam.RegisterCoder(reflect.TypeFor[Summary](), encodeSummary, decodeSummary)
	beam.RegisterCoder(reflect.TypeFor[job.Item](), job.EncodeItem, job.DecodeItem)
	beam.RegisterCoder(reflect.TypeFor[job.Survey](), encodeSurvey, decodeSurvey)
	beam.RegisterCoder(reflect.TypeFor[job.Plan](), encodePlan, decodePlan)
	beam.RegisterCoder(reflect.TypeFor[job.Finding](), job.EncodeFinding, job.DecodeFinding)
	beam.RegisterCoder(reflect.TypeFor[job.Result](), job.EncodeResult, job.DecodeResult)
	beam.RegisterCoder(reflect.TypeFor[job.Patch](), job.EncodePatch, job.DecodePatch)
	beam.RegisterCoder(reflect.TypeFor[job.Tally](), job.EncodeTally, job.DecodeTally)
	beam.RegisterCoder(reflect.TypeFor[row.Row](), row.Encode, row.Decode)
	beam.RegisterCoder(reflect.TypeFor[aggregate.Sum](), encodeSum, decodeSum)
	beam.RegisterType(reflect.TypeFor[processor.Pair]())

	register.Function1x1(itemOf)
	register.Function1x1(pairOf)
	register.Function1x1(pieceOf)
	register.Function1x1(recordOf)
	register.Function1x2(emptyTally)
	register.Function2x0(logWarning)

	// Beam calls these by reflection. Its generic wrappers for them are slow to compile.
	beam.RegisterDoFn(&admitFn{})
	beam.RegisterType(reflect.TypeFor[planFn]())
	beam.RegisterDoFn(&routeFn{})
	beam.RegisterDoFn(&partitionFn{})
	beam.RegisterDoFn(&settleFn{})
	beam.RegisterDoFn(&broadcastFn{})
	beam.RegisterDoFn(&typeFn{})
	beam.RegisterDoFn(&pickFn{})
	beam.RegisterDoFn(&tallyFn{})
	beam.RegisterDoFn(&uniteFn{})
	beam.RegisterType(reflect.TypeFor[mergeFn]())
	beam.RegisterDoFn(&rowsFn{})
	beam.RegisterDoFn(&summaryFn{})
	beam.RegisterDoFn(&givenFn{})
	beam.RegisterDoFn(&apportionedFn{})
	beam.RegisterType(reflect.TypeFor[sumFn]())
	beam.RegisterDoFn(&balanceFn{})

	register.Iter1[Feature]()
	register.Iter1[job.Item]()
	register.Iter1[job.Finding]()
	register.Iter1[job.Patch]()
	register.Emitter1[Feature]()
	register.Emitter1[Record]()
	register.Emitter1[Summary]()
	register.Emitter1[processor.Piece]()
	register.Emitter1[row.Row]()
	register.Emitter1[job.Item]()
	register.Emitter1[job.Survey]()
	register.Emitter1[job.Result]()
	register.Emitter2[int, float64]()
	register.Emitter2[int, job.Item]()
	register.Emitter2[int, job.Tally]()
	register.Emitter2[[]byte, job.Finding]()
	register.Emitter2[[]byte, job.Patch]()
}

func encodeFeature(f Feature) ([]byte, error) { return wire.Encode(f.Geometry, f.Row) }

func decodeFeature(data []byte) (f Feature, err error) {
	f.Geometry, err = wire.Decode(data, &f.Row)
	return f, err
}

func encodePiece(p processor.Piece) ([]byte, error) { return wire.Encode(p.Geometry, p.Left, p.Right) }

func decodePiece(data []byte) (p processor.Piece, err error) {
	p.Geometry, err = wire.Decode(data, &p.Left, &p.Right)
	return p, err
}

func encodeRecord(r Record) ([]byte, error) {
	var e wire.Encoder
	e.Number(r.Row).Geometry(r.Geometry)
	valuesErr := putPlain(&e, r.Values)
	data, err := e.Finish()
	if err := cmp.Or(err, valuesErr); err != nil {
		return nil, fmt.Errorf("row %d: %w", r.Row, err)
	}
	return data, nil
}

func decodeRecord(data []byte) (Record, error) {
	d := wire.NewDecoder(data)
	r := Record{Row: d.Number(), Geometry: d.Geometry(), Values: getPlain(d)}
	return r, d.Finish()
}

func encodeSummary(s Summary) ([]byte, error) {
	var e wire.Encoder
	e.Number(s.Zone).Number(s.Rank).Number(s.Count).Number(int(s.Dimension))
	e.Float(s.Size)
	e.Float(s.Share)
	if err := cmp.Or(putPlain(&e, s.Class), putPlain(&e, s.Aggregates)); err != nil {
		return nil, err
	}
	return e.Finish()
}

func decodeSummary(data []byte) (Summary, error) {
	d := wire.NewDecoder(data)
	s := Summary{
		Zone: d.Number(), Rank: d.Number(), Count: d.Number(), Dimension: geom.Dimension(d.Number()),
		Size: d.Float(), Share: d.Float(), Class: getPlain(d), Aggregates: getPlain(d),
	}
	return s, d.Finish()
}

func encodeSum(s aggregate.Sum) []byte { return s.AppendEncoded(nil) }

func decodeSum(data []byte) (s aggregate.Sum, err error) {
	_, err = s.MergeEncoded(data)
	return s, err
}

// putPlain appends values of the public API.
func putPlain(e *wire.Encoder, values []any) error {
	e.Number(len(values))
	for _, given := range values {
		v, err := column.ValueOf(given)
		if err != nil {
			return err
		}
		e.Value(v)
	}
	return nil
}

func getPlain(d *wire.Decoder) []any { return wire.Get(d, func() any { return d.Value().Any() }) }

// There is a survey for each bundle and one plan, so few that gob is quick enough. Beam finds a coder by its name,
// which a generic function does not have.
func encodeSurvey(s job.Survey) []byte { return wire.ToGob(s) }
func encodePlan(p job.Plan) []byte     { return wire.ToGob(p) }

func decodeSurvey(data []byte) (s job.Survey, err error) {
	err = wire.FromGob(data, &s)
	return s, err
}

func decodePlan(data []byte) (p job.Plan, err error) {
	err = wire.FromGob(data, &p)
	return p, err
}
