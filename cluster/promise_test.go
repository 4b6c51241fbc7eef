package cluster_test

import (
	"testing"

	"github.com/polyq/polyq/internal/testkit/promise"
)

func TestPromisedAPI(t *testing.T) { promise.Check(t, "cluster.txt", promise.Exported(t, ".")) }
