package layout

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

const module = "github.com/px64/px64/"

var repository = os.DirFS("../..")

// A sourcePackage is what the rules need to know of one folder, for all platforms together.
type sourcePackage struct {
	imports    []string // folders of this module, imported outside tests
	lines      int      // outside tests
	isCommand  bool
	hasComment bool
	hasExample bool
}

// packages returns every package of the module, by folder.
func packages(t *testing.T) map[string]*sourcePackage {
	t.Helper()
	all, err := readPackages()
	if err != nil {
		t.Fatal(err)
	}
	return all
}

var readPackages = sync.OnceValues(func() (map[string]*sourcePackage, error) {
	all := map[string]*sourcePackage{}
	return all, eachFile(".go", func(name string, text []byte) error {
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		if all[path.Dir(name)] == nil {
			all[path.Dir(name)] = new(sourcePackage)
		}
		p := all[path.Dir(name)]
		if strings.HasSuffix(name, "_test.go") {
			p.hasExample = p.hasExample || slices.ContainsFunc(file.Decls, isExample)
			return nil
		}
		p.lines += strings.Count(string(text), "\n")
		p.isCommand = p.isCommand || file.Name.Name == "main"
		p.hasComment = p.hasComment || file.Doc != nil
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
			if dir, ours := strings.CutPrefix(imported, module); ours && !slices.Contains(p.imports, dir) {
				p.imports = append(p.imports, dir)
			}
		}
		return nil
	})
})

func isExample(decl ast.Decl) bool {
	f, ok := decl.(*ast.FuncDecl)
	return ok && strings.HasPrefix(f.Name.Name, "Example")
}

// eachFile calls visit for each file with an extension, outside test data and build output.
func eachFile(extension string, visit func(name string, text []byte) error) error {
	return fs.WalkDir(repository, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "testdata" || name == "dist" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case entry.IsDir() || path.Ext(name) != extension:
			return nil
		}
		text, err := fs.ReadFile(repository, name)
		if err != nil {
			return err
		}
		return visit(name, text)
	})
}

// top returns the top-level folder that dir is in.
func top(dir string) string {
	first, _, _ := strings.Cut(dir, "/")
	return first
}
