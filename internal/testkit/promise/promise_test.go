package promise_test

import (
	"testing"

	"github.com/polyq/polyq/internal/testkit/promise"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

func TestPromisedAPI(t *testing.T) { promise.Check(t, "go.txt", promise.Exported(t, testenv.Root())) }
