package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"tiltwatch/cmd/internal/rig"
)

// tab is a page in Chromium. An error in its scripts, or a breach of its security policy, fails the test.
type tab struct {
	t   *testing.T
	ctx context.Context
}

// skipOutsideCI skips for a missing tool, except where every tool must be present.
func skipOutsideCI(t *testing.T, reason error) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

func openTab(t *testing.T, url string) *tab {
	t.Helper()
	ctx, stop, err := rig.Browser(context.Background())
	if errors.Is(err, rig.ErrNoBrowser) {
		skipOutsideCI(t, err)
	}
	check(t, err)
	t.Cleanup(stop)
	p := &tab{t, ctx}
	p.do(chromedp.Navigate(url))
	p.run(`window.faults = [];
		addEventListener("error", (e) => faults.push(e.message));
		addEventListener("unhandledrejection", (e) => faults.push(String(e.reason)));
		addEventListener("securitypolicyviolation", (e) => faults.push(e.violatedDirective));
		window.sounding = new Set();
		window.cues = [];
		const {start, stop} = AudioBufferSourceNode.prototype;
		AudioBufferSourceNode.prototype.start = function () { if (this.loop) sounding.add(this); else cues.push(this); start.call(this); };
		AudioBufferSourceNode.prototype.stop = function () { sounding.delete(this); stop.call(this); };`)
	t.Cleanup(func() {
		if faults := p.text(`(window.faults ?? []).join("; ")`); faults != "" {
			t.Errorf("the page failed: %s", faults)
		}
	})
	return p
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	check(p.t, chromedp.Do(p.ctx, steps...))
}

func (p *tab) run(script string) {
	p.t.Helper()
	p.do(chromedp.Evaluate[chromedp.Void](script))
}

func (p *tab) text(expression string) string {
	p.t.Helper()
	return must(chromedp.Run(p.ctx, chromedp.Evaluate[string](expression, chromedp.EvalAwaitPromise)))(p.t)
}

func (p *tab) until(condition string) {
	p.t.Helper()
	err := rig.Until(condition, func() (bool, error) { return chromedp.Run(p.ctx, chromedp.Evaluate[bool]("Boolean("+condition+")")) })
	if err != nil {
		p.t.Fatalf("%v\nThe page says:\n%s", err, p.text("document.body.innerText"))
	}
}

// shows waits until a visible element has the words in it.
func (p *tab) shows(selector, words string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`[...document.querySelectorAll(%q)].some((e) => e.checkVisibility() && e.innerText.includes(%q))`, selector, words))
}

// press clicks the last visible button or link that starts with the words, as a mouse does.
func (p *tab) press(words string) {
	p.t.Helper()
	find := fmt.Sprintf(`[...document.querySelectorAll("button, a")].findLast((e) => e.checkVisibility() && !e.disabled && e.innerText.startsWith(%q))`, words)
	p.until(find)
	at := must(chromedp.Run(p.ctx, chromedp.Evaluate[[]float64](
		`((e) => { e.scrollIntoView({block: "nearest"}); const r = e.getBoundingClientRect(); return [r.x + r.width / 2, r.y + r.height / 2]; })(`+find+`)`)))(p.t)
	p.do(chromedp.MouseClickXY(at[0], at[1]))
}

func (p *tab) allowSound() {
	p.t.Helper()
	p.shows("#sound-blocked", "Sound is off")
	p.do(chromedp.MouseClickXY(15, 15)) // any click will do, and the logo does not move while the page fills
	p.until(`document.getElementById("sound-blocked").hidden`)
}

func (p *tab) keys(keys string) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(keys))
}

// physicalKey presses a key by its place, with the character that a layout gives it.
func (p *tab) physicalKey(code, character string) {
	p.t.Helper()
	p.run(fmt.Sprintf(`document.activeElement.dispatchEvent(new KeyboardEvent("keydown", {code: %q, key: %q, bubbles: true}))`, code, character))
}

// inView waits until each of the elements can be seen whole, without scrolling and with nothing over it.
func (p *tab) inView(selector string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`((all) => all.length && all.every((e) => {
		const r = e.getBoundingClientRect();
		return r.width > 0 && r.left >= 0 && r.right <= innerWidth && r.top >= 0 && r.bottom <= innerHeight && e.scrollWidth <= e.clientWidth + 1 &&
			e.contains(document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2));
	}))([...document.querySelectorAll(%q)])`, selector))
}

// noteLettering keeps in window.lettering what the canvases write from now on.
func (p *tab) noteLettering() {
	p.t.Helper()
	p.run(`window.lettering = new Set();
		const {fillText} = CanvasRenderingContext2D.prototype;
		CanvasRenderingContext2D.prototype.fillText = function (text, ...at) { lettering.add(this.canvas.parentElement.id + ": " + text); fillText.call(this, text, ...at); };`)
}

func (p *tab) typeInto(selector, text string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`document.querySelector(%q)`, selector))
	p.run(fmt.Sprintf(`document.querySelector(%q).focus(); document.activeElement.select()`, selector))
	p.keys(text)
}

// requireAccessible runs axe-core, which `npm ci` installs, in both themes.
func (p *tab) requireAccessible(view string) {
	p.t.Helper()
	p.t.Run("axe/"+view, func(t *testing.T) {
		axe, err := os.ReadFile(filepath.Join("..", "..", "node_modules", "axe-core", "axe.min.js"))
		if err != nil {
			skipOutsideCI(t, err)
		}
		page := &tab{t, p.ctx}
		page.run(string(axe))
		for _, theme := range []string{"light", "dark"} {
			found := page.text(`document.documentElement.dataset.theme = "` + theme + `"; axe.run({preload: false}).then((r) => r.violations
				.filter((v) => ["serious", "critical"].includes(v.impact)).map((v) => v.id + ": " + v.nodes.map((n) => n.target)).join("\n"))`)
			if strings.TrimSpace(found) != "" {
				t.Errorf("%s theme: %s", theme, found)
			}
		}
	})
}
