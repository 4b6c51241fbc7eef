package geoparquet

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/polyq/polyq/loaders/internal/record"
)

// parquet-go's codecs are not used: they let the output grow without bound, for damaged LZ4 until memory runs out.

// Both may be used by several goroutines at once, and hold no goroutine of their own.
var (
	zstdDecoder = sync.OnceValue(func() *zstd.Decoder {
		d, _ := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true)) // the option is valid
		return d
	})
	zstdEncoder = sync.OnceValue(func() *zstd.Encoder {
		// The options are valid. A page has a checksum of its own.
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderCRC(false))
		return e
	})
)

var errWrongSize = errors.New("its size is not as declared")

// decompress returns exactly size bytes, and allocates no more for them. They are never those of src.
func decompress(codec format.CompressionCodec, src []byte, size int) ([]byte, error) {
	if codec == format.Uncompressed {
		return bytes.Clone(src), nil
	}
	if size == 0 {
		return nil, nil
	}
	dst := make([]byte, size)
	var n int
	var err error
	switch codec {
	case format.Snappy:
		if n, err = snappy.DecodedLen(src); err == nil && n == size {
			dst, err = snappy.Decode(dst, src)
		}
	case format.Zstd:
		dst, err = zstdDecoder().DecodeAll(src, dst[:0])
		n = len(dst)
	case format.Lz4Raw:
		n, err = lz4.UncompressBlock(src, dst)
	case format.Brotli:
		n, err = readExactly(brotli.NewReader(bytes.NewReader(src)), dst)
	case format.Gzip:
		var r io.Reader
		if r, err = gzip.NewReader(bytes.NewReader(src)); err == nil {
			n, err = readExactly(r, dst)
		}
	default:
		return nil, record.Unsupported("the compression %s is not read; use SNAPPY, ZSTD, GZIP, BROTLI or LZ4_RAW", codec)
	}
	if err == nil && n != size {
		err = errWrongSize
	}
	if err != nil {
		return nil, record.Corrupt("a page of %s is damaged: %v", codec, err)
	}
	return dst, nil
}

// readExactly fills dst, and goes on to the end of the stream so that its checksum is checked.
func readExactly(r io.Reader, dst []byte) (int, error) {
	n, err := io.ReadFull(r, dst)
	if err != nil {
		return n, err
	}
	extra, err := io.Copy(io.Discard, io.LimitReader(r, 1))
	return n + int(extra), err
}
