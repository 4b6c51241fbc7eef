package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
)

const market = `{"type":"Point","coordinates":[15.007,50.007]}`

func serve(t *testing.T, folder fs.FS, name string) (*zones, *httptest.Server) {
	t.Helper()
	z := &zones{folder: folder, name: name}
	require.NoError(t, z.load(t.Context()))
	server := httptest.NewServer(newHandler(z))
	t.Cleanup(func() {
		server.Close()
		require.NoError(t, z.current.Load().Close())
	})
	return z, server
}

// post returns the names of the zones that answer, or else the status and the message.
func post(server *httptest.Server, path, body string) string {
	response, err := server.Client().Post(server.URL+path, "application/geo+json", strings.NewReader(body)) //nolint:noctx // the server has a timeout
	if err != nil {
		return err.Error()
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		return fmt.Sprint(response.StatusCode, " ", string(text))
	}
	features, err := geojson.UnmarshalFeatureCollection(text)
	if err != nil {
		return err.Error()
	}
	var names []string
	for _, f := range features.Features {
		names = append(names, f.Properties.MustString("name"))
	}
	return strings.Join(names, ", ")
}

func pointIn(system string, x, y float64) string {
	return fmt.Sprintf(`{"type":"Point","crs":{"type":"name","properties":{"name":%q}},"coordinates":[%v,%v]}`, system, x, y)
}

func TestQueries(t *testing.T) {
	_, server := serve(t, embedded, "zones.geojson")
	const square = `{"type":"Polygon","coordinates":[[[15.004,50.004],[15.03,50.004],[15.03,50.015],[15.004,50.015],[15.004,50.004]]]}`
	const street = `{"type":"Feature","properties":{},"geometry":{"type":"LineString","coordinates":[[15.007,50.007],[15.015,50.007]]}}`
	assert.Equal(t, "Old Town, Market", post(server, "/point", market))
	assert.Empty(t, post(server, "/point", `{"type":"Point","coordinates":[0,0]}`))
	assert.Equal(t, "Old Town, Harbour, Market", post(server, "/region", square))
	assert.Equal(t, "Market", post(server, "/enclosure", square))
	assert.Equal(t, "Old Town", post(server, "/containment", street))

	// In UTM zone 33, 15° E and 50° N are at (500000, 5538631).
	assert.Equal(t, "Old Town, Market", post(server, "/point", pointIn("EPSG:32633", 500500, 5539400)))
	assert.Equal(t, "Harbour", post(server, "/point", pointIn("urn:ogc:def:crs:EPSG::32633", 502500, 5539400)))
}

func TestBadRequests(t *testing.T) {
	_, server := serve(t, embedded, "zones.geojson")
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = io.WriteString(w, market)
	require.NoError(t, w.Close())
	for name, body := range map[string]string{
		"empty":          "",
		"cut off":        market[:20],
		"CSV":            "x,y\n15.007,50.007\n",
		"gzip":           zipped.String(),
		"no geometry":    `{"type":"Feature","geometry":null}`,
		"no feature":     `{"type":"FeatureCollection","features":[]}`,
		"not degrees":    `{"type":"Point","coordinates":[500500,5539400]}`,
		"unknown system": pointIn("EPSG:1", 1, 1),
		"bow tie":        `{"type":"Polygon","coordinates":[[[0,0],[1,1],[1,0],[0,1],[0,0]]]}`,
	} {
		assert.Regexp(t, "^400 ", post(server, "/region", body), name)
	}
	assert.Regexp(t, "^400 .*one point", post(server, "/point", `{"type":"LineString","coordinates":[[0,0],[1,1]]}`))
	assert.Regexp(t, "^413 ", post(server, "/point", market+strings.Repeat(" ", requestBytes)))
	assert.Regexp(t, "^404 ", post(server, "/zones.geojson", market))
}

func TestARequestCannotNameAFile(t *testing.T) {
	_, server := serve(t, embedded, "zones.geojson")
	file := filepath.Join(t.TempDir(), "utm.prj")
	missing := post(server, "/point", pointIn(file, 500500, 5539400))
	require.NoError(t, os.WriteFile(file, []byte("EPSG:32633"), 0o600))
	assert.Regexp(t, "^400 ", missing)
	assert.Equal(t, missing, post(server, "/point", pointIn(file, 500500, 5539400)))
}

func TestARequestThatRunsOutOfTime(t *testing.T) {
	z, _ := serve(t, embedded, "zones.geojson")
	ctx, cancel := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer cancel()
	recorder := httptest.NewRecorder()
	newHandler(z).ServeHTTP(recorder, httptest.NewRequestWithContext(ctx, http.MethodPost, "/point", strings.NewReader(market)))
	assert.Equal(t, http.StatusServiceUnavailable, recorder.Code)
}

// edition returns the content of a file with one zone around the market.
func edition(t *testing.T, file, name string) []byte {
	t.Helper()
	type zone struct {
		Name  string `polyq:"name"`
		Shape orb.Bound
	}
	layer := polyq.FromStructs([]zone{{name, orb.Point{15, 50}.Bound().Pad(1)}}, polyq.AssumeCRS(wgs84))
	path := filepath.Join(t.TempDir(), file)
	require.NoError(t, layer.Write(t.Context(), path))
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return content
}

func TestReloadsUnderLoad(t *testing.T) {
	for _, file := range []string{"zones.geojson", "zones.polyq"} {
		folder := t.TempDir()
		clock := time.Now()
		overwrite := func(content []byte) {
			clock = clock.Add(time.Minute)
			require.NoError(t, os.WriteFile(filepath.Join(folder, file), content, 0o600))
			require.NoError(t, os.Chtimes(filepath.Join(folder, file), clock, clock))
		}
		overwrite(edition(t, file, "edition 0"))
		z, server := serve(t, os.DirFS(folder), file)

		var done atomic.Bool
		var clients sync.WaitGroup
		stop := func() {
			done.Store(true)
			clients.Wait()
		}
		t.Cleanup(stop)
		for range 4 {
			clients.Go(func() {
				for ok := true; ok && !done.Load(); {
					ok = assert.Regexp(t, `^edition \d+$`, post(server, "/point", market))
				}
			})
		}
		for i := range 15 {
			old, next := fmt.Sprint("edition ", i), fmt.Sprint("edition ", i+1)
			content := edition(t, file, next)
			for _, bad := range [][]byte{content[:len(content)/2], nil, []byte(`{"type":"FeatureCollection","features":[]}`)} {
				overwrite(bad)
				require.NoError(t, z.look(t.Context()))
				require.Error(t, z.look(t.Context()))
				require.NoError(t, z.look(t.Context()), "a bad file is tried once")
			}
			overwrite(content)
			require.NoError(t, z.look(t.Context()))
			require.Equal(t, old, post(server, "/point", market), "it may still be growing")
			require.NoError(t, z.look(t.Context()))
			require.Equal(t, next, post(server, "/point", market))
		}
		stop()
	}
}

func TestAQueryThatAReloadOvertakes(t *testing.T) {
	z, _ := serve(t, embedded, "zones.geojson")
	attempts := 0
	require.NoError(t, z.use(func(layer *polyq.Layer) error {
		if attempts++; attempts == 1 {
			require.NoError(t, z.load(t.Context()))
		}
		return layer.Point(orb.Point{15, 50}).Encode(t.Context(), io.Discard)
	}))
	assert.Equal(t, 2, attempts)
}
