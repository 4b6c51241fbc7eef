package promise_test

import (
	"testing"

	"github.com/polyq/polyq/internal/promise"
	"github.com/polyq/polyq/internal/testenv"
)

func TestPromisedAPI(t *testing.T) { promise.Check(t, "go.txt", promise.Exported(t, testenv.Root())) }
