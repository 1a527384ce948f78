// Command tiltwatch is a bedside monitor of heart rate and pressure asymmetry for head-up tilt tests.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/alecthomas/kong"

	"tiltwatch/cmd/internal/desktop"
)

// console is a command's surroundings. Results go to out, warnings to err.
type console struct {
	ctx      context.Context
	in       io.Reader
	out, err io.Writer
}

func (c *console) warnf(format string, args ...any) {
	fmt.Fprintf(c.err, "warning: "+format+"\n", args...)
}

type command struct {
	name, help string
	// build gives a struct of flags with a method Run(*console) error.
	build func() any
}

var commands []command

// register adds a command, from the file that holds it.
func register[T any](name, help string, _ *T) bool {
	commands = append(commands, command{name, help, func() any { return new(T) }})
	return true
}

// helpOrder puts a lab's daily commands first; the rest follow by name.
var helpOrder = []string{"demo", "monitor", "replay", "analyze", "convert", "report", "cohort", "sessions"}

func run(c *console, args []string) error {
	rank := func(c command) uint { return uint(slices.Index(helpOrder, c.name)) } // −1 wraps to last
	options := []kong.Option{
		kong.Name("tiltwatch"), kong.Writers(c.out, c.err), kong.WithHyphenPrefixedParameters(true),
		kong.Description("Heart rate and pressure asymmetry in head-up tilt tests. With no command, it opens the start page."),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
	}
	offered := commands
	// Describing every command's flags would take as long as reading a test.
	if i := slices.IndexFunc(commands, func(c command) bool { return len(args) > 0 && c.name == args[0] }); i >= 0 {
		offered = commands[i : i+1]
	}
	for _, cmd := range slices.SortedFunc(slices.Values(offered), func(a, b command) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.name, b.name))
	}) {
		var tags []string
		if cmd.name == "monitor" {
			tags = append(tags, `default:"withargs"`)
		}
		options = append(options, kong.DynamicCommand(cmd.name, cmd.help, "", cmd.build(), tags...))
	}
	parser, err := kong.New(&struct{}{}, options...)
	if err != nil {
		return err
	}
	chosen, err := parser.Parse(args)
	if err != nil {
		return fmt.Errorf("%w (see tiltwatch --help)", err)
	}
	if err = chosen.Run(c); c.ctx.Err() != nil && errors.Is(err, context.Canceled) {
		return errStopped
	}
	return err
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	if err := run(&console{ctx, os.Stdin, os.Stdout, os.Stderr}, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "tiltwatch:", err)
		stop()
		desktop.HoldWindow()
		os.Exit(1)
	}
}
