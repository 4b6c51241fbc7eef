package archive

import (
	"os"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
)

// Section gives the blocks of one section in decoded form. Each is read when it is first asked for, and kept until
// the reader's cache is full and it is the oldest. It is safe for concurrent use.
type Section[T any] struct {
	reader *Reader
	name   string
	decode func(block, companion []byte) (*T, bool)
	// companion, if set, names a section whose block of the same number is read too.
	companion string
	slots     []atomic.Pointer[T]
}

// NewSection returns a section of r, which is empty if r has none of that name. Decode returns false for a
// malformed block.
func NewSection[T any](r *Reader, name string, decode func(block []byte) (*T, bool)) *Section[T] {
	return NewPairedSection(r, name, "", func(block, _ []byte) (*T, bool) { return decode(block) })
}

// NewPairedSection is [NewSection] for values that each take two blocks: one of the section, and one of its companion.
func NewPairedSection[T any](r *Reader, name, companion string, decode func(block, companion []byte) (*T, bool)) *Section[T] {
	return &Section[T]{reader: r, name: name, companion: companion, decode: decode, slots: make([]atomic.Pointer[T], r.Blocks(name))}
}

// Len returns the number of blocks.
func (s *Section[T]) Len() int { return len(s.slots) }

// Cached returns block i if it is in memory, and otherwise nil.
func (s *Section[T]) Cached(i int) *T {
	if uint(i) >= uint(len(s.slots)) {
		return nil
	}
	return s.slots[i].Load()
}

// Get returns block i.
func (s *Section[T]) Get(i int) (*T, error) {
	if value := s.Cached(i); value != nil {
		return value, nil
	}
	return s.load(i)
}

func (s *Section[T]) load(i int) (*T, error) {
	var companion []byte
	block, err := s.reader.Block(s.name, i)
	if err == nil && s.companion != "" {
		companion, err = s.reader.Block(s.companion, i)
	}
	if err != nil {
		return nil, err
	}
	value, ok := s.decode(block, companion)
	if !ok {
		return nil, s.reader.Damaged(s.name, i)
	}
	slot := &s.slots[i]
	if slot.CompareAndSwap(nil, value) {
		s.reader.cache.add(cached{size: decodedSize * int64(len(block)+len(companion)), drop: func() { slot.Store(nil) }})
	}
	return value, nil
}

// Check reads every block, and returns the first error.
func (s *Section[T]) Check() error {
	for i := range s.slots {
		if _, err := s.Get(i); err != nil {
			return err
		}
	}
	return nil
}

// decodedSize is about how many times larger a block is in memory, with its indexes, than in the file.
const decodedSize = 2

// cache bounds the memory that the sections of a reader keep. It drops the oldest block first, which unlike the
// least recently used takes no bookkeeping when a block is found.
type cache struct {
	mu          sync.Mutex
	queue       []cached
	size, limit int64
	closed      bool
}

type cached struct {
	size int64
	drop func()
}

func (c *cache) add(block cached) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		block.drop()
		return
	}
	c.queue = append(c.queue, block)
	c.size += block.size
	for c.size > c.limit && len(c.queue) > 1 {
		c.queue[0].drop()
		c.size -= c.queue[0].size
		c.queue = c.queue[1:]
	}
}

func (c *cache) close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, block := range c.queue {
		block.drop()
	}
	c.queue = nil
	c.closed = true
}

// cacheLimit returns a quarter of the memory that the program may use.
func cacheLimit() int64 { return min(machineMemory(), debug.SetMemoryLimit(-1)) / 4 }

// machineMemory returns the bytes of memory that Linux gives the machine or its container. Elsewhere it assumes 8 GB.
var machineMemory = sync.OnceValue(func() int64 {
	memory := int64(8 << 30)
	if kilobytes, ok := firstNumber("/proc/meminfo"); ok {
		memory = kilobytes << 10
	}
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		if limit, ok := firstNumber(path); ok {
			memory = min(memory, limit)
		}
	}
	return memory
})

func firstNumber(path string) (int64, bool) {
	text, _ := os.ReadFile(path) // a file that cannot be read has no number
	for word := range strings.FieldsSeq(string(text)) {
		if n, err := strconv.ParseInt(word, 10, 64); err == nil {
			return n, true
		}
	}
	return 0, false
}
