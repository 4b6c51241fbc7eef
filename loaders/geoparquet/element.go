package geoparquet

import (
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
)

// physicalType returns that in which a field is written.
func physicalType(field column.Field) format.Type {
	switch field.Type {
	case column.Bool:
		return format.Boolean
	case column.Date:
		return format.Int32
	case column.Int, column.Timestamp:
		return format.Int64
	case column.Decimal:
		if field.Precision <= int32Digits {
			return format.Int32
		}
		return format.Int64
	case column.Float32:
		return format.Float
	case column.Float:
		return format.Double
	}
	return format.ByteArray
}

// elementOf returns the leaf of a field. It has the converted type too, for older readers.
func elementOf(field column.Field) format.SchemaElement {
	e := format.SchemaElement{Name: field.Name, Type: thrift.New(physicalType(field)), RepetitionType: thrift.New(format.Optional)}
	switch field.Type {
	case column.String, column.DateTime:
		e.LogicalType.Value = &format.StringType{}
		e.ConvertedType = thrift.New(deprecated.UTF8)
	case column.JSON:
		e.LogicalType.Value = &format.JsonType{}
		e.ConvertedType = thrift.New(deprecated.Json)
	case column.Date:
		e.LogicalType.Value = &format.DateType{}
		e.ConvertedType = thrift.New(deprecated.Date)
	case column.Decimal:
		e.LogicalType.Value = &format.DecimalType{Scale: int32(field.Scale), Precision: int32(field.Precision)}
		e.ConvertedType = thrift.New(deprecated.Decimal)
		e.Scale = thrift.New(int32(field.Scale))
		e.Precision = thrift.New(int32(field.Precision))
	case column.Timestamp: // a converted type would claim that it is in UTC
		e.LogicalType.Value = &format.TimestampType{IsAdjustedToUTC: field.UTC, Unit: timeUnit(field.Scale)}
	}
	return e
}

func timeUnit(scale uint8) format.TimeUnit {
	switch scale {
	case 3:
		return format.TimeUnit{Value: &format.MilliSeconds{}}
	case 6:
		return format.TimeUnit{Value: &format.MicroSeconds{}}
	}
	return format.TimeUnit{Value: &format.NanoSeconds{}}
}
