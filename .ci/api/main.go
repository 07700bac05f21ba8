// Command api lists the exported API of the module in the current folder, a line for each thing that a program can
// rely on. A later version keeps a release's API if its list has every line of the release's.
//
// A type is named by the alias that exports it, so moving it to an internal package changes no line.
// golang.org/x/exp/cmd/apidiff takes such a move for a break, and then cannot see inside the type.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

func main() {
	const format = "{{.ImportPath}} {{.Name}} {{.DepOnly}} {{.Export}}"
	list := exec.Command("go", "list", "-export", "-deps", "-f", format, "./...") //nolint:noctx // nothing cancels it
	list.Stderr = os.Stderr
	output, err := list.Output()
	if err != nil {
		log.Fatal(err)
	}
	compiled := map[string]string{}
	var public []string
	for line := range strings.Lines(string(output)) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 4)
		path, isCommand, isDependency := fields[0], fields[1] == "main", fields[2] == "true"
		compiled[path] = fields[3]
		if !isCommand && !isDependency && !strings.Contains(path, "/internal/") {
			public = append(public, path)
		}
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) }
	loader := importer.ForCompiler(token.NewFileSet(), "gc", open)
	a := api{aliases: map[string]string{}}
	for _, path := range public {
		pkg, err := loader.Import(path)
		if err != nil {
			log.Fatal(err)
		}
		a.addPackage(pkg)
	}
	a.print()
}

type api struct {
	lines []string
	// aliases has the exported name of each internal type.
	aliases map[string]string
}

func (a *api) add(format string, args ...any) {
	a.lines = append(a.lines, fmt.Sprintf(format, args...))
}

func (a *api) addPackage(pkg *types.Package) {
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		name = pkg.Path() + "." + name
		switch object := object.(type) {
		case *types.Const:
			a.add("const %s %s", name, object.Type())
			a.add("const %s = %s", name, object.Val())
		case *types.Var:
			a.add("var %s %s", name, object.Type())
		case *types.Func:
			a.add("func %s %s", name, signature(object))
		case *types.TypeName:
			a.addType(name, types.Unalias(object.Type()))
		}
	}
}

func (a *api) addType(name string, t types.Type) {
	if strings.Contains(t.String(), "/internal/") {
		a.aliases[t.String()] = name
	}
	if types.Comparable(t) {
		a.add("type %s is comparable", name)
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		a.add("type %s struct", name)
		a.addFields(name, underlying)
	case *types.Interface: // only this module's drivers can implement the one that there is
		a.add("type %s interface", name)
		return
	default:
		a.add("type %s %s", name, underlying)
	}
	for prefix, receiver := range map[string]types.Type{"": t, "*": types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if f, ok := method.Obj().(*types.Func); ok && f.Exported() {
				a.add("method (%s%s).%s %s", prefix, name, f.Name(), signature(f))
			}
		}
	}
}

func (a *api) addFields(name string, s *types.Struct) {
	for field := range s.Fields() {
		if field.Exported() {
			a.add("field %s.%s %s, embedded: %v", name, field.Name(), field.Type(), field.Embedded())
		}
	}
}

// signature leaves out the names of the parameters and results, which no caller depends on.
func signature(f *types.Func) string {
	list := func(tuple *types.Tuple) (names []string) {
		for v := range tuple.Variables() {
			names = append(names, v.Type().String())
		}
		return names
	}
	s := f.Signature()
	return fmt.Sprintf("%q, variadic: %v, returns %q", list(s.Params()), s.Variadic(), list(s.Results()))
}

func (a *api) print() {
	internalType := regexp.MustCompile(`[\w./-]+/internal/[\w/]+\.\w+`)
	exportedName := func(name string) string {
		if alias, ok := a.aliases[name]; ok {
			return alias
		}
		return name
	}
	for i, line := range a.lines {
		a.lines[i] = internalType.ReplaceAllStringFunc(line, exportedName)
	}
	slices.Sort(a.lines)
	fmt.Println(strings.Join(a.lines, "\n"))
}
