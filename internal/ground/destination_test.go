package ground_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/internal/ground"
)

func TestAzimuthalMap(t *testing.T) {
	earth := ground.New(6378137, 1/298.257223563)
	// The destinations are those of PROJ's geod.
	for _, c := range []struct {
		from            orb.Point
		azimuth, metres float64
		to              orb.Point
	}{
		{orb.Point{16, 48}, 30, 100, orb.Point{16.00067002366, 48.00077886560}},
		{orb.Point{179, -35}, 100, 90000, orb.Point{179.97254905338, -35.13697602642}},
		{orb.Point{-70, 89.5}, -10, 99000, orb.Point{132.42832752018, 89.59659969003}},
		{orb.Point{0, 0}, 90, 5000000, orb.Point{44.91576420598, 0.00000000000}},
		{orb.Point{20, 40}, 200, 18000000, orb.Point{-148.84210757748, -56.49060768909}},
	} {
		plane := earth.Azimuthal(c.from)
		sin, cos := math.Sincos(c.azimuth * math.Pi / 180)
		got := plane.Unproject(orb.Point{c.metres * sin, c.metres * cos})
		assert.InDelta(t, 0, earth.Azimuthal(c.to).Chord(got), 2e-4, "%+v", c)
		if c.metres < 1e5 {
			back := plane.Project(c.to)
			assert.InDeltaSlice(t, []float64{c.metres * sin, c.metres * cos}, back[:], 2e-5, "%+v", c)
		}
	}
}

// Near the centre, Project takes a short cut, which must not show.
func TestProjectUndoesUnprojectNearTheCentre(t *testing.T) {
	earth := ground.New(6378137, 1/298.257223563)
	for _, latitude := range []float64{-90, -60, 0, 45, 89.99} {
		plane := earth.Azimuthal(orb.Point{4, latitude})
		for _, metres := range []float64{1, 500, 1900, 2000, 10000} {
			for azimuth := 0.0; azimuth < 2*math.Pi; azimuth += 0.5 {
				p := orb.Point{metres * math.Sin(azimuth), metres * math.Cos(azimuth)}
				back := plane.Project(plane.Unproject(p))
				assert.InDeltaSlice(t, p[:], back[:], 2e-6, "%v at latitude %v", p, latitude)
			}
		}
	}
}
