//go:build unix && !aix

package staging

import (
	"errors"
	"io/fs"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// duplicate returns a new file that shares the position, the flags and the locks of a numbered descriptor.
func duplicate(descriptor, name string) (*os.File, error) {
	fd, err := strconv.Atoi(descriptor)
	if err == nil {
		fd, err = unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
	}
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return os.NewFile(uintptr(fd), name), nil
}

// lock marks a new file as in use until release is called or the process ends, even if the file is
// closed. It returns errSwept if a sweep got to the file first.
func lock(file *os.File) (release func(), err error) {
	holder, err := duplicate(strconv.Itoa(int(file.Fd())), file.Name())
	if err != nil {
		return nil, err
	}
	// Any other error means a file system without locks, where nothing is swept either.
	err = unix.Flock(int(holder.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	if errors.Is(err, unix.EWOULDBLOCK) || !exists(file.Name()) {
		_ = holder.Close()
		return nil, errSwept
	}
	return func() { _ = holder.Close() }, nil
}

// removeUnused removes a file unless it is locked.
func removeUnused(path string) {
	file, err := os.OpenFile(path, os.O_RDONLY|unix.O_NOFOLLOW|unix.O_NONBLOCK, 0)
	if err != nil {
		return
	}
	defer file.Close()
	if unix.Flock(int(file.Fd()), unix.LOCK_SH|unix.LOCK_NB) == nil {
		_ = os.Remove(path) // it may be another user's
	}
}
