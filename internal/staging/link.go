package staging

import (
	"os"
	"path/filepath"
	"regexp"
)

// descriptorPath matches the names of open files, once the links in their folders are followed. The groups
// are the process, if it is named, and the descriptor.
var descriptorPath = regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// Target returns where a path leads by symbolic links, whether or not a file is there yet. It stops at the
// name of a descriptor, such as /dev/stdout leads to. Links that go round in a circle give one of them.
func Target(path string) string {
	const maxLinks = 40
	for range maxLinks {
		// The folder is not cleaned, since ".." after a link is the parent of the link's target.
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil || name == "" {
			break
		}
		path = filepath.Join(folder, name)
		next, err := os.Readlink(path)
		if err != nil || descriptorPath.MatchString(path) {
			break
		}
		if !filepath.IsAbs(next) {
			next = folder + string(filepath.Separator) + next
		}
		path = next
	}
	return path
}

// IsLink reports whether path is itself a symbolic link.
func IsLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&os.ModeSymlink != 0
}

// IsStream reports whether path is a pipe, a device or an open descriptor, which cannot be replaced.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir() || descriptorPath.MatchString(Target(path))
}

// openStream opens a stream for writing. A descriptor of this process is duplicated: to open its file
// anew would write at another position than the shell, or whoever shares it, does.
func openStream(path string) (*os.File, error) {
	m := descriptorPath.FindStringSubmatch(Target(path))
	if m == nil {
		return os.OpenFile(path, os.O_WRONLY, 0)
	}
	process, descriptor := m[1], m[2]
	if self, _ := os.Readlink("/proc/self"); process == "" || process == self {
		return duplicate(descriptor, path)
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
}
