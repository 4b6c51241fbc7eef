// Package pages makes large arrays that are quick to fill.
//
// A program's first touch of each page of memory stops it for longer than it takes to fill the page with
// vertices. Asking for all the pages of an array at once saves about a third of that.
package pages

import "unsafe"

const large = 16 << 10

// Make returns an array that the caller is about to fill.
func Make[T any](n int) []T {
	array := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= large {
		populate(unsafe.Slice((*byte)(unsafe.Pointer(&array[0])), size))
	}
	return array
}
