package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"tiltwatch/cmd/internal/rig"
)

// tab is a page in Chromium. An error in its scripts, or a breach of its security policy, fails the test.
type tab struct {
	t   *testing.T
	ctx context.Context
	// typed is the time of the last key, by the typist's own clock.
	typed time.Time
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
	p := &tab{t: t, ctx: ctx}
	p.do(chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
		_, err := cdp.Call(ctx, target, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: probes})
		return err
	}), chromedp.Navigate(url))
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

// until waits for a condition, or a promise of one. One that reads what is not there yet is not met.
func (p *tab) until(condition string) {
	p.t.Helper()
	script := `(async () => { try { return Boolean(await (` + condition + `)); } catch (e) { if (e instanceof TypeError) return false; throw e; } })()`
	p.await(condition, func() (bool, error) {
		return chromedp.Run(p.ctx, chromedp.Evaluate[bool](script, chromedp.EvalAwaitPromise))
	})
}

func (p *tab) await(what string, done func() (bool, error)) {
	p.t.Helper()
	if err := rig.Until(what, done); err != nil {
		p.t.Fatalf("%v\nThe page says:\n%s", err, p.text("document.body.innerText"))
	}
}

// shows waits until a visible element has the words in it.
func (p *tab) shows(selector, words string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`[...document.querySelectorAll(%q)].some((e) => e.checkVisibility() && e.innerText.includes(%q))`, selector, words))
}

// press clicks the last visible button or link that starts with the words, as a mouse does.
// It aims again if the element has moved, is covered or has been drawn anew.
func (p *tab) press(words string) {
	p.t.Helper()
	takeAim := fmt.Sprintf(`((e) => {
		if (!e) return [];
		window.aim = {at: e};
		e.scrollIntoView({block: "nearest"});
		const r = e.getBoundingClientRect();
		return [r.x + r.width / 2, r.y + r.height / 2];
	})([...document.querySelectorAll("button, a")].findLast((e) => e.checkVisibility() && !e.disabled && e.innerText.startsWith(%q)))`, words)
	p.await("a click on "+words, func() (bool, error) {
		at, err := chromedp.Run(p.ctx, chromedp.Evaluate[[]float64](takeAim))
		if err != nil || len(at) == 0 {
			return false, err
		}
		p.do(chromedp.MouseClickXY(at[0], at[1]))
		// After a link to another document there is no aim.
		return chromedp.Run(p.ctx, chromedp.Evaluate[bool](`((aim) => { window.aim = undefined; return !aim || aim.hit === true; })(window.aim)`))
	})
}

func (p *tab) allowSound() {
	p.t.Helper()
	p.shows("#sound-blocked", "Sound is off")
	p.do(chromedp.MouseClickXY(15, 15)) // any click will do, and the logo does not move while the page fills
	p.until(`document.getElementById("sound-blocked").hidden`)
}

// keys types in one go: the page is told that they all came at one instant, however long each takes to reach it.
func (p *tab) keys(keys string) {
	p.t.Helper()
	if now := time.Now(); now.After(p.typed) {
		p.typed = now
	}
	p.do(chromedp.KeyEvent(keys, func(key *input.DispatchKeyEventParams) {
		key.Timestamp = input.TimeSinceEpoch(float64(p.typed.UnixMicro()) / 1e6)
	}))
}

// rest lets time pass before the next key.
func (p *tab) rest(d time.Duration) { p.typed = p.typed.Add(d) }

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

func (p *tab) typeInto(selector, text string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`((e) => { e.focus(); e.select(); return document.activeElement === e; })(document.querySelector(%q))`, selector))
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
		within := &tab{t: t, ctx: p.ctx}
		within.run(string(axe))
		for _, theme := range []string{"light", "dark"} {
			found := within.text(`document.documentElement.dataset.theme = "` + theme + `"; axe.run({preload: false}).then((r) => r.violations
				.filter((v) => ["serious", "critical"].includes(v.impact)).map((v) => v.id + ": " + v.nodes.map((n) => n.target)).join("\n"))`)
			if strings.TrimSpace(found) != "" {
				t.Errorf("%s theme: %s", theme, found)
			}
		}
	})
}
