// Package geopackage lets polyq read and write GeoPackage files. It exports nothing; import it for its effect:
//
//	import _ "github.com/polyq/polyq/loaders/geopackage"
//
// It links SQLite, translated to Go, and needs no cgo. docs/geopackage.md says what is read and written.
package geopackage

import (
	"github.com/polyq/polyq/loaders/internal/driver"
)

func init() {
	driver.Register(driver.GeoPackage, driver.Driver{Open: open, NewDatabase: newSink})
}
