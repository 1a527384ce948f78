package live

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"tiltwatch/device"
)

const (
	// dataqRate is the samples a second that a converter is asked for.
	dataqRate = 1000
	// dataqPatience is how long it may be silent, and drained how long it must be after a stop.
	dataqPatience, drained = time.Second, 100 * time.Millisecond
)

// dataqModel is what differs between the converters.
type dataqModel struct {
	name   string
	inputs int
	// coarse is set for 12 bits, and digital where the two lowest bits of a scan are no part of its value.
	coarse, digital, decimates bool
}

var dataqModels = map[string]dataqModel{
	"1100": {name: "DI-1100", inputs: 4, coarse: true, digital: true},
	"1110": {name: "DI-1110", inputs: 8, coarse: true},
	"2108": {name: "DI-2108", inputs: 8, decimates: true},
}

var errQuiet = errors.New("has stopped sending: check its USB cable")

// dataqPort talks to a converter.
type dataqPort struct {
	port   io.ReadWriteCloser
	pieces chan []byte
	// failure is set before pieces is closed.
	failure error
}

func openDATAQ(name string) (*dataqPort, error) {
	port, err := device.OpenSerial(name, 115200) // any speed will do over USB
	if err != nil {
		return nil, err
	}
	p := &dataqPort{port: port, pieces: make(chan []byte)}
	go func() {
		defer close(p.pieces)
		for buffer := make([]byte, 32<<10); ; {
			n, err := port.Read(buffer)
			if err != nil {
				p.failure = err
				return
			}
			p.pieces <- slices.Clone(buffer[:n])
		}
	}()
	return p, nil
}

// close leaves the converter idle.
func (p *dataqPort) close() {
	_ = p.send("stop") // it may be unplugged
	p.port.Close()
	for open := true; open; {
		_, open = <-p.pieces
	}
}

func (p *dataqPort) send(command string) error {
	if _, err := io.WriteString(p.port, command+"\r"); err != nil {
		return fmt.Errorf("takes no commands (%w): check its USB cable", err)
	}
	return nil
}

func (p *dataqPort) read(ctx context.Context, patience time.Duration) ([]byte, error) {
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-time.After(patience):
		return nil, errQuiet
	case data, open := <-p.pieces:
		if !open {
			return nil, fmt.Errorf("is gone (%w): check its USB cable", p.failure)
		}
		return data, nil
	}
}

var errNoConverter = errors.New("does not answer as a DATAQ converter: check the port, and that the unit is in CDC mode, with its lamp blinking yellow")

// ask sends a command to an idle converter, and gives what follows its echo.
func (p *dataqPort) ask(ctx context.Context, command string) (string, error) {
	if err := p.send(command); err != nil {
		return "", err
	}
	var heard []byte
	for deadline := time.Now().Add(dataqPatience); time.Now().Before(deadline); {
		data, err := p.read(ctx, time.Until(deadline))
		if err != nil && !errors.Is(err, errQuiet) {
			return "", err
		}
		heard = append(heard, bytes.ReplaceAll(data, []byte{0}, nil)...)
		_, rest, _ := strings.Cut(string(heard), command)
		if answer, _, whole := strings.Cut(rest, "\r"); whole {
			return strings.TrimSpace(answer), nil
		}
	}
	return "", errNoConverter
}

// halt stops a scan that is under way, and drops all that it sent.
func (p *dataqPort) halt(ctx context.Context) error {
	err := p.send("stop")
	for deadline := time.Now().Add(2 * dataqPatience); err == nil; _, err = p.read(ctx, drained) {
		if time.Now().After(deadline) {
			return errNoConverter
		}
	}
	if errors.Is(err, errQuiet) {
		return nil
	}
	return err
}

// identify halts the converter, and asks what it is.
func (p *dataqPort) identify(ctx context.Context) (dataqModel, error) {
	if err := p.halt(ctx); err != nil {
		return dataqModel{}, err
	}
	number, err := p.ask(ctx, "info 1")
	model, known := dataqModels[strings.TrimPrefix(number, "DI-")]
	if err == nil && !known {
		err = fmt.Errorf("is a model %.20q, whose range is not known here: use a DI-1100, DI-1110 or DI-2108", number)
	}
	return model, err
}

// start begins a scan of the inputs, which are numbered from 1.
func (p *dataqPort) start(ctx context.Context, model dataqModel, inputs []int) error {
	answer, err := p.ask(ctx, "info 9")
	if err != nil {
		return err
	}
	dividend, _ := strconv.Atoi(answer)
	if dividend <= 0 || dividend%dataqRate != 0 || dividend/dataqRate > 65535 {
		return fmt.Errorf("has a clock of %.20q, which cannot give %d samples a second: use another converter", answer, dataqRate)
	}
	commands := []string{"encode 0", "ps 0"}
	for position, input := range inputs {
		if input > model.inputs {
			return fmt.Errorf("is a %s, which has no input %d: give a channel from 1 to %d", model.name, input, model.inputs)
		}
		commands = append(commands, fmt.Sprintf("slist %d %d", position, input-1))
	}
	if model.decimates {
		commands = append(commands, "dec 1")
	}
	for _, command := range append(commands, fmt.Sprint("srate ", dividend/dataqRate)) {
		if _, err := p.ask(ctx, command); err != nil {
			return err
		}
	}
	// A stray NUL after the last echo would be taken for half a sample.
	if _, err := p.read(ctx, drained); err != nil && !errors.Is(err, errQuiet) {
		return err
	}
	return p.send("start")
}
