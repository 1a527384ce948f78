package main

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/txtar"
)

// publicPackages gives the packages of a module that another can import.
func publicPackages(source string) (*apidiff.Module, error) {
	loaded, err := packages.Load(&packages.Config{Dir: source, Mode: packages.NeedName | packages.NeedTypes | packages.NeedModule}, "./...")
	if err != nil {
		return nil, err
	}
	module := &apidiff.Module{}
	for _, p := range loaded {
		if len(p.Errors) > 0 {
			return nil, p.Errors[0]
		}
		if p.Name != "main" && !slices.Contains(strings.Split(p.PkgPath, "/"), "internal") {
			module.Path, module.Packages = p.Module.Path, append(module.Packages, p.Types)
		}
	}
	if len(module.Packages) == 0 {
		return nil, fmt.Errorf("no package was found in %s: see what go list ./... says there", source)
	}
	slices.SortFunc(module.Packages, func(a, b *types.Package) int { return cmp.Compare(a.Path(), b.Path()) })
	return module, nil
}

// declarations words a module's public names as Go without bodies, which a person can read and any later Go can too.
func declarations(source string) (string, error) {
	module, err := publicPackages(source)
	if err != nil {
		return "", err
	}
	var archive txtar.Archive
	for _, p := range module.Packages {
		archive.Files = append(archive.Files, txtar.File{Name: p.Path(), Data: []byte(declare(p))})
	}
	text := string(txtar.Format(&archive))
	broken, err := goBreaks(text, source)
	if err != nil || len(broken) > 0 {
		return "", errors.Join(fmt.Errorf("the list does not describe the source: %v", broken), err)
	}
	return text, nil
}

func declare(p *types.Package) string {
	var imports, lines []string
	word := func(t types.Type) string {
		return types.TypeString(t, func(other *types.Package) string {
			if other == p {
				return ""
			}
			imports = append(imports, fmt.Sprintf("import %q", other.Path()))
			return other.Name()
		})
	}
	signature := func(f *types.Func) string { return f.Name() + strings.TrimPrefix(word(f.Type()), "func") }
	for _, name := range p.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch object := p.Scope().Lookup(name).(type) {
		case *types.Const:
			kind := word(object.Type()) + " "
			if strings.HasPrefix(kind, "untyped") {
				kind = ""
			}
			value := object.Val().ExactString()
			if object.Type().Underlying().(*types.Basic).Info()&types.IsFloat != 0 {
				value = "1.0 * " + value // which may be a fraction
			}
			lines = append(lines, fmt.Sprintf("const %s %s= %s", name, kind, value))
		case *types.Var:
			lines = append(lines, fmt.Sprintf("var %s %s", name, word(object.Type())))
		case *types.Func:
			lines = append(lines, "func "+signature(object))
		case *types.TypeName:
			if object.IsAlias() {
				lines = append(lines, fmt.Sprintf("type %s = %s", name, word(types.Unalias(object.Type()))))
				continue
			}
			lines = append(lines, fmt.Sprintf("type %s %s", word(object.Type()), publicPart(object.Type().Underlying(), word)))
			for method := range object.Type().(*types.Named).Methods() {
				if method.Exported() {
					lines = append(lines, fmt.Sprintf("func (%s) %s", word(method.Signature().Recv().Type()), signature(method)))
				}
			}
		}
	}
	slices.Sort(imports)
	return strings.Join(slices.Concat([]string{"package " + p.Name()}, slices.Compact(imports), lines), "\n") + "\n"
}

// publicPart leaves of a struct's other fields only whether they keep it from being compared.
func publicPart(t types.Type, word func(types.Type) string) string {
	structure, ok := t.(*types.Struct)
	if !ok {
		return word(t)
	}
	var fields []string
	for field := range structure.Fields() {
		switch {
		case !field.Exported():
			if !types.Comparable(field.Type()) && !slices.Contains(fields, "_ func()") {
				fields = append(fields, "_ func()")
			}
		case field.Embedded():
			fields = append(fields, word(field.Type()))
		default:
			fields = append(fields, field.Name()+" "+word(field.Type()))
		}
	}
	return "struct{ " + strings.Join(fields, "; ") + " }"
}

// goBreaks gives apidiff's incompatible changes from the released declarations to a module's source.
func goBreaks(released, source string) (broken []string, err error) {
	now, err := publicPackages(source)
	if err != nil {
		return nil, err
	}
	old := &apidiff.Module{Path: now.Path}
	if old.Packages, err = readDeclarations(released, source); err != nil {
		return nil, err
	}
	for _, change := range apidiff.ModuleChanges(old, now).Changes {
		if !change.Compatible && !onlyMoved(change.Message) {
			broken = append(broken, change.Message)
		}
	}
	broken = append(broken, lostInMoving(old, now)...)
	slices.Sort(broken)
	return broken, nil
}

type importer func(path string) (*types.Package, error)

func (f importer) Import(path string) (*types.Package, error) { return f(path) }

func readDeclarations(text, source string) (declared []*types.Package, err error) {
	positions, files, known := token.NewFileSet(), map[string]*ast.File{}, map[string]*types.Package{}
	listed := txtar.Parse([]byte(text)).Files
	for _, file := range listed {
		if files[file.Name], err = parser.ParseFile(positions, file.Name, file.Data, 0); err != nil {
			return nil, err
		}
	}
	var read importer
	read = func(path string) (p *types.Package, err error) {
		if known[path] != nil {
			return known[path], nil
		}
		if file := files[path]; file != nil {
			known[path], err = (&types.Config{Importer: read, IgnoreFuncBodies: true}).Check(path, positions, []*ast.File{file}, nil)
			return known[path], err
		}
		loaded, err := packages.Load(&packages.Config{Dir: source, Mode: packages.NeedTypes}, path)
		if err != nil {
			return nil, err
		}
		known[path] = loaded[0].Types
		return known[path], nil
	}
	for _, file := range listed {
		p, err := read(file.Name)
		if err != nil {
			return nil, err
		}
		declared = append(declared, p)
	}
	return declared, nil
}
