package cluster

import (
	"context"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/processor"
)

// A worker is another process, and finds the types and functions of a pipeline by name.
func init() {
	beam.RegisterCoder(reflect.TypeFor[Feature](), encodeFeature, decodeFeature)
	beam.RegisterCoder(reflect.TypeFor[processor.Piece](), encodePiece, decodePiece)
	beam.RegisterType(reflect.TypeFor[processor.Pair]())
	beam.RegisterType(reflect.TypeFor[plan]())

	type (
		features = func(*Feature) bool
		pieces   = func(processor.Piece)
	)
	register.DoFn4x1[context.Context, Feature, func(Feature), func(survey), error](&admitFn{})
	register.Combiner2[survey, plan](&planFn{})
	register.DoFn4x0[Feature, plan, func(int, Feature), func(Feature)](&routeFn{})
	register.DoFn6x1[context.Context, int, features, features, plan, pieces, error](&partitionFn{})
	register.DoFn4x1[context.Context, Feature, features, pieces, error](&broadcastFn{})
	register.Function1x1(pairOf)

	register.Iter1[Feature]()
	register.Emitter1[Feature]()
	register.Emitter1[survey]()
	register.Emitter1[processor.Piece]()
	register.Emitter2[int, Feature]()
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
