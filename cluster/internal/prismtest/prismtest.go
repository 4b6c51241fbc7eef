// Package prismtest keeps tests from opening Prism to the network: it listens on every interface.
package prismtest

import (
	"fmt"
	"net"
	"os"
	"testing"
)

// isolated returns an error unless loopback is up, and no other interface is.
func isolated() error {
	interfaces, err := net.Interfaces()
	if err != nil {
		return err
	}
	for _, i := range interfaces {
		switch up, loopback := i.Flags&net.FlagUp != 0, i.Flags&net.FlagLoopback != 0; {
		case up && !loopback:
			return fmt.Errorf("the Prism runner would listen on %s; run cluster/test.sh, which leaves only loopback", i.Name)
		case loopback && !up:
			return fmt.Errorf("the Prism runner needs %s, which is down; run cluster/test.sh", i.Name)
		}
	}
	return nil
}

// Require skips a test that is not isolated, or fails it under CI=true.
func Require(tb testing.TB) {
	tb.Helper()
	switch err := isolated(); {
	case err == nil:
	case os.Getenv("CI") == "true":
		tb.Fatal(err)
	default:
		tb.Skip(err)
	}
}
