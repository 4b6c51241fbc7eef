// Package promise holds the code to the listings in api/, which say what users may rely on for good.
package promise

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/testkit/testenv"
)

// Check fails if a line of a listing no longer holds, or if one is missing from it. With POLYQ_PROMISE
// set, it adds the missing ones. It never removes any.
func Check(t *testing.T, name string, current []string) {
	t.Helper()
	path := testenv.Root("api", name)
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	promised := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' || r == '\r' })
	require.Empty(t, without(promised, current), "these lines of api/%s were removed or altered", name)
	if added := without(current, promised); os.Getenv("POLYQ_PROMISE") == "" {
		require.Empty(t, added, "these are new; to promise them, run the test with POLYQ_PROMISE=1")
	} else {
		require.NoError(t, os.WriteFile(path, []byte(strings.Join(slices.Sorted(slices.Values(current)), "\n")+"\n"), 0o600))
	}
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

// The names of parameters and results are no part of a promise.
var parameterName = regexp.MustCompile(`(\(|, )#?\w+ `)

// What takes a value that users cannot make is not promised.
var internalType = regexp.MustCompile(`\(\*archive\.|\b(ground|share)\.`)

// Exported returns a line for each thing that the importable packages of the module in a folder export.
func Exported(t *testing.T, folder string) (lines []string) {
	t.Helper()
	list := exec.Command("go", "list", "-deps", "-export", "-f", "{{.ImportPath}} {{.Name}} {{.DepOnly}} {{.Export}}", "./...")
	list.Dir = folder
	out, err := list.Output()
	require.NoError(t, err)
	var public []string
	exports := map[string]string{}
	for line := range strings.Lines(string(out)) {
		f := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 4)
		if exports[f[0]] = f[3]; f[1] != "main" && f[2] == "false" && !strings.Contains(f[0], "/internal/") {
			public = append(public, f[0])
		}
	}
	imports := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range public {
		pkg, err := imports.Import(path)
		require.NoError(t, err)
		for _, name := range pkg.Scope().Names() {
			for _, line := range describe(pkg.Scope().Lookup(name)) {
				if !strings.HasPrefix(line, "const ") {
					line = parameterName.ReplaceAllString(line, "$1")
				}
				if !internalType.MatchString(line) {
					lines = append(lines, label(path)+": "+line)
				}
			}
		}
	}
	return lines
}

// label returns a package's folder, or the name of the package at the root.
func label(path string) string {
	return strings.TrimPrefix(strings.TrimPrefix(path, "github.com/polyq/"), "polyq/")
}

func describe(object types.Object) []string {
	if !object.Exported() {
		return nil
	}
	qualify := func(pkg *types.Package) string {
		if pkg == object.Pkg() {
			return ""
		}
		return pkg.Name()
	}
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s = %s", types.ObjectString(object, qualify), object.Val().ExactString())}
	case *types.TypeName:
		return describeType(object, qualify)
	}
	return []string{types.ObjectString(object, qualify)}
}

// describeType gives each field of a struct a line, so that a struct can grow. An interface, which cannot, is one line.
func describeType(object *types.TypeName, qualify types.Qualifier) (lines []string) {
	head := "type " + object.Name()
	switch underlying := object.Type().Underlying().(type) {
	case *types.Struct:
		lines = append(lines, head+" struct")
		for field := range underlying.Fields() {
			if field.Exported() {
				lines = append(lines, head+" struct: "+types.ObjectString(field, qualify))
			}
		}
	case *types.Signature:
		if object.Name() == "Option" {
			lines = append(lines, head+" func") // its signature is private
		} else {
			lines = append(lines, head+" "+types.TypeString(underlying, qualify))
		}
	default:
		lines = append(lines, head+" "+types.TypeString(underlying, qualify))
	}
	for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		if method.Obj().Exported() {
			lines = append(lines, head+": "+types.ObjectString(method.Obj(), qualify))
		}
	}
	return lines
}
