package record

import (
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// A Builder appends one geometry to a flat buffer, as a parser meets its parts.
//
// A position with a coordinate missing (null, NaN or the like) takes the whole line or polygon with it, multi forms
// included, since the rest would be another shape. Of a multipoint or a collection, only the member that has it is dropped.
type Builder struct {
	*column.Flat
	Warn    func(Note) // may be nil
	Missing bool       // the parser sets it on meeting such a position
	dropped bool       // whether a member has been dropped

	arcVertices int // how many have been made for arcs
}

// A Mark is how much had been appended at some time.
type Mark struct{ Part, Vertex int }

// Mark returns the place of what is appended next.
func (b *Builder) Mark() Mark { return Mark{len(b.Parts), len(b.XY)} }

// Undo removes what has been appended since a mark.
func (b *Builder) Undo(m Mark) { b.Truncate(m.Part, m.Vertex) }

// Open appends a part that has no vertices or members yet, and returns its place.
func (b *Builder) Open(form column.Form) Mark {
	m := b.Mark()
	b.Parts = append(b.Parts, column.Part{Form: form})
	return m
}

// EndPath gives a path the vertices that have been appended since it was opened.
func (b *Builder) EndPath(path Mark) { b.Parts[path.Part].Count = uint32(len(b.XY) - path.Vertex) }

// EndRing is EndPath and Adopt for a ring. It closes one that is open. It fails for a hole in an empty shell.
func (b *Builder) EndRing(polygon, ring Mark, isShell bool) error {
	if Unclosed(b.XY[ring.Vertex:]) && !b.Missing {
		b.RepeatVertex(ring.Vertex)
		b.Note(ClosedRing)
	}
	b.EndPath(ring)
	if b.Adopt(polygon, ring) && !isShell && ring.Vertex == polygon.Vertex {
		return ErrOnlyHoles
	}
	return nil
}

// Join makes the latest section of a compound curve go on from those before it. The vertex at which one ends and the next
// begins is given once.
func (b *Builder) Join(curve, section Mark) {
	if joint := section.Vertex; curve.Vertex < joint && joint < len(b.XY) && b.XY[joint] == b.XY[joint-1] {
		b.deleteVertices(joint, joint+1)
	}
}

// deleteVertices removes those from first up to end.
func (b *Builder) deleteVertices(first, end int) {
	b.XY = slices.Delete(b.XY, first, end)
	b.Z = slices.Delete(b.Z, min(first, len(b.Z)), min(end, len(b.Z)))
	b.M = slices.Delete(b.M, min(first, len(b.M)), min(end, len(b.M)))
}

// Note passes a warning on.
func (b *Builder) Note(n Note) {
	if b.Warn != nil {
		b.Warn(n)
	}
}

// Adopt makes the latest part a member of a polygon or a multi form, or removes it if it is empty. It reports which.
func (b *Builder) Adopt(whole, member Mark) (kept bool) {
	if len(b.XY) == member.Vertex {
		b.Undo(member)
		return false
	}
	b.Parts[whole.Part].Count++
	return true
}

// KeepWhole is called after each member of a multipoint or a collection. It removes one with a coordinate missing, and
// reports whether the member stays.
func (b *Builder) KeepWhole(member Mark) bool {
	if !b.Missing {
		return true
	}
	b.Undo(member)
	b.dropped = true
	b.Missing = false
	return false
}

// Finish removes the geometry that starts at a mark if nothing of it can be used. It warns of any loss.
func (b *Builder) Finish(start Mark) {
	switch {
	case b.Missing || b.dropped && len(b.Parts) > start.Part && b.Parts[start.Part].Count == 0:
		b.Undo(start)
		b.Note(NoCoordinates)
	case b.dropped:
		b.Note(DroppedMember)
	}
}

// ErrOnlyHoles is for a polygon whose first ring is empty, and a later one is not.
var ErrOnlyHoles = Corrupt("a polygon has a hole but its outer ring is empty")
