package shard

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/polyq/polyq/cluster/internal/scratch"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders"
)

// shardPattern matches the files of a shard, its sidecars too.
var shardPattern = regexp.MustCompile(`^part-\d{5}\.`)

// shardName returns the name of a shard's file, which has the extension of the folder.
func (o Output) shardName(shard int) string {
	path := filepath.Clean(o.Path)
	extension := filepath.Ext(path)
	switch {
	case o.Pairs:
		extension = ".csv"
	case strings.EqualFold(extension, ".gz"):
		extension = filepath.Ext(strings.TrimSuffix(path, extension)) + extension
	}
	return fmt.Sprintf("part-%05d%s", shard, extension)
}

// target returns the folder's path, past any links.
func (o Output) target() string { return staging.Target(filepath.Clean(o.Path)) }

func (o Output) checkFolder() error {
	if o.Path == "" || !o.Pairs && loaders.FormatOf(o.shardName(0)) == "" {
		return misuse.Errorf("--sharded needs -o with a folder whose extension names a format, such as pieces.parquet")
	}
	folder, err := o.beginFolder()
	if err == nil {
		folder.Remove()
	}
	return err
}

// checkReplaceable returns an error if anything is at the folder's path but the shards of an earlier run.
func (o Output) checkReplaceable() error {
	info, err := os.Stat(o.target())
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.IsDir():
		return fmt.Errorf("%s is a file, and shards need a folder; remove it, or choose another name", o.Path)
	}
	entries, err := os.ReadDir(o.target())
	for _, entry := range entries {
		if entry.IsDir() || !shardPattern.MatchString(entry.Name()) {
			return fmt.Errorf("%s holds %s, which is no shard; remove it, or choose another name", o.Path, entry.Name())
		}
		if err := outfile.Protect(o.Inputs, filepath.Join(o.Path, entry.Name())); err != nil {
			return err
		}
	}
	return err
}

// beginFolder checks the output, and makes the workers a folder beside it, from which shards can be renamed.
func (o Output) beginFolder() (scratch.Folder, error) {
	if err := o.checkReplaceable(); err != nil {
		return "", err
	}
	folder, err := scratch.New(filepath.Dir(o.target()))
	if err != nil {
		return "", fmt.Errorf("%s: %w", o.Path, err)
	}
	if o.Pairs {
		return folder, nil
	}
	if err := o.tryFormat(folder.Path(o.shardName(0)), loaders.Name(o.Path)); err != nil {
		folder.Remove()
		return "", err
	}
	return folder, nil
}

func (o Output) makeFolder(job Job) ([]loaders.Warning, error) {
	folder, err := o.beginFolder()
	if err != nil {
		return nil, err
	}
	defer folder.Remove()
	task := Task{Output: o, Folder: folder}
	receipts, err := job(task)
	if err != nil {
		return nil, err
	}
	if len(receipts) == 0 { // an empty shard still shows the fields
		receipt, err := task.Write(0, 1, nil, o.Batch)
		if err != nil {
			return nil, err
		}
		receipts = append(receipts, receipt)
	}
	if err := putInOrder(receipts); err != nil {
		return nil, err
	}
	fresh := folder.Path("shards")
	if err := gather(receipts, fresh); err != nil {
		return nil, err
	}
	if err := o.checkReplaceable(); err != nil { // the job may have taken hours
		return nil, err
	}
	return o.warningsOf(receipts), replaceFolder(o.target(), fresh)
}

// gather moves the files of the shards to a new folder. Its mode is the user's usual one, and decides who can read them.
func gather(receipts []Receipt, folder string) error {
	if err := os.Mkdir(folder, 0o777); err != nil {
		return err
	}
	for _, receipt := range receipts {
		entries, err := os.ReadDir(string(receipt.Folder))
		if err != nil {
			return err
		}
		if len(entries) == 0 {
			return fmt.Errorf("shard %d is missing from %s", receipt.Shard, receipt.Folder)
		}
		for _, entry := range entries {
			if err := os.Rename(receipt.Folder.Path(entry.Name()), filepath.Join(folder, entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}

// replaceFolder puts a fresh folder at target. At no time is there a mixture of it and an older one.
func replaceFolder(target, fresh string) error {
	old, err := os.Stat(target)
	if errors.Is(err, fs.ErrNotExist) {
		return os.Rename(fresh, target)
	}
	if err != nil {
		return err
	}
	_ = os.Chmod(fresh, old.Mode()) // on file systems that have modes
	aside := filepath.Join(filepath.Dir(target), ".polyq-cluster-old-"+rand.Text())
	if err := os.Rename(target, aside); err != nil {
		return err
	}
	if err := os.Rename(fresh, target); err != nil {
		return errors.Join(err, os.Rename(aside, target))
	}
	_ = os.RemoveAll(aside) // the output is whole either way
	return nil
}

// warningsOf returns each warning of the shards once, with its rows counted through all of them.
func (o Output) warningsOf(receipts []Receipt) (warnings []loaders.Warning) {
	first := 0
	for _, receipt := range receipts {
		for _, w := range receipt.Warnings {
			i := slices.IndexFunc(warnings, func(have loaders.Warning) bool { return have.Message == w.Message })
			switch {
			case i < 0 && w.Row < 0:
				warnings = append(warnings, w)
			case i < 0:
				w.Row += first
				warnings = append(warnings, w)
			case w.Row >= 0:
				warnings[i].Count += w.Count
			}
		}
		first += receipt.Rows
	}
	for i := range warnings {
		warnings[i].Path = o.Path
	}
	return warnings
}
