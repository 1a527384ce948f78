package archive

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"

	"tiltwatch/device"
)

// waveLine is one of the JSON values that follow the test in a session file with waves:
// a block, or at the very end their count, by which a file that was cut off is known.
type waveLine struct {
	block
	Blocks *int `json:"blocks,omitempty"`
}

func (w *Waves) export(to *json.Encoder) error {
	var blocks int
	for run, err := range w.runs() {
		if err == nil {
			err = to.Encode(packed(run, w.Channels))
		}
		if err != nil {
			return err
		}
		blocks++
	}
	return to.Encode(map[string]int{"blocks": blocks})
}

// wavesInFile reads the file again whenever its waves are asked for.
func wavesInFile(folder fs.FS, name string, channels []device.Channel) *Waves {
	return scannedWaves(channels, func(yield func(device.Samples, error) bool) {
		if err := readWaveLines(folder, name, channels, yield); err != nil {
			yield(device.Samples{}, fmt.Errorf("%w: the waves of %s are cut off or damaged (%w): export it again", ErrUnreadable, name, err))
		}
	})
}

// ErrUnreadable is wrapped by the error for waves that cannot be read from the file that holds them.
var ErrUnreadable = errors.New("not a whole session file")

func readWaveLines(folder fs.FS, name string, channels []device.Channel, yield func(device.Samples, error) bool) error {
	text, err := openSessionFile(folder, name)
	if err != nil {
		return err
	}
	defer text.Close()
	if err := text.decode(new(struct{}), device.MaxFileBytes); err != nil {
		return err
	}
	const longestLine = 2 << 20
	ends := map[int]int64{}
	for blocks := 0; ; blocks++ {
		var line waveLine
		if err := text.decode(&line, longestLine); err != nil {
			return err
		}
		if line.Blocks != nil && *line.Blocks != blocks {
			return fmt.Errorf("it has %d of %d blocks", blocks, *line.Blocks)
		} else if line.Blocks != nil {
			return nil
		}
		s, err := line.samples(channels)
		if end, known := ends[s.Channel]; err == nil && known && s.First < end {
			err = errors.New("it is out of order")
		}
		if err != nil {
			return fmt.Errorf("block %d: %w", blocks+1, err)
		}
		if ends[s.Channel] = s.End(); !yield(s, nil) {
			return nil
		}
	}
}
