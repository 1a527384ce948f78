// Package pace plays a simulated test as a device would send it.
package pace

import (
	"context"
	"io"
	"strconv"
	"strings"
	"time"

	"tiltwatch/device"
	"tiltwatch/device/format"
)

// reminderEvery is in lines. A monitor that joins midway has missed the first marker.
const reminderEvery = 3

// Write sends each line of the plain CSV when it is due, at speed times real
// time, and keeps saying that it is simulated. The end of ctx is no error.
func Write(ctx context.Context, w io.Writer, simulated *device.Recording, speed float64) error {
	var text strings.Builder
	if err := format.WritePlain(&text, simulated); err != nil {
		return err
	}
	start, sent := time.Now(), 0
	for line := range strings.Lines(text.String()) {
		cell, _, _ := strings.Cut(line, ",")
		if seconds, err := strconv.ParseFloat(cell, 64); err == nil {
			select {
			case <-ctx.Done():
			case <-time.After(time.Until(start.Add(time.Duration(seconds / speed * float64(time.Second))))):
			}
			if sent++; sent%reminderEvery == 0 {
				line = "# SIMULATED\n" + line
			}
		}
		if ctx.Err() != nil {
			break
		}
		if _, err := io.WriteString(w, line); err != nil {
			return err
		}
	}
	return nil
}
