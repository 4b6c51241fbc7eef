package prismtest

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/apache/beam/sdks/v2/go/container/tools"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/artifact"
	fnpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/fnexecution_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"
)

// A Remote is a cluster on loopback, for a submitter in another process. The test's own process is the runner. Each
// job gets a worker that is started as in Beam's container: the program that the job has shipped, in a process and a
// working folder of its own. Where the test may change users, that is the user nobody.
type Remote struct {
	fnpb.UnimplementedBeamFnExternalWorkerPoolServer

	Flags   string       // that make a program submit to it
	Started atomic.Int64 // workers, so far

	tb      testing.TB
	env     []string
	folder  string
	workers sync.Map // from a worker's id to the function that ends it
	running sync.WaitGroup
}

// NewRemote starts a cluster that lasts as long as the test. Its workers have these environment variables.
func NewRemote(tb testing.TB, env ...string) *Remote {
	tb.Helper()
	Require(tb)
	r := &Remote{tb: tb, env: env, folder: PublicFolder(tb)}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(tb, err)
	pool := grpc.NewServer()
	fnpb.RegisterBeamFnExternalWorkerPoolServer(pool, r)
	go func() { _ = pool.Serve(listener) }() // it ends with Stop
	tb.Cleanup(func() {
		r.running.Wait()
		pool.Stop()
	})
	r.Flags = fmt.Sprintf("--runner prism --endpoint %s --environment_type external --environment_config %s", Endpoint(tb), listener.Addr())
	return r
}

// PublicFolder returns a temporary folder that any user can read, and only this one can write to.
func PublicFolder(tb testing.TB) string {
	tb.Helper()
	folder := tb.TempDir()
	require.NoError(tb, os.Chmod(filepath.Dir(folder), 0o755))
	require.NoError(tb, os.Chmod(folder, 0o755))
	return folder
}

// StartWorker is called by the runner. Prism panics at an error, so the test gets it first.
func (r *Remote) StartWorker(_ context.Context, request *fnpb.StartWorkerRequest) (*fnpb.StartWorkerResponse, error) {
	ctx, end := context.WithCancel(r.tb.Context())
	r.workers.Store(request.GetWorkerId(), end)
	worker, err := r.command(ctx, request)
	if err == nil {
		err = startAsNobody(worker)
	}
	if err != nil {
		r.tb.Error(err)
		return nil, err
	}
	r.Started.Add(1)
	r.running.Go(func() { _ = worker.Wait() }) // it is always killed
	return &fnpb.StartWorkerResponse{}, nil
}

// command fetches the job's program, and returns the command that makes it a worker.
func (r *Remote) command(ctx context.Context, request *fnpb.StartWorkerRequest) (*exec.Cmd, error) {
	ctx = grpcx.WriteWorkerID(ctx, request.GetWorkerId())
	info, err := tools.ProvisionInfo(ctx, request.GetProvisionEndpoint().GetUrl())
	if err != nil {
		return nil, err
	}
	options, err := tools.ProtoToJSON(info.GetPipelineOptions())
	if err != nil {
		return nil, err
	}
	staged, err := artifact.Materialize(ctx, info.GetArtifactEndpoint().GetUrl(), info.GetDependencies(), info.GetRetrievalToken(), r.folder)
	if err != nil {
		return nil, err
	}
	name, _ := artifact.MustExtractFilePayload(staged[0])
	program := filepath.Join(r.folder, fmt.Sprint("worker-", r.Started.Load()))
	if err := os.Rename(filepath.Join(r.folder, name), program); err != nil {
		return nil, err
	}
	// The umask is the strictest that a cluster may have.
	worker := exec.CommandContext(ctx, "/bin/sh", "-c", `umask 077 && exec "$@"`, "sh", program,
		"--worker=true", "--id="+request.GetWorkerId(), "--options="+options,
		"--logging_endpoint="+request.GetLoggingEndpoint().GetUrl(), "--control_endpoint="+request.GetControlEndpoint().GetUrl())
	worker.Dir = r.folder
	worker.Env = r.env
	return worker, os.Chmod(program, 0o755)
}

// StopWorker is called by the runner.
func (r *Remote) StopWorker(_ context.Context, request *fnpb.StopWorkerRequest) (*fnpb.StopWorkerResponse, error) {
	if end, ok := r.workers.Load(request.GetWorkerId()); ok {
		end.(context.CancelFunc)()
	}
	return &fnpb.StopWorkerResponse{}, nil
}
