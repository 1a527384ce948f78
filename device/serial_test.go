package device

import "testing"

func TestPortName(t *testing.T) {
	for typed, want := range map[string]string{"com3": "COM3", "COM3:": "COM3", `\\.\COM12`: "COM12", "COM 4": "COM4", "/dev/com1": "/dev/com1"} {
		if got := portName(typed); got != want {
			t.Errorf("%q gives %q, want %q", typed, got, want)
		}
	}
}
