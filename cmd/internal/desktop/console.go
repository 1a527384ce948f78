package desktop

import (
	"bufio"
	"fmt"
	"os"
	"time"

	"golang.org/x/term"
)

// longestHold frees a script that started the program in a window that nobody sees.
const longestHold = 30 * time.Minute

// HoldWindow keeps an error readable after a double click, by waiting for Enter where the
// console would close with the program. In a shell, or with redirected streams, it returns at once.
func HoldWindow() {
	if !ownsConsole() || !term.IsTerminal(int(os.Stdin.Fd())) || !term.IsTerminal(int(os.Stderr.Fd())) {
		return
	}
	fmt.Fprintln(os.Stderr, "Press Enter to close this window.")
	pressed := make(chan struct{})
	go func() {
		defer close(pressed)
		_, _ = bufio.NewReader(os.Stdin).ReadString('\n')
	}()
	select {
	case <-pressed:
	case <-time.After(longestHold):
	}
}
