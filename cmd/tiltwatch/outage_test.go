package main

import (
	"database/sql"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device"
)

func TestARestartGoesOnByItselfAndKeepsTheMarkersOfTheOutage(t *testing.T) {
	b := newBench(t, "--subject", "S-1", "--tilt", "10")
	page := b.openTab(t)
	page.allowSound()
	began := time.Now()
	page.catchUp(b.feed(t, level(0, 100, 120)))
	page.shows("#sbp", "120")
	check(t, b.Call("POST", "/markers", object{"kind": "symptom"}, nil)) // so the beats are on disk
	b.Kill()
	page.shows("#lost", "NO CONNECTION")
	page.keys("f")
	page.shows("#lost", "Kept to be saved: Syncope")
	latest := 100_000 + device.FromDuration(time.Since(began))
	page.keys("n")
	page.shows("#lost", "Syncope, Nitroglycerine.")
	page.keys("u")
	page.shows("#lost", "Syncope.")
	page.run(`window.quietAt = 0; setInterval(() => { if (!sounding.size) quietAt ||= Date.now(); }, 5)`)

	b.restart(t)
	page.shows(`#alarm[data-priority="high"]`, "not monitored")
	page.shows("#who", "S-1")
	if syncope := b.awaitMarkers(t, "Tilt up|Symptom|Syncope")[2]; syncope.Time < 100_000 || syncope.Time > latest {
		t.Errorf("Syncope is at %s s, and was pressed by %s s", syncope.Time, latest)
	}
	page.until(`quietAt === 0 && sounding.size === 1`)
	b.feed(t, level(400, 5, 120))
	page.until(`sounding.size === 0`)
	if sessions := b.sessions(t); len(sessions) != 1 {
		t.Errorf("got %+v", sessions)
	}
}

func TestAfterALongOutageContinueComesFirstAndOpenPagesAlarm(t *testing.T) {
	b := newBench(t)
	page := b.openTab(t)
	page.allowSound()
	b.feed(t, level(0, 20, 120))
	page.shows("#sbp", "120")
	check(t, b.Stop())
	db := must(sql.Open("sqlite", filepath.Join(b.data, "tiltwatch.db")))(t)
	must(db.Exec("UPDATE sessions SET last_beat_ms = last_beat_ms - 301000"))(t)
	check(t, db.Close())

	b.restart(t)
	page.shows("#lost", "THE PATIENT IS NOT MONITORED")
	page.until(`sounding.size === 1 && document.activeElement.innerText === "Continue that test"`)
	page.requireAccessible("interrupted")
	page.keys("\r")
	page.shows("#alarm", "not monitored")
	check(t, b.AwaitLink("up"))
	b.feed(t, level(400, 5, 120))
	page.until(`sounding.size === 0 && document.getElementById("lost").hidden`)
}

func TestThePCIsKeptAwakeDuringATestOrThePageSaysThatItIsNot(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the stand-in is Linux's")
	}
	dir := t.TempDir()
	held := filepath.Join(dir, "held")
	script := "#!/bin/sh\n[ -e '" + held + "-refused' ] && { echo 'Access denied' >&2; exit 1; }\ntouch '" + held + "'; cat; rm '" + held + "'\n"
	check(t, os.WriteFile(filepath.Join(dir, "systemd-inhibit"), []byte(script), 0o700))
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	isHeld := func(want bool) {
		t.Helper()
		check(t, rig.Until("the hold on sleep to change", func() (bool, error) {
			_, err := os.Stat(held)
			return (err == nil) == want, nil
		}))
	}
	b := newBench(t)
	isHeld(true)
	check(t, b.Call("POST", "/station/end", nil, nil))
	isHeld(false)
	start := object{"source": object{"kind": "serial", "address": b.cable.Port, "baud": 9600}}
	check(t, b.Call("POST", "/station/start", start, nil))
	isHeld(true)
	b.Kill()
	isHeld(false)

	check(t, os.WriteFile(held+"-refused", nil, 0o600))
	b.start(t)
	page := b.openTab(t)
	page.press("PC may sleep")
	page.shows("dialog", "Access denied")
}

func TestTheScreenIsKeptAwakeAsSafariAllows(t *testing.T) {
	b := newBench(t)
	check(t, b.Call("POST", "/station/end", nil, nil))
	page := b.openTab(t)
	page.shows("#alarm", "has ended")
	page.run(`window.asked = [];
		navigator.wakeLock.request = async () => {
			asked.push(window.event?.isTrusted && window.event.type !== "message");
			if (!asked.at(-1)) throw new DOMException("", "NotAllowedError");
			return Object.assign(new EventTarget(), {release() {}});
		}`)
	check(t, b.Call("POST", "/station/start", object{"source": object{"kind": "serial", "address": b.cable.Port, "baud": 9600}}, nil))
	page.until(`asked.join() === "false"`)
	page.do(chromedp.MouseClickXY(400, 300))
	page.until(`asked.join() === "false,true"`)
	page.until(`navigator.locks.query().then(({held}) => held.map(({name}) => name).join() === "tiltwatch-running")`)
	page.run(`navigator.audioSession = {}`)
	if kind := page.text(`import("/js/sound.js?again").then(() => navigator.audioSession.type)`); kind != "playback" {
		t.Errorf("the audio session is %q", kind)
	}
}
