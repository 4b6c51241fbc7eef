// Package prismtest keeps tests from opening Prism to the network: it listens on every interface.
package prismtest

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/stretchr/testify/require"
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

// Endpoint returns the address of a job server in the test's own process.
func Endpoint(tb testing.TB) string {
	tb.Helper()
	Require(tb)
	port, err := jobServerPort()
	require.NoError(tb, err)
	return fmt.Sprint("127.0.0.1:", port)
}

// jobServerPort starts Prism, which cannot be stopped, once.
var jobServerPort = sync.OnceValues(func() (int, error) {
	slog.SetDefault(slog.New(slog.DiscardHandler))
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	port := free.Addr().(*net.TCPAddr).Port
	if err := free.Close(); err != nil {
		return 0, err
	}
	_, err = prism.CreateJobServer(context.Background(), prism.Options{Port: port})
	return port, err
})
