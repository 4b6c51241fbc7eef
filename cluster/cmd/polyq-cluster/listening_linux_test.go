package main

import (
	"encoding/binary"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/cluster/internal/prismtest"
)

func TestListensOnLoopbackAlone(t *testing.T) {
	enterFolder(t)
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), self, "join", "parcels.geojson", "bands.geojson", "--runner", "prism", "--endpoint", prismtest.Endpoint(t))
	cmd.Env = append(os.Environ(), beProgram+"=1")
	require.NoError(t, cmd.Start())
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()

	isLoopback := map[string]bool{}
	for len(ended) == 0 {
		for _, address := range listeningAddresses(cmd.Process.Pid) {
			isLoopback[address.String()] = address.IsLoopback()
		}
		time.Sleep(2 * time.Millisecond)
	}
	require.NoError(t, <-ended)
	require.NotEmpty(t, isLoopback, "the pool of workers listens while a job runs")
	assert.NotContains(t, slices.Collect(maps.Values(isLoopback)), false, isLoopback)
}

// listeningAddresses returns those of a process's TCP sockets. It finds none once the process has ended.
func listeningAddresses(pid int) (addresses []net.IP) {
	held := map[string]bool{}
	descriptors, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
	for _, descriptor := range descriptors {
		target, _ := os.Readlink(descriptor)
		held[target] = true
	}
	const local, state, inode, listening = 1, 3, 9, "0A"
	for _, table := range []string{"tcp", "tcp6"} {
		text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/net/%s", pid, table))
		for line := range strings.Lines(string(text)) {
			if cells := strings.Fields(line); cells[state] == listening && held["socket:["+cells[inode]+"]"] {
				addresses = append(addresses, parseAddress(cells[local]))
			}
		}
	}
	return addresses
}

// parseAddress reads the kernel's form of an address and a port, whose words are in the machine's byte order.
func parseAddress(text string) (address net.IP) {
	digits, _, _ := strings.Cut(text, ":")
	for word := range slices.Chunk([]byte(digits), 8) {
		value, _ := strconv.ParseUint(string(word), 16, 32)
		address = binary.NativeEndian.AppendUint32(address, uint32(value))
	}
	return address
}
