package rig

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/gorilla/websocket"
)

func TestUntilNeverGivesUpWithoutALastLook(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		broken, looks := errors.New("broken"), 0
		for want, done := range map[string]func() (bool, error){
			"gave up waiting for it": func() (bool, error) { return false, nil },
			"broken":                 func() (bool, error) { return false, broken },
			"<nil>": func() (bool, error) {
				time.Sleep(2 * patience) // the machine was busy
				looks++
				return looks == 2, nil
			},
		} {
			if got := fmt.Sprint(Until("it", done)); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
	})
}

// screenOf gives what a screen makes of a server that sends the messages and hangs up.
func screenOf(t *testing.T, messages ...string) string {
	t.Helper()
	host := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if conn, err := new(websocket.Upgrader).Upgrade(w, r, nil); err == nil {
			defer conn.Close()
			for _, m := range messages {
				_ = conn.WriteMessage(websocket.TextMessage, []byte(m))
			}
		}
	}))
	defer host.Close()
	s, err := (&Server{URL: host.URL}).Watch("/ws")
	if err != nil {
		t.Fatal(err)
	}
	defer s.Conn.Close()
	if err := s.Until(func() bool { return s.State.Ended }); err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%v %s %s", s.Beats["time_s"], s.Windows, s.Alerts)
}

func TestAScreenAppliesUpdatesAndNoticesALostOne(t *testing.T) {
	const snapshot = `{"type":"snapshot","seq":4,"beats":{"from":0,"time_s":[1,2]},"windows":[1,2],"alerts":{"from":0,"items":[7,8]}}`
	for parts, want := range map[string]string{
		`"type":"update","seq":5,"beats":{"from":2,"time_s":[3]},"windows":[null,3],"alerts":{"from":1,"items":[9]}`: "[1 2 3] [1 3] [7 9]",
		`"type":"snapshot","seq":9,"beats":{"from":0,"time_s":[5]}`:                                                  "[5] [] []",
		`"type":"update","seq":6`:                                 "update 6",
		`"type":"update","seq":5,"beats":{"from":3,"time_s":[4]}`: "beats from 3",
	} {
		if got := screenOf(t, snapshot, `{"state":{"ended":true},`+parts+`}`); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", parts, got, want)
		}
	}
}

func TestACableCarriesBytesAsTheyAreUnderOneName(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("serial ports are tested on Linux pseudo-terminals")
	}
	cable, err := NewCable(t.TempDir())
	for range 2 {
		if err := errors.Join(err, cable.Send("a\r\x03")); err != nil {
			t.Fatal(err)
		}
		got := make([]byte, 3)
		name, _ := os.Readlink(cable.Port)
		if _, err := io.ReadFull(cable.port, got); err != nil || string(got) != "a\r\x03" || name != cable.port.Name() {
			t.Errorf("got %q, %v on %s", got, err, name)
		}
		err = errors.Join(cable.Unplug(), cable.Plug())
	}
	if err := errors.Join(err, cable.Unplug()); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Lstat(cable.Port); err == nil {
		t.Error("the name outlives the cable")
	}
}
