// Package partition says which files a folder or a pattern of Parquet stands for.
//
// A pattern is matched a name at a time, as by path.Match, and "**" stands for any number of folders. A folder stands for all
// that is below it, whether it is named or matched. Names that start with a dot or an underscore are a writer's own, such as
// _SUCCESS, _temporary and .part-0.crc, and are never among the files.
package partition

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A Set is the files below a folder that match a pattern.
type Set struct {
	Root    string   // with slashes
	pattern []string // empty for a plain folder
}

const wildcards = "*?["

// Named returns the set that a name stands for in a file system, which is the operating system's if it is nil. It reports
// false for a file, even one with a wildcard in its name.
func Named(fsys fs.FS, name string) (Set, bool) {
	stat := func(name string) (fs.FileInfo, error) { return fs.Stat(fsys, name) }
	if fsys == nil {
		stat = os.Stat
	}
	if info, err := stat(name); err == nil {
		return Set{Root: filepath.ToSlash(name)}, info.IsDir()
	}
	if !strings.ContainsAny(name, wildcards) {
		return Set{}, false
	}
	s := Set{Root: path.Clean(filepath.ToSlash(name))}
	for strings.ContainsAny(s.Root, wildcards) {
		if _, err := stat(s.Root); err == nil {
			break
		}
		s.pattern = slices.Insert(s.pattern, 0, path.Base(s.Root))
		s.Root = path.Dir(s.Root)
	}
	return s, true
}

// IsPattern reports whether the set was named by a pattern.
func (s Set) IsPattern() bool { return len(s.pattern) > 0 }

// List returns the set's files in the order of their names, a folder at a time. root is the file system at Root. Links are
// followed. Some of the files may not be Parquet: see [MayBeParquet].
func (s Set) List(root fs.FS) (files []string, err error) {
	var walk func(names []string) error
	walk = func(names []string) error {
		const maxDepth = 64
		if len(names) > maxDepth {
			return errors.New("the folders are nested too deeply, or links lead in a circle")
		}
		entries, err := fs.ReadDir(root, path.Join(".", path.Join(names...)))
		if err != nil {
			return err
		}
		for _, entry := range entries {
			below := append(slices.Clip(names), entry.Name())
			matched, mayMatch := match(s.pattern, below)
			if !mayMatch || isHidden(entry.Name()) {
				continue
			}
			name := path.Join(below...)
			isFolder := entry.IsDir()
			if entry.Type()&fs.ModeSymlink != 0 {
				info, err := fs.Stat(root, name)
				isFolder = err == nil && info.IsDir()
			}
			if isFolder {
				if err := walk(below); err != nil {
					return err
				}
			} else if matched {
				files = append(files, name)
			}
		}
		return nil
	}
	err = walk(nil)
	return files, err
}

// match reports whether a path or a folder above it matches a pattern, and whether anything below it may.
func match(pattern, names []string) (matched, mayMatch bool) {
	switch {
	case len(pattern) == 0:
		return true, true
	case len(names) == 0:
		return false, true
	case pattern[0] == "**":
		for skipped := 0; skipped < len(names) && !matched; skipped++ {
			matched, _ = match(pattern[1:], names[skipped:])
		}
		return matched, true
	}
	if fits, _ := path.Match(pattern[0], names[0]); !fits { // a malformed pattern matches nothing
		return false, false
	}
	return match(pattern[1:], names[1:])
}

// isHidden lets the name of a key start with an underscore, as Spark does.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") && !strings.Contains(name, "=")
}

var parquetName = regexp.MustCompile(`(?i)\.(parquet|geoparquet|parq|pq)(\.(gz|gzip|snappy|zst|zstd))?$`)

// IsParquet reports whether a file is named as Parquet.
func IsParquet(name string) bool { return parquetName.MatchString(name) }

// MayBeParquet is IsParquet, but also takes a name without an extension, as Hive and Athena give.
func MayBeParquet(name string) bool { return IsParquet(name) || path.Ext(name) == "" }

// Holds reports whether a file of the operating system is one of the set's, or would be once it is written.
func (s Set) Holds(file string) bool {
	root, err := os.Stat(s.Root)
	if err != nil || !MayBeParquet(filepath.ToSlash(file)) {
		return false
	}
	file, _ = filepath.Abs(file) // without a working folder, nothing can be written either
	resolved, _ := filepath.EvalSymlinks(filepath.Dir(file))
	for _, folder := range []string{filepath.Dir(file), resolved} {
		names := []string{filepath.Base(file)}
		for !isHidden(names[0]) {
			if info, err := os.Stat(folder); err == nil && os.SameFile(info, root) {
				if matched, _ := match(s.pattern, names); matched {
					return true
				}
			}
			if folder == filepath.Dir(folder) {
				break
			}
			names = slices.Insert(names, 0, filepath.Base(folder))
			folder = filepath.Dir(folder)
		}
	}
	return s.linksTo(file)
}

// linksTo reports whether one of the set's files is a link to a file that lies elsewhere.
func (s Set) linksTo(file string) bool {
	target, err := os.Stat(file)
	if err != nil {
		return false
	}
	files, _ := s.List(os.DirFS(s.Root)) // to read them has reported any error
	return slices.ContainsFunc(files, func(name string) bool {
		info, err := os.Stat(path.Join(s.Root, name))
		return err == nil && os.SameFile(info, target)
	})
}
