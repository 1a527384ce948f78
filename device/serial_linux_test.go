package device_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/creack/pty"

	"tiltwatch/device"
)

// plugIn puts a new pseudo-terminal behind link, as udev does for a USB adapter.
func plugIn(t *testing.T, link string) *os.File {
	t.Helper()
	far, near, err := pty.Open()
	if err != nil {
		t.Skipf("there are no pseudo-terminals: %v", err)
	}
	t.Cleanup(func() { far.Close(); near.Close() })
	if err := os.Symlink(near.Name(), link); err != nil {
		t.Fatal(err)
	}
	return far
}

func TestSerialIsUnpluggedMidLineAndPluggedIn(t *testing.T) {
	t.Parallel()
	link := filepath.Join(t.TempDir(), "ttyUSB0")
	w := watch(t, device.Serial(link, 9600, newDecoder()))
	w.want("down: is not there")

	far := plugIn(t, link)
	w.want("up")
	must(far.WriteString("0,120,70,\n" + rows(11, 12, 120) + "13.000,1"))
	w.want("11", "12")
	if ports := must(device.Ports()); !slices.Contains(ports, link) {
		t.Errorf("the port in use is not among %q", ports)
	}
	os.Remove(link)
	far.Close()
	w.want("down: unplugged")

	far = plugIn(t, link)
	w.want("up")
	must(far.WriteString("7.000,1000,120,70,\n" + rows(18, 19, 120)))
	w.want("|18", "19")

	os.Remove(link) // an unplug that gives only silence
	w.want("down: unplugged")
}

func TestOpenSerial(t *testing.T) {
	link := filepath.Join(t.TempDir(), "port")
	if _, err := device.OpenSerial(link, 0); err == nil || !strings.Contains(err.Error(), "tiltwatch ports") {
		t.Errorf("got %v", err)
	}
	far := plugIn(t, link)
	port := must(device.OpenSerial(link, 0))
	defer port.Close()
	must(port.Write([]byte("a\n")))
	got := make([]byte, 8)
	if got = got[:must(far.Read(got))]; string(got) != "a\n" {
		t.Errorf("got %q", got)
	}
}
