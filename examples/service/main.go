// Service answers queries about a layer of zones over HTTP, on the loopback interface. The zones are made up and embedded,
// unless -file names others. That file is read again whenever it changes, and no request fails or waits for that.
//
//	go run ./examples/service
//	curl localhost:8080/point -d '{"type":"Point","coordinates":[15.007,50.007]}'
//
// A request posts GeoJSON to /point, /region, /enclosure or /containment. It is in WGS 84, unless its "crs" member names
// another system. The answer is GeoJSON in WGS 84.
package main

import (
	"context"
	"embed"
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"path/filepath"
	"time"
)

//go:embed zones.geojson
var embedded embed.FS

func main() {
	port := flag.Int("port", 8080, "the port to listen on")
	file := flag.String("file", "", "serve the zones of this `file`, and follow its changes")
	flag.Parse()
	if err := run(*port, *file); err != nil {
		log.Fatal(err)
	}
}

func run(port int, file string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	z := &zones{folder: embedded, name: "zones.geojson"}
	if file != "" {
		z = &zones{folder: os.DirFS(filepath.Dir(file)), name: filepath.Base(file)}
	}
	if err := z.load(ctx); err != nil {
		return err
	}
	if file != "" {
		go z.follow(ctx, time.Tick(time.Second))
	}

	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", fmt.Sprint("127.0.0.1:", port))
	if err != nil {
		return err
	}
	log.Print("listening on ", listener.Addr())
	server := &http.Server{
		Handler:        newHandler(z),
		MaxHeaderBytes: 16 << 10,
		ReadTimeout:    requestTime,
		WriteTimeout:   3 * requestTime, // it includes the reading and the query
		IdleTimeout:    time.Minute,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return server.Shutdown(context.Background()) // the timeouts end any request
	}
}
