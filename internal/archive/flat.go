package archive

import (
	"fmt"
	"reflect"
	"unsafe"
)

// The types that an index holds are a few numbers and flat arrays, so they are stored as they lie in
// memory, and reading one only points its slices at the block. A value is written field by field:
//
//   - a number, as 8 bytes;
//   - an array of records without pointers, as its length and then its bytes, padded to 8;
//   - any other array, as its length and then its elements;
//   - a pointer, as an array of no or one element;
//   - a slice tagged `archive:"alias"`, which is part of an array already written, as its length and offset.
//
// So the fields of those types are the file format, which a test pins down.

// Encode returns the block for a value.
func Encode[T any](value *T) []byte {
	var e encoder
	e.value(reflect.ValueOf(value).Elem())
	return e.data
}

// Decode makes a value that refers to a block of a section.
func Decode[T any](r *Reader, section string, i int) (*T, error) {
	block, err := r.Block(section, i)
	if err != nil {
		return nil, err
	}
	value, d := new(T), decoder{block: block}
	if !d.value(reflect.ValueOf(value).Elem()) || d.at != uint64(len(block)) {
		return nil, r.Damaged(section, i)
	}
	return value, nil
}

// field returns a field of a struct that can be set, exported or not.
func field(v reflect.Value, i int) (f reflect.Value, alias bool) {
	f = v.Field(i)
	return reflect.NewAt(f.Type(), unsafe.Pointer(f.UnsafeAddr())).Elem(), v.Type().Field(i).Tag.Get("archive") == "alias"
}

func plain(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Struct:
		for i := range t.NumField() {
			if !plain(t.Field(i).Type) {
				return false
			}
		}
		return true
	case reflect.Array:
		return plain(t.Elem())
	}
	return t.Kind() == reflect.Uint32 || t.Kind() == reflect.Uint64 || t.Kind() == reflect.Float64
}

type encoder struct {
	data   []byte
	arrays []written
}

type written struct{ address, size, offset uintptr }

func (e *encoder) number(n uint64) { e.data = order.AppendUint64(e.data, n) }

func (e *encoder) value(v reflect.Value) {
	switch v.Kind() {
	case reflect.Int, reflect.Int64:
		e.number(uint64(v.Int()))
	case reflect.Float64:
		e.number(*(*uint64)(v.Addr().UnsafePointer()))
	case reflect.Pointer:
		if v.IsNil() {
			e.number(0)
			return
		}
		e.number(1)
		e.value(v.Elem())
	case reflect.Struct:
		for i := range v.NumField() {
			if f, alias := field(v, i); alias {
				e.alias(f)
			} else {
				e.value(f)
			}
		}
	case reflect.Slice:
		e.number(uint64(v.Len()))
		if plain(v.Type().Elem()) {
			size := uintptr(v.Len()) * v.Type().Elem().Size()
			e.arrays = append(e.arrays, written{v.Pointer(), size, uintptr(len(e.data))})
			e.data = append(e.data, unsafe.Slice((*byte)(v.UnsafePointer()), size)...)
			e.data = append(e.data, make([]byte, -len(e.data)&(alignment-1))...)
			return
		}
		for i := range v.Len() {
			e.value(v.Index(i))
		}
	default:
		panic(fmt.Sprintf("archive: no way to store a %v", v.Type()))
	}
}

func (e *encoder) alias(v reflect.Value) {
	for _, a := range e.arrays {
		if start := v.Pointer() - a.address; start < a.size {
			e.number(uint64(v.Len()))
			e.number(uint64(a.offset + start))
			return
		}
	}
	panic("archive: an alias of no array")
}

type decoder struct {
	block []byte
	at    uint64
}

func (d *decoder) number() (uint64, bool) {
	if d.at += 8; d.at > uint64(len(d.block)) {
		return 0, false
	}
	return order.Uint64(d.block[d.at-8:]), true
}

func (d *decoder) value(v reflect.Value) bool {
	if v.Kind() == reflect.Struct {
		for i := range v.NumField() {
			if f, alias := field(v, i); alias && !d.alias(f) || !alias && !d.value(f) {
				return false
			}
		}
		return true
	}
	n, ok := d.number()
	switch kind := v.Kind(); {
	case !ok:
	case kind == reflect.Int || kind == reflect.Int64:
		v.SetInt(int64(n))
	case kind == reflect.Float64:
		*(*uint64)(v.Addr().UnsafePointer()) = n
	case n == 0:
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return d.value(v.Elem())
	case plain(v.Type().Elem()):
		ok = d.point(v, d.at, n)
		d.at += (n*uint64(v.Type().Elem().Size()) + alignment - 1) &^ (alignment - 1)
	case n > uint64(len(d.block))/8:
		return false
	default:
		v.Set(reflect.MakeSlice(v.Type(), int(n), int(n)))
		for i := 0; ok && i < v.Len(); i++ {
			ok = d.value(v.Index(i))
		}
	}
	return ok
}

func (d *decoder) alias(v reflect.Value) bool {
	n, _ := d.number()
	offset, ok := d.number()
	return ok && d.point(v, offset, n)
}

// point makes a slice refer to n elements of the block.
func (d *decoder) point(v reflect.Value, offset, n uint64) bool {
	element, size := v.Type().Elem(), uint64(len(d.block))
	if offset >= size || offset%alignment != 0 || n > (size-offset)/uint64(element.Size()) {
		return false
	}
	v.Set(reflect.SliceAt(element, unsafe.Pointer(&d.block[offset]), int(n)))
	return true
}
