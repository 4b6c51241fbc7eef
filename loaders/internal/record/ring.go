package record

import "github.com/paulmach/orb"

// Finite reports whether neither coordinate is NaN or infinite. Those times zero are NaN, and any
// other number times zero is zero, so one comparison tests both coordinates.
func Finite(p orb.Point) bool { return p[0]*0+p[1]*0 == 0 }

// TwiceSignedArea is positive for an anticlockwise ring and negative for a clockwise one. It is
// taken about the first vertex, so that distance from the origin costs no precision.
func TwiceSignedArea(r orb.Ring) float64 {
	if len(r) == 0 {
		return 0
	}
	var sum, ax, ay float64
	ox, oy := r[0][0], r[0][1]
	for i := range r {
		bx, by := r[i][0]-ox, r[i][1]-oy
		// The conversions forbid a fused multiply-add, so that every processor gives the same sum.
		sum += float64(ax*by) - float64(ay*bx)
		ax, ay = bx, by
	}
	return sum
}

// Unclosed reports whether a ring fails to end where it began.
func Unclosed(r []orb.Point) bool { return len(r) > 0 && r[0] != r[len(r)-1] }
