package processor

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

// The rows of a base share a few large arrays, so one that is updated or deleted cannot be freed by itself. Once such
// rows hold half of the vertices, the layer is compacted: the base is replaced by a copy in which they are empty.
// That costs no more than a few times what the replaced rows cost to load. A running query keeps the old base.

// minCompactedVertices is the least number of vertices that a compaction frees.
const minCompactedVertices = 1 << 12

// garbage counts the vertices of the original rows that have changed.
type garbage struct {
	held  atomic.Int64 // those that are still in the base
	mu    sync.Mutex   // held during a compaction, and guards freed
	freed int
}

// compactIfDue compacts a layer's store if that frees as much as it copies. An index file's rows are left to the file.
func (c *changingRows) compactIfDue(l *Layer) {
	if !c.garbage.mu.TryLock() {
		return
	}
	defer c.garbage.mu.Unlock()
	base, inMemory := c.base().(memoryRows)
	held := int(c.garbage.held.Load())
	if !inMemory || 2*held < l.original.Vertices-c.garbage.freed || held < minCompactedVertices+len(c.replaced) {
		return
	}
	compacted, ok := c.copyBase(base, &l.layerSettings)
	if !ok {
		return
	}
	c.garbage.held.Add(-int64(held))
	c.garbage.freed += held
	c.current.Store(&compacted)

	// The point directory refers to the old vertices.
	if c.mostlyDeleted() {
		l.directory.Drop() // its cells would outweigh the rows that are left
	} else {
		l.directory.CopyRings()
	}
}

// mostlyDeleted reports whether under half of the vertices that have been freed were replaced by others.
func (c *changingRows) mostlyDeleted() bool {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return 2*c.added.Vertices < c.garbage.freed
}

// copyBase returns a copy of the base that shares no geometry with it. The rows that have changed may be empty there.
// It reports false if some rows are too large to share a block.
func (c *changingRows) copyBase(base memoryRows, settings *layerSettings) (_ baseRows, ok bool) {
	_ = base.checkAll(nil) // only an interrupt is an error
	copied := newLoadedRows(base.len(), 1)
	copied.summary = base.given()
	copied.flaws, copied.took = base.checked()
	copied.whole = base.extent()
	for n := range copied.blocks {
		if copied.blocks[n], ok = c.copyBlock(base, n*blockRows); !ok {
			return nil, false
		}
		settings.prepare(copied.blocks[n])
	}
	if tree := base.treeFor(spatialindex.Equals); tree != nil { // its boxes are exact, so it need not be built again
		copied.tree = func() *packed.Tree { return tree }
	}
	return copied, true
}

// emptied is every block whose rows have all been replaced.
var emptied, _ = flattenValid(make([]orb.Geometry, blockRows))

// copyBlock is copyBase for the block that starts at a row.
func (c *changingRows) copyBlock(base memoryRows, first int) (*block, bool) {
	geometries := make([]orb.Geometry, min(blockRows, base.len()-first))
	live := false
	for k := range geometries {
		if c.changed(first + k) {
			continue
		}
		b, i, _ := base.find(first+k, nil) // only an interrupt is an error
		if len(b.points) == len(geometries) {
			return &block{points: slices.Clone(b.points)}, true
		}
		geometries[k] = b.geometry(i)
		live = true
	}
	if !live {
		return emptied, true
	}
	return flattenValid(geometries)
}
