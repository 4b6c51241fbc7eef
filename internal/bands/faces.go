package bands

// A survey is a finished sheet, with its triangles numbered and grouped into faces. A face is what lies between contours and
// the border of the extent.
type survey struct {
	*sheet
	triangles  []triangle // those of one face lie together
	triangleOf []int32    // for each half-edge
	faces      []face
}

type triangle struct {
	edge half
	// nearest is the side of a contour that is the fewest triangles away, or noSide. Its weight is the length of that
	// contour's edge.
	nearest side
	weight  float32
	inside  bool // it lies in the extent
}

// A face is a range of triangles.
type face struct{ first, end int32 }

// newSurvey finds the faces from the frame inwards. To cross the border leads into the extent, or out of it.
func newSurvey(s *sheet) *survey {
	v := &survey{sheet: s, triangles: make([]triangle, 1, len(s.links)/3+1), triangleOf: make([]int32, len(s.links))} // 0 is no triangle
	type entry struct {
		edge   half
		inside bool
	}
	entries := []entry{{edge: 0}}
	var stack []half
	for len(entries) > 0 {
		in := entries[len(entries)-1]
		entries = entries[:len(entries)-1]
		if v.triangleOf[in.edge] != 0 {
			continue
		}
		first := int32(len(v.triangles))
		for stack = append(stack, in.edge); len(stack) > 0; {
			e := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if v.triangleOf[e] != 0 {
				continue
			}
			for _, edge := range s.sidesOf(e) {
				v.triangleOf[edge] = int32(len(v.triangles))
				switch {
				case v.triangleOf[edge^1] != 0:
				case s.tag(edge) <= frameTag:
					stack = append(stack, edge^1)
				default:
					entries = append(entries, entry{edge ^ 1, in.inside != s.role(edge).border})
				}
			}
			v.triangles = append(v.triangles, triangle{edge: e, inside: in.inside})
		}
		v.faces = append(v.faces, face{first, int32(len(v.triangles))})
	}
	return v
}

// leftOf returns the triangle of a half-edge.
func (v *survey) leftOf(e half) *triangle { return &v.triangles[v.triangleOf[e]] }

func (v *survey) touchesFrame(t *triangle) bool {
	return min(v.from(t.edge), v.to(t.edge), v.apex(t.edge)) < frameVertices
}
