//go:build !linux

package pages

func gather([]byte) {}
