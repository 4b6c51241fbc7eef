package processor

import (
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/raster"
)

// searchCost is what a search, or one of its candidates, is worth in vertices built into a directory.
const searchCost = 4

// chargeSearches notes searches for points, done or about to be, that the directory would save.
func (l *Layer) chargeSearches(n int) {
	if l.awaitsDirectory() && l.directory.due(searchCost*n, l.directoryPrice()) {
		l.buildDirectory()
	}
}

// wantsDirectory reports whether the layer is one of polygons, and has no access method of the user's choice.
func (l *Layer) wantsDirectory() bool {
	return l.points+l.lines == 0 && l.newIndex == nil && !l.noRaster
}

func (l *Layer) awaitsDirectory() bool {
	return l.wantsDirectory() && l.directory.Load() == nil && l.directory.spent.Load() < int64(l.directoryPrice())
}

func (l *Layer) directoryPrice() int {
	return int(l.vertices) + 1
}

func (l *Layer) buildDirectory() {
	l.directory.build(func() *raster.Directory {
		var err error
		directory := raster.NewDirectory(func(yield func(int, *geom.Shape) bool) {
			var shape geom.Shape
			for row := 0; row < int(l.rows) && err == nil; row++ {
				var b *block
				var i int
				b, i, err = l.findOriginal(row)
				if err == nil && !yield(row, b.shapes().View(i, &shape)) {
					return
				}
			}
		})
		if err != nil {
			return nil // a query that needs the damaged block reports it
		}
		return directory
	})
}
