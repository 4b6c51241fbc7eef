package cluster_test

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestImportsNoCloud(t *testing.T) {
	for target, banned := range map[string]string{
		".": `cloud\.google\.com|aws-sdk|beam/runners/|beam/io/filesystem/`,
		// Beam's worker harness, which every runner imports, itself imports the Google Cloud Storage file system.
		"./cmd/polyq-cluster": `aws-sdk|beam/runners/dataflow|beam/x/beamx|beam/io/filesystem/s3`,
	} {
		imports, err := exec.CommandContext(t.Context(), "go", "list", "-deps", target).Output()
		require.NoError(t, err)
		require.NotRegexp(t, banned, string(imports))
	}
}
