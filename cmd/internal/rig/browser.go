package rig

import (
	"context"
	"errors"
	"os"
	"os/exec"

	"github.com/chromedp/chromedp"
)

// ErrNoBrowser says that Chromium is not installed.
var ErrNoBrowser = errors.New("no chromium or google-chrome on the PATH")

// Browser starts headless Chromium, and gives its first tab.
func Browser(ctx context.Context) (context.Context, context.CancelFunc, error) {
	for _, name := range []string{"chromium", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path),
			chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true), chromedp.WSURLReadTimeout(patience))
		if os.Geteuid() == 0 {
			options = append(options, chromedp.NoSandbox)
		}
		allocator, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
		tab, closeTab := chromedp.NewContext(allocator)
		stop := func() { closeTab(); stopBrowser() }
		if err := chromedp.Do(tab, chromedp.EmulateViewport(1366, 768)); err != nil {
			stop()
			return nil, nil, err
		}
		return tab, stop, nil
	}
	return nil, nil, ErrNoBrowser
}
