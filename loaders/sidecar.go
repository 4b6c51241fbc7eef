package loaders

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"
	"sync"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding/unicode"

	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders/internal/dbf"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/shp"
	"github.com/polyq/polyq/loaders/internal/text"
)

// sidecars lists the files that go with a file of a format: those read and written here, and the
// indexes and metadata of other programs, which new contents make wrong.
var sidecars = map[Format][]string{Shapefile: staging.Sidecars[".shp"], CSV: staging.Sidecars[".csv"]}

// withSidecars returns the name of a file that has its sidecars beside it: the target of a symbolic link
// that has none of its own, and otherwise the name as it is.
func withSidecars(name string) string {
	if !staging.IsLink(name) || staging.Beside(name, ".dbf", ".csvt", ".prj") != nil {
		return name
	}
	if target := staging.Target(name); strings.EqualFold(path.Ext(target), path.Ext(name)) && sidecars[FormatOf(name)] != nil {
		return target
	}
	return name
}

// openSidecar opens the file beside name that has another extension, in any letter case. It returns
// nil if there is none.
func openSidecar(folder fs.FS, name, ext string) (fs.File, error) {
	if folder == nil {
		return nil, nil
	}
	want := stem(name) + ext
	for _, candidate := range []string{want, stem(name) + strings.ToUpper(ext)} {
		if file, err := folder.Open(candidate); !errors.Is(err, fs.ErrNotExist) {
			return file, err
		}
	}
	entries, _ := fs.ReadDir(folder, path.Dir(name)) // a folder need not allow listing
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), path.Base(want)) {
			if file, err := folder.Open(path.Join(path.Dir(name), entry.Name())); !errors.Is(err, fs.ErrNotExist) { // a link may dangle
				return file, err
			}
		}
	}
	return nil, nil
}

// readSidecar returns the text of a small sidecar, or "".
func readSidecar(folder fs.FS, name, ext string) (string, error) {
	const limit = 1 << 20
	file, err := openSidecar(folder, name, ext)
	if file == nil || err != nil {
		return "", err
	}
	defer file.Close()
	raw, err := io.ReadAll(io.LimitReader(text.Reader(bufio.NewReader(file), nil), limit+1))
	if len(raw) > limit {
		return "", record.Limit("the %s is larger than 1 MiB", ext)
	}
	return strings.Trim(record.ReadableName(string(raw)), " \t\r\n\x00"), err
}

// sharedCRS finds another layer that the .prj beside a CSV file goes with, or returns the zero value. prj is
// its text. Shapefiles and these rasters have no other place for their coordinate system.
func sharedCRS(folder fs.FS, name, prj string) record.SharedCRS {
	if prj == "" {
		return record.SharedCRS{}
	}
	for _, ext := range []string{".shp", ".asc", ".bil", ".flt", ".sdat"} {
		file, err := openSidecar(folder, name, ext)
		if file == nil || err != nil {
			continue
		}
		shared := record.SharedCRS{CRS: prj, Owner: path.Base(stem(name)) + ext, Extent: shapefileExtent(file)}
		_ = file.Close() // it was only read
		return shared
	}
	return record.SharedCRS{}
}

// shapefileExtent returns the box in the header of a .shp. For any other file it holds no point.
func shapefileExtent(r io.Reader) orb.Bound {
	var header struct {
		Magic  [len(shpMagic)]byte
		_      [32]byte
		Extent orb.Bound
	}
	if binary.Read(r, binary.LittleEndian, &header) != nil || string(header.Magic[:]) != shpMagic {
		return orb.Bound{Min: orb.Point{1, 1}, Max: orb.Point{-1, -1}}
	}
	return header.Extent
}

// holdSidecar keeps one of a layer's files until the input is closed. It returns nil if there is none.
func (in *input) holdSidecar(ctx context.Context, folder fs.FS, name, ext string) (content, error) {
	file, err := openSidecar(folder, name, ext)
	if file == nil || err != nil {
		return nil, err
	}
	c, spool := in.hold(file)
	if spool != nil {
		return c, spool.drain(ctx) // for its size
	}
	return c, nil
}

// sized starts to read one of the files of a shapefile, which may be nil.
func (c content) sized(ctx context.Context) (shp.File, error) {
	if c == nil {
		return shp.File{}, nil
	}
	r, err := c(ctx)
	if err != nil {
		return shp.File{}, err
	}
	return shp.File{Reader: r, Size: r.(interface{ Size() int64 }).Size()}, nil // a section, or a member of an archive
}

// openShapefile opens the sidecars of a .shp, which have its name in folder.
func (in *input) openShapefile(ctx context.Context, shapes content, folder fs.FS, name string) error {
	index, indexErr := in.holdSidecar(ctx, folder, name, ".shx")
	table, tableErr := in.holdSidecar(ctx, folder, name, ".dbf")
	system, systemErr := readSidecar(folder, name, ".prj")
	codePage, codePageErr := readSidecar(folder, name, ".cpg")
	if err := errors.Join(indexErr, tableErr, systemErr, codePageErr); err != nil {
		return err
	}
	sized, err := table.sized(ctx)
	if err != nil {
		return err
	}
	files := shp.Files{CRS: system, Encoding: in.encoding}
	files.ReopenDBF = func() (io.Reader, error) { return table(context.Background()) }
	files.UnzipSHP = sync.OnceValues(func() (*io.SectionReader, error) {
		r, err := shapes(context.Background())
		if err != nil {
			return nil, err
		}
		return in.atAnyOffset(r)
	})
	if in.tableSize = sized.Size; sized.Size == 0 {
		table = nil
		if !in.skipAttributes {
			files.Warnings.Add(record.Note{Kind: record.WarnFile, Message: "there is no .dbf, so there are no attributes"}, -1)
		}
	}
	// "System" means the default of the computer that wrote the file, which is not known here.
	namesEncoding := codePage != "" && !strings.EqualFold(codePage, "System")
	if files.Encoding == nil && namesEncoding {
		files.Encoding = text.Lookup(codePage)
	}
	if files.Encoding == nil && namesEncoding {
		files.Encoding = unicode.UTF8 // which, unlike the code page of a language byte, fails on text that is not in it
		if !in.skipAttributes {
			message := fmt.Sprintf("the .cpg names the unknown encoding %.40q, so text is read as UTF-8", codePage)
			files.Warnings.Add(record.Note{Kind: record.WarnEncoding, Message: message}, -1)
		}
	}
	if files.Memos, err = in.openMemos(folder, name); err != nil {
		return err
	}
	in.newSource = func(ctx context.Context) (record.Source, error) {
		files := files
		var errs [3]error
		files.SHP, errs[0] = shapes.sized(ctx)
		files.SHX, errs[1] = index.sized(ctx)
		files.DBF, errs[2] = table.sized(ctx)
		if err := errors.Join(errs[:]...); err != nil {
			return nil, err
		}
		return shp.NewSource(files, !in.skipAttributes)
	}
	return nil
}

// openMemos opens the file that holds the text of a .dbf's memo fields. It returns nil if there is none.
func (in *input) openMemos(folder fs.FS, name string) (*dbf.Memos, error) {
	for _, ext := range []string{".fpt", ".dbt"} {
		file, err := openSidecar(folder, name, ext)
		if err != nil {
			return nil, err
		}
		if file == nil {
			continue
		}
		c, _ := in.hold(file)
		r, err := c(context.Background())
		if err != nil {
			return nil, err
		}
		section, err := in.atAnyOffset(r)
		return dbf.NewMemos(section, ext == ".fpt"), err
	}
	return nil, nil
}
