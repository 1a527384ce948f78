package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

var _ = register("version", "Print the version.", &versionCmd{})

// version is stamped into a release with -ldflags "-X main.version=…".
var version string

func programVersion() string {
	if version != "" {
		return version
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" && build.Main.Version != "(devel)" {
		return build.Main.Version
	}
	return "development"
}

type versionCmd struct{}

func (*versionCmd) Run(c *console) error {
	_, err := fmt.Fprintf(c.out, "tiltwatch %s (%s/%s, %s)\n", programVersion(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	return err
}
