package parallel

// A Coroutine is a function that runs a stretch at a time, while its caller waits. Unlike one of iter.Pull, it may be resumed
// from any goroutine, even one that is locked to its thread, as the main one is during init. Calls must not overlap.
type Coroutine struct {
	body    func(pause func() bool)
	resumed chan bool    // false asks the body to return; nil unless the body is paused or running
	paused  chan *escape // gets a value at the end of each stretch
}

// NewCoroutine returns one that has not begun. The body calls pause to end a stretch, and must return if that reports false.
func NewCoroutine(body func(pause func() bool)) *Coroutine { return &Coroutine{body: body} }

// Resume runs the body until it pauses or ends. A panic goes on in the caller. It must not be called after the end.
func (c *Coroutine) Resume() {
	if c.resumed != nil {
		c.resumed <- true
	} else {
		c.resumed, c.paused = make(chan bool), make(chan *escape)
		go guard(func() { c.body(c.pause) }, c.end)
	}
	(<-c.paused).resume()
}

// Stop has a body that is paused return, and waits for that.
func (c *Coroutine) Stop() {
	if c.resumed != nil {
		c.resumed <- false
		(<-c.paused).resume()
	}
}

func (c *Coroutine) pause() bool {
	c.paused <- nil
	return <-c.resumed
}

func (c *Coroutine) end(e *escape) {
	c.resumed = nil
	c.paused <- e
}
