package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"path"
	"strings"
	"sync/atomic"
	"time"

	"github.com/polyq/polyq"
)

// zones is the layer of a file, as it was when it was last whole and sound.
type zones struct {
	folder  fs.FS
	name    string
	current atomic.Pointer[polyq.Layer]

	// Versions of the file, for the one goroutine that loads it: that of the last attempt, and that of the last look.
	tried, seen string
}

// use calls a function with the current layer. Close lets running queries finish, so only one that has yet to start can find
// its layer closed, and there is then a newer one.
func (z *zones) use(query func(*polyq.Layer) error) error {
	for {
		layer := z.current.Load()
		if err := query(layer); !errors.Is(err, fs.ErrClosed) || layer == z.current.Load() {
			return err
		}
	}
}

// load replaces the layer. After an error the old one stays.
func (z *zones) load(ctx context.Context) error {
	z.tried = z.version()
	layer, err := polyq.OpenFS(z.folder, z.name, polyq.CRS(wgs84))
	if err != nil {
		return err
	}
	if err := z.check(ctx, layer); err != nil {
		return errors.Join(err, layer.Close())
	}
	for _, warning := range layer.Warnings() {
		log.Print(warning)
	}
	if old := z.current.Swap(layer); old != nil {
		return old.Close()
	}
	return nil
}

// check reads a new layer into memory, after which it does not matter what becomes of the file.
func (z *zones) check(ctx context.Context, layer *polyq.Layer) error {
	if err := layer.Load(ctx); err != nil {
		return err
	}
	if err := layer.Encode(ctx, io.Discard); err != nil { // a value that JSON cannot hold would fail requests
		return err
	}
	if layer.Stats().Features == 0 {
		return fmt.Errorf("%s has no features", z.name)
	}
	if z.version() != z.tried {
		return fmt.Errorf("%s changed while it was read", z.name)
	}
	return nil
}

// follow looks at the file on each tick, until the context ends.
func (z *zones) follow(ctx context.Context, ticks <-chan time.Time) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
			if err := z.look(ctx); err != nil {
				log.Print("keeping the old zones: ", err)
			}
		}
	}
}

// look loads a file that has changed, once it has stayed the same for two looks. Half of a CSV file or a GeoJSON sequence may
// look whole, so a writer of those that may pause for longer must write under another name, and then rename the file.
func (z *zones) look(ctx context.Context) error {
	before := z.seen
	z.seen = z.version()
	if z.seen != before || z.seen == z.tried {
		return nil
	}
	return z.load(ctx)
}

// version returns the sizes and times of the file and of those that go with it, such as a shapefile's .dbf.
func (z *zones) version() string {
	var version strings.Builder
	stem := strings.TrimSuffix(z.name, path.Ext(z.name))
	entries, _ := fs.ReadDir(z.folder, ".") // to open the file will report an error
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), stem+".") {
			continue
		}
		if info, err := fs.Stat(z.folder, entry.Name()); err == nil {
			fmt.Fprintln(&version, entry.Name(), info.Size(), info.ModTime())
		}
	}
	return version.String()
}
