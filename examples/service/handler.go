package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"log"
	"net/http"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

// The limits of a request.
const (
	requestBytes = 1 << 20
	requestTime  = 5 * time.Second
)

const wgs84 = "EPSG:4326"

// A query returns the zones that answer for the geometry of a request.
type query func(zones, given *polyq.Layer, options ...polyq.Option) *polyq.Layer

func newHandler(z *zones) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("POST /point", endpoint{zones: z, query: (*polyq.Layer).Region, onePoint: true})
	mux.Handle("POST /region", endpoint{zones: z, query: (*polyq.Layer).Region})
	mux.Handle("POST /enclosure", endpoint{zones: z, query: (*polyq.Layer).Enclosure})
	mux.Handle("POST /containment", endpoint{zones: z, query: (*polyq.Layer).Containment})
	return http.MaxBytesHandler(mux, requestBytes)
}

type endpoint struct {
	zones    *zones
	query    query
	onePoint bool // it takes no other geometry
}

func (e endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		refuse(w, err, http.StatusBadRequest)
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), requestTime)
	defer cancel()
	given, err := e.parse(ctx, body)
	if err != nil {
		refuse(w, err, http.StatusBadRequest)
		return
	}

	var answer bytes.Buffer // so that an error can still set the status
	err = e.zones.use(func(layer *polyq.Layer) error {
		answer.Reset()
		return e.query(layer, given).Encode(ctx, &answer)
	})
	if err != nil {
		log.Print(err) // it may name the file, which is not the client's business
		refuse(w, errors.Join(errors.New("the query failed"), ctx.Err()), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/geo+json")
	_, _ = answer.WriteTo(w) // an error means that the client has gone
}

// parse returns the geometry of a request, in WGS 84. The name of its system is read as data. It must never go to polyq.CRS
// or polyq.AssumeCRS, which also take the name of a file.
func (e endpoint) parse(ctx context.Context, body []byte) (*polyq.Layer, error) {
	if !json.Valid(body) { // the loaders would take an archive too, which may unpack to far more
		return nil, errors.New("the request is not JSON")
	}
	table, err := loaders.Decode(bytes.NewReader(body), loaders.As(loaders.GeoJSON), loaders.SkipAttributes(), loaders.Workers(1))
	if err != nil {
		return nil, err
	}
	if table.Len() == 0 || slices.Contains(table.Geometries, nil) {
		return nil, errors.New("the request lacks a geometry")
	}
	if _, isPoint := table.Geometries[0].(orb.Point); e.onePoint && (!isPoint || table.Len() > 1) {
		return nil, errors.New("the request is not one point")
	}
	// An invalid geometry is refused, since its repair may take far longer than its size suggests.
	given := polyq.FromTable(table, polyq.Name("the request"), polyq.CRS(wgs84), polyq.Invalid(polyq.Error), polyq.Workers(1))
	return given, given.Load(ctx)
}

// refuse answers with an error, under a status of its own if it is that of a limit.
func refuse(w http.ResponseWriter, err error, status int) {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		status = http.StatusRequestEntityTooLarge
	} else if errors.Is(err, context.DeadlineExceeded) {
		status = http.StatusServiceUnavailable
	}
	http.Error(w, err.Error(), status)
}
