package parallel

import (
	"runtime"
	"runtime/debug"
)

// escape is a panic, or a call of runtime.Goexit, on its way from a worker to the goroutine that waits for it.
type escape struct {
	value any // nil for Goexit
}

// guard calls do and then done, which gets nil if do returned, and otherwise what ended it.
func guard(do func(), done func(*escape)) {
	returned := false
	defer func() {
		if returned {
			done(nil)
			return
		}
		value := recover()
		if err, ok := value.(runtime.Error); ok {
			value = tracedError{err, debug.Stack()}
		}
		done(&escape{value})
	}()
	do()
	returned = true
}

// resume carries the escape on in the calling goroutine. It does nothing to nil.
func (e *escape) resume() {
	switch {
	case e == nil:
	case e.value == nil:
		runtime.Goexit()
	default:
		panic(e.value)
	}
}

// tracedError is a run-time error with the stack of its worker, without which it would not tell where the bug is.
type tracedError struct {
	cause runtime.Error
	stack []byte
}

func (e tracedError) Error() string { return e.cause.Error() + "\n\n" + string(e.stack) }
func (e tracedError) Unwrap() error { return e.cause }
func (tracedError) RuntimeError()   {}
