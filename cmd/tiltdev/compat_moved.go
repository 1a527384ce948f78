package main

import (
	"fmt"
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/exp/apidiff"
)

// apidiff takes a type that has moved to another package, and left an alias, for a new one. Its users notice nothing.

var (
	changedType = regexp.MustCompile(`: changed from (.*) to (.*)$`)
	qualifier   = regexp.MustCompile(`[\w/]+\.`)
)

func onlyMoved(message string) bool {
	both := changedType.FindStringSubmatch(message)
	bare := func(text string) string { return qualifier.ReplaceAllString(text, "") }
	return both != nil && bare(both[1]) == bare(both[2])
}

// lostInMoving gives the fields and methods that such a type no longer has.
func lostInMoving(old, now *apidiff.Module) (lost []string) {
	for _, was := range old.Packages {
		i := slices.IndexFunc(now.Packages, func(p *types.Package) bool { return p.Path() == was.Path() })
		for _, name := range was.Scope().Names() {
			if i < 0 {
				break
			}
			alias, ok := now.Packages[i].Scope().Lookup(name).(*types.TypeName)
			if !ok || !alias.IsAlias() {
				continue
			}
			kept := members(alias.Type())
			for _, member := range members(was.Scope().Lookup(name).Type()) {
				if !slices.Contains(kept, member) {
					lost = append(lost, fmt.Sprintf("%s.%s has lost %s", was.Path(), name, member))
				}
			}
		}
	}
	return lost
}

func members(t types.Type) (all []string) {
	bare := func(t types.Type) string { return types.TypeString(t, func(*types.Package) string { return "" }) }
	if structure, ok := t.Underlying().(*types.Struct); !ok {
		all = append(all, bare(t.Underlying()))
	} else {
		for field := range structure.Fields() {
			if field.Exported() {
				all = append(all, field.Name()+" "+bare(field.Type()))
			}
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if method.Obj().Exported() {
			all = append(all, method.Obj().Name()+" "+bare(method.Type()))
		}
	}
	return all
}
