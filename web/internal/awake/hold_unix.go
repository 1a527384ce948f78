//go:build !windows

package awake

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"runtime"
	"strings"
	"time"
)

// hold uses the system's own program, which holds for as long as its command runs.
// That is cat on a pipe of ours, so it ends with this process however that ends.
func hold(ctx context.Context) error {
	name, args := "systemd-inhibit", []string{"--what=idle:sleep", "--who=tiltwatch", "--why=A tilt test is running"}
	if runtime.GOOS == "darwin" {
		name, args = "caffeinate", []string{"-d", "-i", "-s"}
	}
	cmd := exec.CommandContext(ctx, name, append(args, "cat")...)
	var said bytes.Buffer
	pipe, err := cmd.StdinPipe()
	if err == nil {
		cmd.Stderr, cmd.Cancel, cmd.WaitDelay = &said, pipe.Close, time.Second
		err = cmd.Run()
	}
	select {
	case <-ctx.Done():
		return nil
	default:
		return fmt.Errorf("%s failed: %.200s", name, cmp.Or(strings.TrimSpace(said.String()), fmt.Sprint(err)))
	}
}
