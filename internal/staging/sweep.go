package staging

import (
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

// A process that is killed leaves its temporary files behind, so a set sweeps each folder that it uses.
//
// A temporary file is locked for as long as its set lasts, and the system drops the lock when the process
// ends. So a file that is not locked is abandoned. A network drive may not show the locks of another
// computer, so a file's name has a hash of the computer's, and a foreign file must also be a day old.
//
// An old file that Commit moves aside may be a link, which cannot be locked. It is named after an empty
// temporary file, its guard, and is abandoned once that is gone.

const tempPrefix = ".polyq-"

// tempPattern matches a temporary file, which is its first group, or a file that has it as guard.
var tempPattern = regexp.MustCompile(`^(\.polyq-(?:[0-9a-f]{8}-)?[A-Z2-7]{12}\.tmp)(?:\.\d+)?$`)

var errSwept = errors.New("a new file was taken for an abandoned one")

// localPrefix starts the names of this computer's temporary files.
var localPrefix = sync.OnceValue(func() string {
	host, _ := os.Hostname() // any constant will do
	return fmt.Sprintf("%s%08x-", tempPrefix, crc32.ChecksumIEEE([]byte(host)))
})

func tempName(folder string) string {
	return filepath.Join(folder, localPrefix()+rand.Text()[:12]+".tmp")
}

func asideName(guard string, n int) string { return fmt.Sprintf("%s.%d", guard, n) }

// Hidden reports whether path is the name of one of this package's temporary files.
func Hidden(path string) bool { return strings.HasPrefix(filepath.Base(path), tempPrefix) }

// createLocked makes a temporary file that no sweep removes until release is called.
func createLocked(folder string, mode fs.FileMode) (file *os.File, release func(), err error) {
	const tries = 10
	for range tries {
		if file, err = os.OpenFile(tempName(folder), os.O_RDWR|os.O_CREATE|os.O_EXCL, mode); err != nil {
			return nil, nil, errors.Unwrap(err)
		}
		if release, err = lock(file); err == nil {
			return file, release, nil
		}
		_ = file.Close()
		_ = os.Remove(file.Name())
	}
	return nil, nil, err
}

// crowded has the folders that took long to list. Each is swept once, so that a program that writes
// many files to one does not take quadratic time.
var crowded sync.Map

// sweep removes the abandoned files of a folder, as far as it is allowed to.
func sweep(folder string) {
	const crowd = 1000
	if _, swept := crowded.Load(folder); swept {
		return
	}
	entries, _ := os.ReadDir(folder) // a folder need not allow listing
	if len(entries) > crowd {
		crowded.Store(folder, true)
	}
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return e.IsDir() || !Hidden(e.Name()) })
	for _, entry := range entries { // in order of name, so a guard comes before its files
		m := tempPattern.FindStringSubmatch(entry.Name())
		path := filepath.Join(folder, entry.Name())
		switch {
		case m == nil:
		case m[1] != entry.Name():
			if !exists(filepath.Join(folder, m[1])) {
				_ = os.Remove(path)
			}
		case strings.HasPrefix(entry.Name(), localPrefix()) || unchangedFor(path, 24*time.Hour):
			removeUnused(path)
		}
	}
}

// exists reports false only if it is certain that nothing, not even a link, is at path.
func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

func unchangedFor(path string, d time.Duration) bool {
	info, err := os.Lstat(path)
	return err == nil && time.Since(info.ModTime()) > d
}
