package geoparquet

import (
	"errors"
	"fmt"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
)

var compact = new(thrift.CompactProtocol)

// decodeThrift decodes the structure that starts b, and returns its size. The decoder allocates a list before it
// reads the elements, and recurses without limit, so the structure is first walked to see that it is all there.
func decodeThrift[T format.FileMetaData | format.PageHeader](b []byte, into *T) (size int, err error) {
	defer recoverAsCorrupt(&err)
	walk := thriftWalk{Reader: compact.NewReaderFromBytes(b)}
	if err := walk.value(thrift.STRUCT, 0); err != nil {
		return 0, err
	}
	size = walk.BytesRead()
	return size, thrift.NewDecoder(boundedLists{compact.NewReaderFromBytes(b[:size]), walk.longestList}).Decode(into)
}

// recoverAsCorrupt is deferred around the library's decoders, which index by numbers from the file.
func recoverAsCorrupt(err *error) {
	if recover() != nil {
		*err = record.Corrupt("the data cannot be decoded, since a count or an offset in it is wrong")
	}
}

// A thriftWalk passes over values and allocates nothing.
type thriftWalk struct {
	thrift.Reader
	longestList int32
}

func (w *thriftWalk) value(t thrift.Type, depth int) (err error) {
	if depth > record.MaxDepth {
		return record.ErrTooDeep
	}
	switch t {
	case thrift.TRUE, thrift.FALSE, thrift.I8:
		_, err = w.ReadInt8()
	case thrift.I16, thrift.I32, thrift.I64:
		_, err = w.ReadInt64()
	case thrift.DOUBLE:
		_, err = w.ReadFloat64()
	case thrift.BINARY:
		_, err = w.ReadBytes()
	case thrift.LIST:
		err = w.list(depth)
	case thrift.STRUCT:
		err = w.structure(depth)
	default:
		err = fmt.Errorf("a value is of Thrift type %d, which Parquet does not use", t)
	}
	return err
}

func (w *thriftWalk) list(depth int) error {
	list, err := w.ReadList()
	w.longestList = max(w.longestList, list.Size)
	for i := int32(0); i < list.Size && err == nil; i++ {
		start := w.BytesRead()
		err = w.value(list.Type, depth+1)
		if err == nil && list.Type == thrift.STRUCT && w.BytesRead() == start+1 {
			// Each would take hundreds of bytes of memory for one of the file.
			err = errors.New("a list holds an empty structure")
		}
	}
	return err
}

func (w *thriftWalk) structure(depth int) error {
	for {
		field, err := w.ReadField()
		if err != nil || field.Type == thrift.STOP {
			return err
		}
		if field.Type == thrift.TRUE || field.Type == thrift.FALSE {
			continue // the type is the value
		}
		if err := w.value(field.Type, depth+1); err != nil {
			return err
		}
	}
}

// boundedLists keeps the decoder to the lengths that the walk has seen, should it take a damaged field differently.
type boundedLists struct {
	thriftReader
	longest int32
}

func (r boundedLists) ReadList() (thrift.List, error) {
	list, err := r.thriftReader.ReadList()
	if list.Size > r.longest {
		return thrift.List{}, errors.New("a list is longer than its data")
	}
	return list, err
}

// thriftReader is for embedding: a field named Reader would hide the method of that name.
type thriftReader = thrift.Reader
