package main

import (
	"io"

	"tiltwatch/configs"
)

var _ = register("protocol", "Print a protocol with every setting explained, to edit and give to --config.", &protocolCmd{})

type protocolCmd struct {
	Name string `arg:"" optional:"" help:"gdansk (default), italian, fast-italian, westminster or active-stand."`
}

func (cmd *protocolCmd) Run(c *console) error {
	text, err := configs.Commented(cmd.Name)
	if err != nil {
		return err
	}
	_, err = io.WriteString(c.out, text)
	return err
}
