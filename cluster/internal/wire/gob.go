package wire

import (
	"bytes"
	"encoding/gob"
)

// ToGob returns the bytes of plain data that is sent too seldom to need an encoding of its own.
func ToGob[T any](value T) []byte {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(value); err != nil {
		panic(err) // it depends on the type alone
	}
	return data.Bytes()
}

// FromGob is the inverse of ToGob.
func FromGob[T any](data []byte, value *T) error {
	return gob.NewDecoder(bytes.NewReader(data)).Decode(value)
}

// Collect returns all that a step has been sent, given Beam's iterator.
func Collect[T any](next func(*T) bool) (all []T) {
	var one T
	for next(&one) {
		all = append(all, one)
	}
	return all
}
