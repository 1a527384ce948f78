package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"time"

	"github.com/gorilla/websocket"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/stream"
	"tiltwatch/stream/archive"
)

type soakCmd struct {
	Hours float64 `default:"24" help:"Hours of beats; 0 leaves that part out."`
	Kills int     `default:"1000" help:"Kills of a monitor that is recording; 0 leaves that part out."`
	Seed  uint64  `default:"1" help:"Seed of the troubles."`
}

// soak is a bench that is treated badly, with a record of what it was given.
type soak struct {
	*bench
	random *rand.Rand
	// witness follows the test throughout; visitors come, go and stall.
	witness   *rig.Screen
	visitors  []*websocket.Conn
	delivered []device.Beat
	troubles  map[string]int
}

func (cmd *soakCmd) Run(w *workshop) error {
	if err := w.build(); err != nil {
		return err
	}
	var v verdicts
	if cmd.Hours > 0 {
		if err := cmd.judgeDay(w, &v); err != nil {
			return err
		}
	}
	if cmd.Kills > 0 {
		if err := w.judgeKills(&v, cmd.Kills, cmd.Seed); err != nil {
			return err
		}
	}
	return v.err()
}

func (cmd *soakCmd) judgeDay(w *workshop, v *verdicts) error {
	b, err := w.newBench(60 * cmd.Hours)
	if err != nil {
		return err
	}
	defer b.close()
	s := &soak{bench: b, random: rand.New(rand.NewPCG(cmd.Seed, 0)), troubles: map[string]int{}}
	if s.witness, err = s.Watch("/ws"); err != nil {
		return err
	}
	start := time.Now()
	for s.next < len(s.test.Beats) {
		if err := s.step(); err != nil {
			return fmt.Errorf("at beat %d: %w", s.next, err)
		}
	}
	fmt.Printf("%g hours of beats in %.0f s, with %v\n", cmd.Hours, time.Since(start).Seconds(), s.troubles)
	if err := s.judgeLeaks(v); err != nil {
		return err
	}
	return s.judgeResults(v)
}

