package main

import (
	"fmt"

	"tiltwatch/device"
)

var _ = register("ports", "List the serial ports.", &portsCmd{})

type portsCmd struct{}

func (*portsCmd) Run(c *console) error {
	ports, err := device.Ports()
	if err != nil {
		return err
	}
	if len(ports) == 0 {
		fmt.Fprintln(c.err, "There is no serial port: plug in the cable or its USB adapter, which may need a driver.")
	}
	for _, port := range ports {
		fmt.Fprintln(c.out, port)
	}
	return nil
}
