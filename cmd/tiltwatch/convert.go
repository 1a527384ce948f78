package main

import (
	"tiltwatch/device/format"
	"tiltwatch/device/inspect"
)

var _ = register("convert", "Write one test as the plain CSV.", &convertCmd{})

type convertCmd struct {
	recordingFlags
}

func (cmd *convertCmd) Run(c *console) error {
	test, err := cmd.load(c)
	if err != nil {
		return err
	}
	inspect.Summary(c.err, test.recording)
	return format.WritePlain(c.out, test.recording)
}