// step makes one trouble, and then sends a few minutes of beats in small pieces.
func (s *soak) step() error {
	name, trouble := "visitors", s.visit
	switch roll := s.random.IntN(10); {
	case s.troubles["kills"] == 0 && s.next > len(s.test.Beats)/4:
		name, trouble = "kills", s.killAndResume
	case s.next == 0 || len(s.test.Beats)-s.next < 100:
	case roll == 0:
		name, trouble = "unpluggings", s.unplugMidLine
	case roll < 4:
		name, trouble = "garbage", s.sendGarbage
	}
	s.troubles[name]++
	if err := trouble(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for range 50 {
		beats := s.take(1 + s.random.IntN(8))
		s.delivered = append(s.delivered, beats...)
		text := rig.Lines(beats...)
		cut := s.random.IntN(len(text) + 1)
		if err := errors.Join(s.cable.Send(text[:cut]), s.cable.Send(text[cut:])); err != nil {
			return err
		}
		if err := s.witness.Until(func() bool { return s.witness.BeatCount() >= len(s.delivered) }); err != nil {
			return err
		}
	}
	return nil
}

// unplugMidLine loses a few beats. The halves of two others would make a plausible line if they were joined.
func (s *soak) unplugMidLine() error {
	lost := s.take(2 + s.random.IntN(20))
	before, after := rig.Lines(lost[0]), rig.Lines(lost[len(lost)-1])
	cut := 2 + s.random.IntN(min(len(before), len(after))-4)
	if err := errors.Join(s.cable.Send(before[:cut]), s.cable.Unplug(), s.awaitLink("down"), s.cable.Plug(), s.awaitLink("up")); err != nil {
		return err
	}
	return s.cable.Send(after[cut:])
}

func (s *soak) awaitLink(state string) error {
	return s.witness.Until(func() bool {
		var setting struct{ Feed stream.Feed }
		return json.Unmarshal(s.witness.Setting, &setting) == nil && setting.Feed.Link == state
	})
}

// sendGarbage sends line noise, in the middle of a beat or by itself.
func (s *soak) sendGarbage() error {
	noise := make([]byte, 8+s.random.IntN(300))
	for i := range noise {
		noise[i] = byte(s.random.UintN(256))
	}
	if s.random.IntN(2) == 0 {
		noise = append([]byte(rig.Lines(s.take(1)...)[:12]), noise...)
	}
	return s.cable.Send(string(noise) + "\n")
}

// visit brings a client that reads or stalls, and takes the oldest away without a goodbye.
func (s *soak) visit() error {
	conn, err := s.Dial("/ws")
	if err != nil {
		return err
	}
	if s.random.IntN(2) == 0 {
		stall(conn)
	} else {
		go listen(conn, 0, func([]byte) {})
	}
	if s.visitors = append(s.visitors, conn); len(s.visitors) > 8 {
		_, s.visitors = s.visitors[0].Close(), s.visitors[1:]
	}
	return nil
}

// killAndResume waits only the second within which a beat is promised to be on disk.
func (s *soak) killAndResume() (err error) {
	time.Sleep(promise)
	s.Kill()
	_ = s.witness.Conn.Close()
	if err := s.start("--resume"); err != nil {
		return err
	}
	s.witness, err = s.Watch("/ws")
	return err
}

type health struct {
	Clients, Goroutines int
	Heap                float64 `json:"heap_bytes"`
}

// atRest gives the server's health once every client has gone.
func (s *soak) atRest() (h health, err error) {
	for _, conn := range append(s.visitors, s.witness.Conn) {
		_ = conn.Close()
	}
	err = rig.Until("the clients to go", func() (bool, error) {
		time.Sleep(time.Second)
		err := s.Call("GET", "/health", nil, &h)
		return h.Clients == 0, err
	})
	return h, err
}

// judgeLeaks compares the worn process with a new one that holds the same test.
func (s *soak) judgeLeaks(v *verdicts) error {
	worn, err := s.atRest()
	if err != nil {
		return err
	}
	before, err := s.Live()
	if err := errors.Join(err, s.killAndResume()); err != nil {
		return err
	}
	fresh, err := s.atRest()
	if err != nil {
		return err
	}
	after, err := s.Live()
	if err != nil {
		return err
	}
	v.judge(reflect.DeepEqual(before.Windows, after.Windows), "the windows are the same after a second kill")
	v.judge(worn.Goroutines <= fresh.Goroutines, "goroutines: %d, against %d in a new process on the same test", worn.Goroutines, fresh.Goroutines)
	const slack = 1.1 // slices that grew beat by beat have spare room
	v.judge(worn.Heap <= slack*fresh.Heap, "heap: %.1f MB, against %.1f MB in the new process", worn.Heap/1e6, fresh.Heap/1e6)
	return nil
}

// endAndRead ends the archive's one test, and gives its beats and the plain CSV that holds them.
func (b *bench) endAndRead() (stored []device.Beat, path string, err error) {
	var sessions []archive.Session
	if err := errors.Join(b.Call("POST", "/station/end", nil, nil), b.Call("GET", "/sessions", nil, &sessions)); err != nil {
		return nil, "", err
	}
	if len(sessions) != 1 {
		return nil, "", fmt.Errorf("one test was stored as %d", len(sessions))
	}
	text, err := outputOf(exec.Command(b.program, "convert", sessions[0].ID, "--data", b.data))
	path = filepath.Join(b.data, "converted.csv")
	if err := errors.Join(err, os.WriteFile(path, text, 0o600)); err != nil {
		return nil, "", err
	}
	recording, err := format.ReadFile(path, configs.Default().Input)
	if err != nil {
		return nil, "", err
	}
	return recording.Beats, path, nil
}

// sameValues overlooks the flags, which mark a gap before a beat.
func sameValues(a, b device.Beat) bool {
	a.Flags = b.Flags
	return a == b
}

func (s *soak) judgeResults(v *verdicts) error {
	stored, path, err := s.endAndRead()
	if err != nil {
		return err
	}
	live, err := s.Live()
	if err != nil {
		return err
	}
	v.judge(slices.EqualFunc(stored, s.delivered, sameValues),
		"%d whole beats were delivered, and %d are stored, value for value; %d gaps, %d bad lines", len(s.delivered), len(stored), live.Source.Gaps, live.Source.Skipped)

	var analyzed stream.Result
	out, err := outputOf(exec.Command(s.program, "analyze", path, "--format", "json"))
	if err := errors.Join(err, json.Unmarshal(out, &analyzed)); err != nil {
		return err
	}
	v.judge(reflect.DeepEqual(live.Windows, analyzed.Windows) && reflect.DeepEqual(live.Variability, analyzed.Variability) && reflect.DeepEqual(live.Outcome, analyzed.Outcome),
		"live windows, variability and outcome equal those of analyze on the stored beats, to the bit")
	return nil
}
