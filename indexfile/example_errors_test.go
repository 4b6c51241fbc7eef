package indexfile_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/processor"
)

// With Eager, every block is checked on opening.
func ExampleOpen() {
	folder := must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "half.polyq")
	whole := must(os.ReadFile("../testdata/version2.polyq"))
	if err := os.WriteFile(path, whole[:len(whole)/2], 0o600); err != nil {
		log.Panic(err)
	}

	_, err := indexfile.Open(path, processor.Eager())
	switch {
	case errors.Is(err, indexfile.ErrCorrupt):
		fmt.Println("it is cut off or damaged")
	case errors.Is(err, indexfile.ErrVersion):
		fmt.Println("it needs a newer polyq")
	}
	// Output: it is cut off or damaged
}
