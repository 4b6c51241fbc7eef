package archive

import (
	"reflect"
	"unsafe"
)

// Version 1 stored Go values as they lie in memory, and reading one only points its slices at the block. A value
// was written field by field:
//
//   - a number, as 8 bytes;
//   - an array of records without pointers, as its length and then its bytes, padded to 8;
//   - any other array, as its length and then its elements;
//   - a pointer, as an array of no or one element;
//   - a slice tagged `archive:"alias"`, which is part of an array already written, as its length and offset;
//   - a field tagged `archive:"-"`, which is younger than that version, not at all.
//
// So the fields of those types are that version's format, which a test pins down.

// DecodeFlat returns the value in a block of version 1, or false if the block is malformed. Its arrays point into
// the block.
func DecodeFlat[T any](block []byte) (*T, bool) {
	value := new(T)
	d := decoder{block: block}
	ok := d.value(reflect.ValueOf(value).Elem())
	return value, ok && d.at == uint64(len(block))
}

// field returns field i of a struct in a form that can be set even if it is unexported, and whether it is
// tagged as an alias.
func field(v reflect.Value, i int) (f reflect.Value, alias bool) {
	f = v.Field(i)
	f = reflect.NewAt(f.Type(), unsafe.Pointer(f.UnsafeAddr())).Elem()
	alias = v.Type().Field(i).Tag.Get("archive") == "alias"
	return f, alias
}

// plain reports whether a type is made only of numbers of a fixed size, so that it can be stored as its bytes.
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

// decoder reads a value. Each method returns false if the block is malformed.
type decoder struct {
	block []byte
	at    uint64 // the offset of the next byte to read
}

func (d *decoder) number() (uint64, bool) {
	d.at += 8
	if d.at > uint64(len(d.block)) {
		return 0, false
	}
	return order.Uint64(d.block[d.at-8:]), true
}

func (d *decoder) value(v reflect.Value) bool {
	if v.Kind() == reflect.Struct {
		return d.fields(v)
	}
	n, ok := d.number() // the value itself, or a length
	if !ok {
		return false
	}
	switch kind := v.Kind(); {
	case kind == reflect.Int || kind == reflect.Int64:
		v.SetInt(int64(n))
	case kind == reflect.Float64:
		*(*uint64)(v.Addr().UnsafePointer()) = n
	case n == 0: // the pointer or slice stays nil
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return d.value(v.Elem())
	default:
		return d.slice(v, n)
	}
	return true
}

func (d *decoder) fields(v reflect.Value) bool {
	for i := range v.NumField() {
		if v.Type().Field(i).Tag.Get("archive") == "-" {
			continue
		}
		f, alias := field(v, i)
		var ok bool
		if alias {
			ok = d.alias(f)
		} else {
			ok = d.value(f)
		}
		if !ok {
			return false
		}
	}
	return true
}

// slice reads the n elements of a slice.
func (d *decoder) slice(v reflect.Value, n uint64) bool {
	if element := v.Type().Elem(); plain(element) {
		if !d.setSlice(v, d.at, n) {
			return false
		}
		size := int(n) * int(element.Size())
		d.at += uint64(size + padding(size))
		return true
	}
	if n > uint64(len(d.block))/8 { // each element takes at least one number
		return false
	}
	v.Set(reflect.MakeSlice(v.Type(), int(n), int(n)))
	for i := range v.Len() {
		if !d.value(v.Index(i)) {
			return false
		}
	}
	return true
}

func (d *decoder) alias(v reflect.Value) bool {
	n, _ := d.number()
	offset, ok := d.number()
	return ok && d.setSlice(v, offset, n)
}

// setSlice points a slice at n elements of the block, from offset on.
func (d *decoder) setSlice(v reflect.Value, offset, n uint64) bool {
	element := v.Type().Elem()
	size := uint64(len(d.block))
	if offset >= size || offset%alignment != 0 || n > (size-offset)/uint64(element.Size()) {
		return false
	}
	v.Set(reflect.SliceAt(element, unsafe.Pointer(&d.block[offset]), int(n)))
	return true
}
