package loaders

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/staging"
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
	content, err := io.ReadAll(io.LimitReader(text.Reader(bufio.NewReader(file), nil), limit+1))
	if len(content) > limit {
		return "", record.Limit("the %s is larger than 1 MiB", ext)
	}
	s, _ := text.String(content, nil)
	return strings.Trim(s, " \t\r\n\x00"), err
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

// openPart opens one of a layer's files until the input is closed. It returns the zero File if there is none.
func (in *input) openPart(folder fs.FS, name, ext string) (shp.File, error) {
	file, err := openSidecar(folder, name, ext)
	if file == nil || err != nil {
		return shp.File{}, err
	}
	in.cleanups = append(in.cleanups, file.Close)
	info, err := file.Stat()
	if err != nil {
		return shp.File{}, err
	}
	return shp.File{Reader: file, Size: info.Size()}, nil
}

// shapefileSource reads the shapefile whose .shp is r, with the sidecars of that name in folder.
func (in *input) shapefileSource(r io.Reader, size int64, folder fs.FS, name string, parts record.Parts) (record.OldSource, error) {
	files := shp.Files{SHP: shp.File{Reader: r, Size: size}, Encoding: in.encoding}
	files.ReopenDBF = func() (fs.File, error) { return openSidecar(folder, name, ".dbf") }
	var codePage string
	var errs [4]error
	files.SHX, errs[0] = in.openPart(folder, name, ".shx")
	files.DBF, errs[1] = in.openPart(folder, name, ".dbf")
	files.CRS, errs[2] = readSidecar(folder, name, ".prj")
	codePage, errs[3] = readSidecar(folder, name, ".cpg")
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	if files.DBF.Size == 0 {
		files.DBF = shp.File{}
		if parts.Attributes {
			files.Warnings.Add(record.Note{Kind: record.WarnFile, Message: "there is no .dbf, so there are no attributes"}, -1)
		}
	}
	// "System" means the default of the computer that wrote the file, which is not known here.
	namesEncoding := codePage != "" && !strings.EqualFold(codePage, "System")
	if files.Encoding == nil && namesEncoding {
		files.Encoding = text.Lookup(codePage)
		if files.Encoding == nil && parts.Attributes {
			message := fmt.Sprintf("the .cpg names the unknown encoding %.40q and is ignored", codePage)
			files.Warnings.Add(record.Note{Kind: record.WarnEncoding, Message: message}, -1)
		}
	}
	return shp.NewSource(files, parts)
}
