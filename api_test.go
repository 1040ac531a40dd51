package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

var publicPackages = []string{"qrhint/problems", "qrhint/solver", "qrhint/solver/repair", "qrhint/tui", "qrhint/tutor"}

// TestReleasedAPIIsKept allows new names. A line of testdata/api.txt is never changed or removed.
func TestReleasedAPIIsKept(t *testing.T) {
	released, err := os.ReadFile("testdata/api.txt")
	if err != nil {
		t.Fatal(err)
	}
	current := exportedAPI(t)
	for line := range strings.Lines(string(released)) {
		if line = strings.TrimSpace(line); !strings.HasPrefix(line, "#") && !slices.Contains(current, line) {
			t.Errorf("gone or changed: %s", line)
		}
	}
}

// exportedAPI has a line for each exported name, field and method, as the compiler sees it.
func exportedAPI(t *testing.T) (lines []string) {
	listing, err := exec.Command("go", append([]string{"list", "-export", "-f", "{{.Export}}"}, publicPackages...)...).Output()
	if err != nil {
		t.Fatalf("go list: %v", err)
	}
	files := strings.Split(string(listing), "\n")
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(files[slices.Index(publicPackages, path)])
	})
	for _, path := range publicPackages {
		pkg, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				lines = append(lines, declarations(pkg.Name()+"."+name, pkg.Scope().Lookup(name))...)
			}
		}
	}
	return lines
}

func declarations(name string, object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s %s = %s", name, spelled(object.Type()), object.Val().ExactString())}
	case *types.TypeName:
		return typeDeclarations(name, object.Type())
	}
	return []string{name + " " + spelled(object.Type())}
}

func typeDeclarations(name string, t types.Type) []string {
	lines := []string{name + " type " + spelled(t.Underlying())}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			if field.Exported() {
				lines = append(lines, name+"."+field.Name()+" "+spelled(field.Type()))
			}
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		receiver := name
		if types.NewMethodSet(t).Lookup(nil, method.Obj().Name()) == nil {
			receiver = "*" + name
		}
		if method.Obj().Exported() {
			lines = append(lines, fmt.Sprintf("(%s).%s %s", receiver, method.Obj().Name(), spelled(method.Type())))
		}
	}
	return lines
}

// spelled leaves out what may change without harm to a caller: the names of parameters, and a struct's list of fields.
// An interface is spelled whole, since a new method breaks those who implement it.
func spelled(t types.Type) string {
	switch t := t.(type) {
	case *types.Struct:
		return "struct"
	case *types.Interface:
		var methods []string
		for method := range t.Methods() {
			methods = append(methods, method.Name()+strings.TrimPrefix(spelled(method.Type()), "func"))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	case *types.Signature:
		bare := types.NewSignatureType(nil, nil, nil, unnamed(t.Params()), unnamed(t.Results()), t.Variadic())
		return types.TypeString(bare, (*types.Package).Name)
	}
	return types.TypeString(t, (*types.Package).Name)
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var variables []*types.Var
	for v := range tuple.Variables() {
		variables = append(variables, types.NewParam(token.NoPos, nil, "", v.Type()))
	}
	return types.NewTuple(variables...)
}
