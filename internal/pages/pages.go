// Package pages makes large arrays that are quick to fill and to read at random.
//
// A program's first touch of each small page of memory stops it for a microsecond or more, which is
// several times what it takes to fill the page with vertices. One huge page stands for 512 small ones.
package pages

import "unsafe"

const large = 128 << 10

// Make returns an array that the caller is about to fill. It is in huge pages where those are to be had.
func Make[T any](n int) []T {
	array := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= large {
		prepare(unsafe.Slice((*byte)(unsafe.Pointer(&array[0])), size))
	}
	return array
}
