package plan

// A lapse is a value that an expression cannot read, such as text that is no number. It gives null, and the job warns once.

import (
	"fmt"
	"sync"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

// countLapses returns the function that an expression calls for each lapse. The job warns of them when the run ends.
func (j *Job) countLapses(s *Schema, text string) func(int, column.Value, string) {
	l := &lapses{text: text, warning: loaders.Warning{Kind: loaders.WarnAttribute, Path: s.Name}}
	j.lapses = append(j.lapses, l)
	return l.add
}

// lapses counts the rows in which an expression could not read a value.
type lapses struct {
	text    string
	mu      sync.Mutex
	seen    []uint64 // a bit for each row's number
	warning loaders.Warning
}

func (l *lapses) add(number int, v column.Value, wanted string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	number = max(number, 0)
	word, bit := number/64, uint64(1)<<(number%64)
	l.seen = append(l.seen, make([]uint64, max(0, word+1-len(l.seen)))...)
	if l.seen[word]&bit != 0 {
		return
	}
	l.seen[word] |= bit
	w := &l.warning
	if w.Count == 0 || number < w.Row {
		w.Row = number
		w.Message = fmt.Sprintf("in %.200q, a value such as %.40q is not %s, and gives null", l.text, v.AppendText(nil), wanted)
	}
	w.Count++
}

// report gives a log the warning, if there is one.
func (l *lapses) report(to *log) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if w := l.warning; w.Count > 0 {
		to.put(topic{w.Kind, w.Path, l.text}, w, true)
	}
}
