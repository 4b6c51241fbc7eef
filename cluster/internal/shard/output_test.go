package shard_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/scratch"
	"github.com/polyq/polyq/cluster/internal/shard"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

var schema = column.Schema{Fields: []column.Field{{Name: "n", Type: column.Int}}}

// twoRows returns the results of a shard, which arrive out of order.
func twoRows(number int) (rows []row.Row) {
	for _, n := range []int{2*number + 1, 2 * number} {
		rows = append(rows, row.Row{Key: row.Key{Number: n}, Geometry: orb.Point{float64(n), 0}, Values: []column.Value{column.IntValue(int64(n))}})
	}
	return rows
}

// job writes so many shards, and delivers their receipts in reverse.
func job(shards int) shard.Job {
	return func(task shard.Task) (receipts []shard.Receipt, err error) {
		for i := shards - 1; i >= 0; i-- {
			receipt, err := task.Write(i, shards, twoRows(i), task.Output.Batch)
			if err != nil {
				return nil, err
			}
			receipts = append(receipts, receipt)
		}
		return receipts, nil
	}
}

func makeOutput(t *testing.T, o shard.Output, job shard.Job) error {
	o.Schema = schema
	folder, err := scratch.New(".")
	require.NoError(t, err)
	defer folder.Remove()
	if err := o.Check(); err != nil {
		return err
	}
	_, err = o.Make(t.Context(), folder, io.Discard, job)
	return err
}

func names(t *testing.T, pattern string) []string {
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	return paths
}

// numbers returns the field n of the files that match a pattern.
func numbers(t *testing.T, pattern string) (all []float64) {
	for _, path := range names(t, pattern) {
		layer, err := polyq.Open(path)
		require.NoError(t, err)
		for feature, err := range layer.Features(t.Context()) {
			require.NoError(t, err)
			all = append(all, feature.Float("n"))
		}
		require.NoError(t, layer.Close())
	}
	return all
}

func TestOnlyTheTriesThatTheRunnerAcceptedCount(t *testing.T) {
	retrying := func(task shard.Task) ([]shard.Receipt, error) {
		// One try ends, but its bundle fails later.
		_, err := task.Write(1, 3, twoRows(1), task.Output.Batch)
		require.NoError(t, err)
		// Another hangs halfway, as on a worker that is cut off, and the job is done meanwhile.
		halfway := make(chan bool)
		resume := make(chan bool)
		ended := make(chan error)
		go func() {
			_, err := task.Write(2, 3, twoRows(2), func(rows []row.Row) (*column.Batch, error) {
				halfway <- true
				<-resume
				return task.Output.Batch(rows)
			})
			ended <- err
		}()
		<-halfway
		t.Cleanup(func() {
			close(resume)
			assert.Error(t, <-ended, "the late try has nowhere to write")
		})
		return job(3)(task)
	}
	for pattern, o := range map[string]shard.Output{
		"out.shp/*.shp":                 {Path: "out.shp/", Sharded: true},
		"out.geojsonl.gz/*.geojsonl.gz": {Path: "out.geojsonl.gz", Sharded: true},
		"out.geojson":                   {Path: "out.geojson"},
		"out.polyq":                     {Path: "out.polyq"},
	} {
		t.Chdir(t.TempDir())
		require.NoError(t, makeOutput(t, o, retrying))
		assert.Equal(t, []float64{0, 1, 2, 3, 4, 5}, numbers(t, pattern), pattern)
		assert.Equal(t, []string{filepath.Clean(o.Path)}, names(t, "*"))
		assert.Equal(t, names(t, "*/part-0000[012].*"), names(t, "*/*"))
	}
}

func TestAFolderIsReplacedWholeOrNotAtAll(t *testing.T) {
	t.Chdir(t.TempDir())
	o := shard.Output{Path: "out.csv", Sharded: true}
	require.NoError(t, makeOutput(t, o, job(3)))
	for cause, failing := range map[string]shard.Job{
		"out of memory": func(task shard.Task) ([]shard.Receipt, error) {
			_, err := job(2)(task)
			return nil, errors.Join(err, errors.New("out of memory"))
		},
		"1 of 2": func(task shard.Task) ([]shard.Receipt, error) {
			receipts, err := job(2)(task)
			return receipts[1:], err
		},
		"lost or repeated": func(task shard.Task) ([]shard.Receipt, error) {
			receipts, err := job(2)(task)
			return []shard.Receipt{receipts[0], receipts[0]}, err
		},
	} {
		assert.ErrorContains(t, makeOutput(t, o, failing), cause)
		assert.Len(t, numbers(t, "out.csv/*.csv"), 6)
		assert.Equal(t, []string{"out.csv"}, names(t, "*"))
	}

	require.NoError(t, makeOutput(t, o, job(1)))
	assert.Equal(t, []float64{0, 1}, numbers(t, "out.csv/*.csv"))
	require.NoError(t, makeOutput(t, o, job(0)))
	empty, err := os.ReadFile("out.csv/part-00000.csv")
	require.NoError(t, err)
	assert.Equal(t, "WKT,n", strings.TrimSpace(string(empty)))
}

func TestOnlyShardsAreReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	o := shard.Output{Path: "out.csv", Sharded: true}
	require.NoError(t, makeOutput(t, o, job(1)))
	o.Inputs = []string{"out.csv/part-00000.csv"}
	assert.ErrorIs(t, makeOutput(t, o, job(1)), loaders.ErrProtected)
	o.Inputs = nil
	require.NoError(t, os.WriteFile("out.csv/notes.txt", nil, 0o600))
	assert.ErrorContains(t, makeOutput(t, o, job(1)), "notes.txt, which is no shard")
}

func TestASpoolThatIsCutOffIsAnError(t *testing.T) {
	t.Chdir(t.TempDir())
	err := makeOutput(t, shard.Output{Path: "out.csv"}, func(task shard.Task) ([]shard.Receipt, error) {
		receipts, err := job(2)(task)
		spool := names(t, receipts[0].Folder.Path("*"))[0]
		info, _ := os.Stat(spool)
		return receipts, errors.Join(err, os.Truncate(spool, info.Size()/2))
	})
	assert.ErrorContains(t, err, "cut off")
	assert.Empty(t, names(t, "*"))
}

func TestALongStraightEdgeIsHalvedInEveryOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	results := twoRows(0)[:1]
	results[0].Geometry = orb.LineString{{-178, 0}, {178, 0}}
	gather := func(rows []row.Row) (*column.Batch, error) { return row.Batch(&schema, rows) } // as for a join
	write := func(task shard.Task) ([]shard.Receipt, error) {
		receipt, err := task.Write(0, 1, results, gather)
		return []shard.Receipt{receipt}, err
	}
	require.NoError(t, makeOutput(t, shard.Output{Path: "one.geojson", CRS: "EPSG:4326"}, write))
	require.NoError(t, makeOutput(t, shard.Output{Path: "many.geojson", CRS: "EPSG:4326", Sharded: true}, write))
	for _, path := range []string{"one.geojson", names(t, "many.geojson/*.geojson")[0]} {
		table, err := loaders.Read(path)
		require.NoError(t, err)
		assert.Equal(t, []orb.Geometry{orb.LineString{{-178, 0}, {0, 0}, {178, 0}}}, table.Geometries, path)
	}
}
