package plan

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/wording"
)

// A DatumGrid is a grid as it was given to one layer.
type DatumGrid struct {
	*crs.Grid
	Path string
	used atomic.Bool // that layer's job has shifted an input by it
}

// byGrid returns the transformation by the first of the job's grids that is for these systems, or nil if none is.
func (j *Job) byGrid(from, to crs.System) *crs.Transformation {
	for _, grid := range j.DatumGrids {
		// If no route leads on from a grid, there is none without it either, which the caller will find.
		if t, err := crs.NewTransformation(from, to, orb.Bound{}, grid.Grid); err == nil && t.Grid != nil {
			grid.used.Store(true)
			return t
		}
	}
	return nil
}

// checkGrids returns an error if a grid serves none of the layers that a bound one is made from. It need not serve all,
// since some may be on the right datum already.
func (l *Layer) checkGrids() error {
	var grids []*DatumGrid
	for _, layer := range l.lineage {
		grids = append(grids, layer.options.DatumGrids...)
	}
	for _, grid := range grids {
		if !slices.ContainsFunc(grids, func(g *DatumGrid) bool { return g.Path == grid.Path && g.used.Load() }) {
			return fmt.Errorf("the grid %v is not for this job: %s takes no input to or from the first of those datums, or an earlier grid does that",
				grid.Grid, wording.Option("polyq.CRS", "--crs"))
		}
	}
	return nil
}
